// Prints the figures of docs/reference/performance.md. PLASMABOX names the desktop build to compare with.

import { readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { builtFiles } from './site';
import { desktop, expect, program, scratch, test } from './support';
import type { Playground } from './support';

const RUNS = 5;
const DESKTOP_CYCLES = 1_000_000_000;
/** It never ends, and changes the picture at every frame. */
const BUSY = program('word i, sum\nwhile TRUE\n    for i = 0 to 39\n        sum = sum * 3 + i\n        ^($400 + i) = sum\n    next\nloop');

function report(what: string, figures: number[]): void {
  console.log(`${what}: ${figures.map((figure) => +figure.toFixed(2)).join(', ')}`);
}

/** The page's own meter, once a second. */
async function meter(app: Playground): Promise<{ megahertz: number[]; frames: number[] }> {
  await app.run(BUSY);
  await expect(app.status).toHaveText('Running');
  await app.page.waitForTimeout(2000);
  const readings = { megahertz: [] as number[], frames: [] as number[] };
  for (let run = 0; run < RUNS; run++) {
    await app.page.waitForTimeout(1000);
    const [megahertz, frames] = (await app.page.locator('#meter').innerText()).match(/[\d.]+/g) ?? [];
    readings.megahertz.push(Number(megahertz));
    readings.frames.push(Number(frames));
  }
  return readings;
}

test('size', () => {
  const files = [...builtFiles().values()];
  const total = (compress: (file: Buffer) => Buffer) => files.reduce((sum, file) => sum + compress(file).length, 0);
  report('Bytes, gzip -9', [total((file) => gzipSync(file, { level: 9 }))]);
  report('Bytes, Brotli', [total(brotliCompressSync)]);
});

test('loading', async ({ browser, site }) => {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await browser.newPage();
    await page.goto(site.url, { waitUntil: 'commit' });
    const prompt = await page.waitForFunction(
      () => document.querySelector('[aria-label="Screen text"]')?.textContent.includes('/WORK/:') && performance.now(),
    );
    times.push(Number(await prompt.jsonValue()));
    await page.close();
  }
  report('Milliseconds to the prompt, with an empty cache', times);
});

test('the real speed', async ({ app }) => {
  const { megahertz, frames } = await meter(await app.open());
  report('Frames a second', frames);
  report('MHz', megahertz);
});

test('flat out', async ({ app, page }) => {
  report('MHz flat out', (await meter(await app.open('?speed=max'))).megahertz);
  await page.close();
  const stats = scratch('stats.json');
  const run = () => desktop(scratch('busy.pla', BUSY), '--headless', '--max-cycles', String(DESKTOP_CYCLES), '--stats', stats);
  expect(run).toThrow('--max-cycles');
  const { cycles, seconds } = JSON.parse(readFileSync(stats, 'utf8')) as { cycles: number; seconds: number };
  report('MHz on the desktop', [cycles / seconds / 1e6]);
  report('Load average', loadavg().slice(0, 1));
});
