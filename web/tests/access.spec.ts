import AxeBuilder from '@axe-core/playwright';
import { devices } from '@playwright/test';
import { expect, program, test } from './support';

for (const colorScheme of ['light', 'dark'] as const) {
  test(`axe finds nothing wrong in the ${colorScheme} page`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    await app.open();
    await app.click('Debug');
    await expect(app.status).toContainText('Paused');
    expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  });
}

test('the keyboard alone gets into and out of the editor and the machine', async ({ app, page }) => {
  await app.open();
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await expect(page.getByLabel('Machine keyboard')).toBeFocused();
  await press('Tab');
  await expect(page.getByRole('button', { name: 'Reset' })).toBeFocused();
  await press('F2', 'Control+a');
  await page.keyboard.insertText(program('puts("NO MOUSE")'));
  // The first Escape may only close the completions.
  await press('Escape', 'Escape', 'Shift+Tab');
  await expect(page.getByRole('button', { name: 'File', exact: true })).toBeFocused();
  await press('Control+Enter');
  await expect(app.screen).toContainText('NO MOUSE');
});

test.describe('on a phone', () => {
  const { viewport, hasTouch, isMobile } = devices['Pixel 5'];
  test.use({ viewport, hasTouch, isMobile });

  test('the page fits, and the machine can be typed at', async ({ app, page }) => {
    await app.open();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
    await page.locator('canvas').tap();
    await page.keyboard.insertText('+HELLO');
    await page.getByRole('button', { name: 'Return' }).tap();
    await expect(app.screen).toContainText('Hello, world.');
  });
});
