import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from './site';
import { desktop, expect, scratch, test } from './support';

const FOLDER = join(REPOSITORY, 'tests/conformance/run');
const NAMES = readdirSync(FOLDER).flatMap((file) => (file.endsWith('.out') ? [file.replace('.out', '')] : []));

for (const plasma of ['1', '2']) {
  test(`the conformance programs give the desktop's output and cycles in ${plasma}.x`, async ({ app, page }) => {
    test.slow();
    expect(NAMES.length).toBeGreaterThan(40);
    await app.open(`?plasma=${plasma}&speed=max`);
    for (const name of NAMES) {
      const [source, library] = [join(FOLDER, `${name}.pla`), join(FOLDER, `${name}lib.pla`)];
      await page.locator('#chooser').setInputFiles(existsSync(library) ? [library, source] : source);
      const stats = scratch(`${name}.json`);
      const printed = desktop(source, '--headless', '--plasma', plasma, '--stats', stats);
      const { lines } = JSON.parse(readFileSync(stats, 'utf8')) as { lines: [{ cycles: number }] };
      await expect(app.status, name).toContainText(` after ${lines[0].cycles.toLocaleString('en')} cycles`);
      expect((await app.output.textContent())?.replace(/\n?\/WORK\/:$/, '').trimEnd(), name).toBe(printed.trimEnd());
    }
  });
}
