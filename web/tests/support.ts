import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import type { Locator, Page } from '@playwright/test';
import { REPOSITORY, serve } from './site';
import type { Site } from './site';

export { expect };

/** Runs the desktop build, and gives what it prints. */
export function desktop(...args: string[]): string {
  const program = process.env.PLASMABOX ?? join(REPOSITORY, 'target/debug/plasmabox');
  return execFileSync(program, args, { encoding: 'utf8', input: '', stdio: 'pipe', timeout: 120_000 });
}

export function scratch(name: string, contents?: string | Buffer): string {
  const path = base.info().outputPath(name);
  mkdirSync(dirname(path), { recursive: true });
  if (contents !== undefined) writeFileSync(path, contents);
  return path;
}

export const program = (body: string) => `include "inc/cmdsys.plh"\n${body}\ndone\n`;

export class Playground {
  readonly screen: Locator;
  readonly source: Locator;
  readonly output: Locator;
  readonly status: Locator;
  readonly messages: Locator;

  constructor(
    readonly page: Page,
    private readonly url: string,
  ) {
    this.screen = page.getByLabel('Screen text');
    this.source = page.getByLabel(/^Source of/);
    this.output = page.getByRole('log');
    this.status = page.locator('#status');
    this.messages = page.getByRole('alert');
  }

  /** Opens the page, and waits for the prompt. */
  async open(suffix = ''): Promise<this> {
    await this.page.goto(this.url + suffix);
    await this.prompt();
    return this;
  }

  /** Opens the page in another tab. */
  async another(): Promise<Playground> {
    return new Playground(await this.page.context().newPage(), this.url).open();
  }

  async prompt(): Promise<void> {
    await expect(this.screen).toContainText(/\/(WORK|PLASMA)\/:/);
  }

  async click(...names: string[]): Promise<void> {
    for (const name of names) await this.page.getByRole('button', { name, exact: true }).click();
  }

  async choose(label: string, value: string): Promise<void> {
    await this.page.getByLabel(label, { exact: true }).selectOption(value);
  }

  async write(text: string): Promise<void> {
    await this.source.press('Control+a');
    await this.page.keyboard.insertText(text);
  }

  async run(text: string): Promise<void> {
    await this.write(text);
    await this.page.keyboard.press('Control+Enter');
  }

  async type(line: string): Promise<void> {
    await this.page.getByLabel('Machine keyboard').pressSequentially(`${line}\n`);
  }

  async drop(name: string, bytes: Buffer): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(file.data), (it) => it.charCodeAt(0))], file.name));
        return transfer;
      },
      { name, data: bytes.toString('base64') },
    );
    await this.page.locator('canvas').dispatchEvent('drop', { dataTransfer });
  }

  /** Presses these buttons, and gives the path of the file that comes. */
  async download(...buttons: string[]): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.click(...buttons)]);
    return scratch(`downloads/${download.suggestedFilename()}`, readFileSync(await download.path()));
  }
}

/** Every test fails on an uncaught error, or a request to another host. */
export const test = base.extend<{ app: Playground }, { site: Site }>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern.
    async ({}, use) => {
      const site = await serve();
      await use(site);
      site.close();
    },
    { scope: 'worker' },
  ],
  app: async ({ page, context, site }, use) => {
    const faults: string[] = [];
    context.on('weberror', (error) => faults.push(error.error().message));
    context.on('request', (request) => {
      if (request.url().startsWith('http') && !request.url().startsWith(site.url)) faults.push(request.url());
    });
    await use(new Playground(page, site.url));
    expect(faults).toEqual([]);
  },
});
