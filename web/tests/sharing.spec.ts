import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { desktop, expect, program, scratch, test } from './support';

const GREETING = program('puts("<b>SHARED</b>\\n")');
const fragment = (json: string) => `#code=${gzipSync(json).toString('base64url')}`;

test("a link runs its program, and leaves the visitor's work alone", async ({ app, page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await app.open();
  await app.write(program('include "inc/fileio.plh"\nfileio:destroy("HELLO.PLA")\nputs("<b>SHARED</b>\\n")'));
  await app.click('Share', 'Copy a link');
  await expect(app.messages).toContainText('on the clipboard');
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await app.write(program('// MINE'));
  await page.goto('about:blank');
  await page.goto(link);
  await expect(app.output).toContainText('<b>SHARED</b>');
  await app.write(program('// CHANGED'));
  await app.choose('Project', 'sunset');
  await expect(app.source).toContainText('MINE');
  await app.open();
  await app.type('C');
  await expect(app.screen).toContainText('HELLO.PLA');
});

test('a link of version 1 opens', async ({ app }) => {
  const files = [{ name: 'a.pla', text: GREETING }];
  await app.open(fragment(JSON.stringify({ version: 1, name: 'a', machine: 'apple3', plasma: 2, native: false, files })));
  await expect(app.output).toContainText('<b>SHARED</b>');
});

test('a bad link is refused, and the machine still starts', async ({ app, page }) => {
  for (const [link, reason] of [
    [fragment('{"version":1}').slice(0, -6), 'damaged, or cut short'],
    [fragment('{"version":1,"files":7}'), 'it is damaged.'],
    [fragment('{"version":2}'), 'needs a newer Plasmabox'],
    [fragment(' '.repeat(100 << 20)), 'larger than the limit of 1 MB'],
  ] as const) {
    await page.goto('about:blank');
    await app.open(link);
    await expect(app.messages).toContainText(reason);
  }
});

test('the disk is the one that ship makes', async ({ app }) => {
  await app.open();
  await app.write(GREETING);
  const shipped = scratch('sunset.po');
  desktop('ship', scratch('sunset.pla', GREETING), '-o', shipped);
  const downloaded = await app.download('Share', 'Download a bootable disk (800K)');
  expect(readFileSync(downloaded).equals(readFileSync(shipped))).toBe(true);
});

test('the single HTML file plays offline', async ({ app, page, context }) => {
  await app.open();
  await app.write(program('puts("KEY?")\nputc(getc() + 1); putln'));
  const file = await app.download('Share', 'Download a page that plays offline');
  await context.setOffline(true);
  await page.goto(pathToFileURL(file).href);
  await expect(app.screen).toContainText('KEY?');
  await app.type('A');
  await expect(app.screen).toContainText(/KEY\?A?B/);
  await expect(app.messages).toBeEmpty();
});
