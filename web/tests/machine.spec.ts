import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { MACHINES } from '../src/core/types';
import { desktop, expect, program, scratch, test } from './support';

/** The brightest red, green and blue in the picture. */
function brightest(page: Page): Promise<number[]> {
  return page.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
    const pixels = canvas.getContext('2d')?.getImageData(0, 0, canvas.width, 64).data ?? new Uint8ClampedArray();
    return [0, 1, 2].map((part) => pixels.reduce((most, it, at) => (at % 4 === part ? Math.max(most, it) : most), 0));
  });
}

for (const machine of Object.keys(MACHINES)) {
  test(`${machine} runs both dialects`, async ({ app }) => {
    await app.open(`?machine=${machine}&plasma=2&speed=max`);
    await expect(app.screen).toContainText('PLASMA 2.');
    await app.run(program('puti(6 * 7); putln'));
    await expect(app.output).toHaveText(/^42\n/);
    await app.choose('Dialect', '1');
    await expect(app.screen).toContainText('PLASMA 1.');
    await app.click('Run');
    await expect(app.output).toHaveText(/^42\n/);
  });
}

test('the monitor colours the picture', async ({ app, page }) => {
  await app.open();
  await expect.poll(() => brightest(page)).toEqual([0xff, 0xff, 0xff]);
  await app.choose('Monitor', 'green');
  await expect.poll(() => brightest(page)).toEqual([0x33, 0xff, 0x55]);
});

test('keys come from any layout, an input method or a paste', async ({ app, page }) => {
  await app.open();
  const keyboard = page.getByLabel('Machine keyboard');
  await keyboard.focus();
  const browser = await page.context().newCDPSession(page);
  // The key that is Q in America is A in France.
  await browser.send('Input.dispatchKeyEvent', { type: 'keyDown', code: 'KeyQ', key: 'a', text: 'a' });
  await browser.send('Input.imeSetComposition', { text: 'teh', selectionStart: 3, selectionEnd: 3 });
  await page.keyboard.insertText('the');
  await page.keyboard.type('x');
  await page.keyboard.press('Backspace');
  await keyboard.evaluate((area) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'ns');
    area.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
  });
  await expect(app.screen).toContainText(/\/WORK\/:athens/i);
  await page.keyboard.insertText('é');
  await expect(app.messages).toContainText('The Apple has no key for é');
});

test('a gamepad and the pointer work the buttons and the stick', async ({ app, page }) => {
  await app.open();
  await app.run(program('repeat; until ^$C061 & $80\nputs("ONE\\n")\nrepeat; until ^$C062 & $80\nputi(call($FB1E, 0, 0, 0, 0)->2); putln'));
  await expect(app.status).toHaveText('Running');
  await app.choose('Joystick', 'mouse');
  await page.locator('canvas').click({ delay: 300 });
  await expect(app.output).toContainText('ONE');
  await app.choose('Joystick', 'gamepad');
  await page.evaluate(() => {
    const pad = { axes: [-0.45, 0], buttons: [{ pressed: false }, { pressed: true }] };
    navigator.getGamepads = () => [pad as unknown as Gamepad];
  });
  await expect(app.output).toContainText(/ONE\s+6[345]\b/);
});

test('the mouse card follows the pointer', async ({ app, page }) => {
  await app.open();
  const lines = [
    'include "inc/mouse.plh"',
    'word x, y, status',
    'mouse:clampMouse(0, 3, 0, 3)',
    'mouse:setMouse(MOUSE_ENABLE)',
    'puts("READY\\n")',
    'repeat; x, y, status = mouse:readMouse()#3; until status & BUTTON_DOWN',
    "puti(x); putc(','); puti(y); putln",
  ];
  await app.run(program(lines.join('\n')));
  await expect(app.output).toContainText('READY');
  const canvas = page.locator('canvas');
  const { width, height } = await canvas.evaluate((it) => ({ width: it.clientWidth, height: it.clientHeight }));
  await canvas.click({ position: { x: 0.98 * width, y: 0.35 * height }, delay: 300 });
  await expect(app.output).toContainText('3,1');
});

test('the speaker is heard through the worklet', async ({ app, page }) => {
  await page.addInitScript(() => {
    window.AudioWorkletNode = class extends AudioWorkletNode {
      constructor(context: BaseAudioContext, name: string, options?: AudioWorkletNodeOptions) {
        super(context, name, options);
        const analyser = new AnalyserNode(context);
        this.connect(analyser);
        setInterval(() => {
          const wave = new Float32Array(analyser.fftSize);
          analyser.getFloatTimeDomainData(wave);
          if (Math.max(...wave) > 0.02 && Math.min(...wave) < -0.02) document.title = 'heard';
        }, 20);
      }
    };
  });
  await app.open();
  await app.run(program('word i\nwhile TRUE\n    ^$C030 = 0\n    ^$C030 = 0\n    ^$C030 = 0\n    for i = 1 to 9; next\n    i = ^$C030\nloop'));
  await expect(page).toHaveTitle('heard');
});

test('an endless loop leaves the page alive, and Reset stops it', async ({ app }) => {
  await app.open('?speed=max');
  await app.run(program('puts("SPINNING\\n")\nwhile TRUE; loop'));
  await expect(app.screen).toContainText('SPINNING');
  await app.click('Reset');
  await app.type('+HELLO');
  await expect(app.screen).toContainText('Hello, world.');
});

test('a snapshot goes back, and opens on the desktop', async ({ app }) => {
  await app.open();
  await app.type('+HELLO');
  await expect(app.screen).toContainText('Hello, world.');
  const snapshot = await app.download('More', 'Download a snapshot');
  expect(desktop('--headless', '--screen', '--load-state', snapshot)).toContain('Hello, world.');
  await app.choose('Model', 'apple3');
  await expect(app.screen).not.toContainText('Hello, world.');
  await app.drop('saved.state', readFileSync(snapshot));
  await expect(app.screen).toContainText('Hello, world.');
});

test('?open= runs a source, a module or a disk', async ({ app, page, site }) => {
  const source = scratch('hi.pla', program('puts("FROM AFAR\\n")'));
  const [module, disk] = [scratch('HI#FE1000'), scratch('hi.dsk')];
  desktop('build', source, '-o', module);
  desktop('ship', source, '-o', disk);
  for (const [name, path] of Object.entries({ 'hi.pla': source, 'HI#FE1000': module, 'hi.dsk': disk })) {
    site.files.set(name, readFileSync(path));
    await page.goto(`${site.url}?${new URLSearchParams({ open: encodeURIComponent(name), machine: 'apple2p' }).toString()}`);
    await expect(app.screen).toContainText('FROM AFAR');
  }
});

test('bad files and options are refused by name, as text', async ({ app, page }) => {
  await app.open('?open=missing.dsk&machine=<i>lisa</i>');
  await expect(app.messages).toContainText('There is no machine “<i>lisa</i>”');
  await expect(app.messages).toContainText('missing.dsk cannot be opened: its server answered 404');
  await app.drop('<img src=x>.dsk', Buffer.from('%PDF-1.4'));
  await expect(app.messages).toContainText('<img src=x>.dsk cannot be opened: it is a PDF document');
  await app.drop('cut.woz', Buffer.from('WOZ2'));
  await expect(app.messages).toContainText('cut.woz cannot be opened');
  await page.locator('#chooser').setInputFiles(scratch('huge.hdv', Buffer.alloc(34 << 20)));
  await expect(app.messages).toContainText('larger than the limit of 33 MB');
  await app.type('+HELLO');
  await expect(app.screen).toContainText('Hello, world.');
});
