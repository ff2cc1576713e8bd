import { expect, program, test } from './support';

const SUM = program(`word total
def add(n)#0
    word twice
    twice = n * 2
    total = total + twice
end
add(21)
puti(total); putln`);

test('errors are marked as they are typed, and Run explains them', async ({ app, page }) => {
  await app.open();
  await app.write(program('word count\ncuont = 1'));
  await expect(page.locator('.cm-lintRange-error')).toHaveText('cuont');
  await app.click('Run');
  await expect(app.output).toContainText('sunset.pla:3:1');
  await app.type('+HELLO');
  await expect(app.screen).toContainText('Hello, world.');
  await app.write(program('word count\ncount = 1'));
  await expect(page.locator('.cm-lintRange-error')).toHaveCount(0);
});

test('completion, hover and formatting come from the language server', async ({ app, page }) => {
  await app.open();
  await app.write('// Counts <b>sheep</b>.\nword flock\nif flock\nflock = 2\nfin\ndone\n');
  await page.keyboard.press('Shift+Alt+F');
  await expect(page.locator('.cm-line').nth(3)).toHaveText(/^ {4}flock = 2$/);
  await page.locator('.cm-line').nth(3).hover({ position: { x: 55, y: 10 } });
  await expect(page.locator('.cm-tooltip-hover')).toContainText('Counts <b>sheep</b>.');
  await app.write('include "inc/cmdsys.plh"\n');
  await page.keyboard.type('heapal');
  await expect(page.getByRole('option', { name: /heapalloc/ }).first()).toBeVisible();
});

test('a project has several files', async ({ app, page }) => {
  await app.open();
  await app.write(program('include "lib.plh"\nputi(seven()); putln'));
  for (const [name, text] of Object.entries({
    'lib.plh': 'import lib\n    predef seven\nend\n',
    'lib.pla': 'export def seven\n    return 7\nend\ndone\n',
  })) {
    await app.click('New file');
    await page.getByLabel('Name of the new file').last().fill(name);
    await page.keyboard.press('Enter');
    await expect(page.getByLabel(`Source of ${name}`)).toBeVisible();
    await app.write(text);
  }
  await app.click('Run');
  await expect(app.output).toHaveText(/^7\n/);
});

test('a sample brings the library that it imports', async ({ app }) => {
  await app.open('?speed=max');
  await app.choose('Project', 'sample:test');
  await app.click('Run');
  await expect(app.status).toContainText('Returned 0');
});

for (const code of ['bytecode', 'native code']) {
  test(`breakpoints, stepping and variables in ${code}`, async ({ app, page }) => {
    await app.open();
    await page.getByLabel('Native').setChecked(code !== 'bytecode');
    await app.write(SUM);
    await page.locator('.cm-line').nth(4).click();
    await page.keyboard.press('F9');
    await app.click('Debug');
    await expect(app.status).toHaveText('Paused in add at sunset.pla:5');
    await expect(page.getByRole('row', { name: 'total 0' })).toBeVisible();
    await page.keyboard.press('F10');
    await expect(page.locator('.stopped-line')).toContainText('total = total + twice');
    await page.getByLabel('Expression').fill(code === 'bytecode' ? 'twice + 1' : 'total + 43');
    await page.keyboard.press('Enter');
    await expect(page.locator('#value')).toHaveText('43');
    await app.click('Step out');
    await expect(page.getByRole('row', { name: 'total 42' })).toBeVisible();
    await app.click('Continue');
    await expect(app.status).toContainText('Returned 0');
    await app.type('+HELLO');
    await expect(app.screen).toContainText('Hello, world.');
  });
}

test('a crash is reported with its backtrace', async ({ app }) => {
  await app.open();
  await app.run(program('def down(n)\n    return down(n + 1) + 1\nend\ndown(0)'));
  await expect(app.output).toContainText('down at sunset.pla:3');
  await app.click('Reset');
  await app.prompt();
});
