import { readFileSync } from 'node:fs';
import { desktop, expect, program, scratch, test } from './support';
import type { Playground } from './support';

const creating = (name: string) => program(`include "inc/fileio.plh"\nfileio:create("${name}", 4, 0)\nputs("MADE\\n")`);

async function create(app: Playground, name: string): Promise<void> {
  await app.page.bringToFront();
  await app.run(creating(name));
  await expect(app.status).toContainText('Returned 0');
}

for (const machine of ['apple2ee', 'apple1']) {
  test(`sources and /WORK outlast the tab, from ${machine}`, async ({ app, page }) => {
    await app.open(`?machine=${machine}&speed=max`);
    await create(app, 'KEPT');
    await app.click('Disks');
    await expect(page.getByRole('dialog')).toContainText('WORK.po');
    await page.close();
    const next = await app.another();
    await expect(next.source).toContainText('"KEPT"');
    await next.choose('Model', 'apple2e');
    await expect(next.screen).toContainText('/WORK/:');
    await next.type('C');
    await expect(next.screen).toContainText('KEPT');
    const image = await next.download('Disks', 'Download WORK.po');
    desktop('disk', 'check', image);
    expect(desktop('disk', 'ls', image)).toContain('KEPT');
  });
}

test("two tabs keep both of their sources, and both of their /WORKs", async ({ app }) => {
  await app.open('?speed=max');
  await app.write(program('// SHARED'));
  const other = await app.another();
  await create(other, 'THEIRS');
  await app.page.bringToFront();
  await app.write(program('// OURS'));
  await expect(app.messages).toContainText('is now a copy: “sunset (2)”');
  await app.type('+PLASM HELLO.PLA');
  await expect(app.messages).toContainText('Another tab has changed WORK.po');
  expect(desktop('disk', 'ls', await app.download('Disks', 'Download WORK.po'))).toContain('THEIRS');
  expect(desktop('disk', 'ls', await app.download('Download Copy of WORK.po'))).not.toContain('THEIRS');
  await other.page.bringToFront();
  await other.page.reload();
  await expect(other.source).toContainText('THEIRS');
  await other.choose('Project', 'sunset (2)');
  await expect(other.source).toContainText('OURS');
});

test('a full store says so', async ({ app, page }) => {
  await app.open();
  await page.evaluate(() => {
    for (let size = 1 << 22; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`filler${size}`, 'x'.repeat(size));
      } catch {
        continue;
      }
    }
  });
  await app.write(program('// LOST?'));
  await expect(app.messages).toContainText("not saved: the browser's storage is full");
  expect(readFileSync(await app.download('File', 'Download this file'), 'utf8')).toContain('LOST?');
});

test('a forbidden store says so, and /WORK can still be downloaded', async ({ app, page }) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException('denied', 'SecurityError');
    };
    for (const name of ['localStorage', 'sessionStorage', 'indexedDB']) Object.defineProperty(window, name, { get });
  });
  await app.open();
  await create(app, 'HELD');
  await expect(app.messages).toContainText('Your changes are not saved: the browser does not let');
  await expect(app.messages).toContainText('WORK.po is not saved');
  expect(desktop('disk', 'ls', await app.download('Disks', 'Download WORK.po'))).toContain('HELD');
});

test('a dropped disk boots, and its changes can be downloaded', async ({ app }) => {
  const image = scratch('game.dsk');
  desktop('ship', scratch('game.pla', creating('/GAME/SCORES')), '-o', image);
  await app.open();
  await app.drop('game.dsk', readFileSync(image));
  await expect(app.screen).toContainText('MADE');
  expect(desktop('disk', 'ls', await app.download('Disks', 'Download game.dsk'))).toContain('SCORES');
});
