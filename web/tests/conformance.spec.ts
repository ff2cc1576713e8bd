import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { REPOSITORY } from './site';
import { desktop, expect, scratch, test } from './support';

const FOLDER = join(REPOSITORY, 'tests/conformance/run');

/** The source of each program, by its name. One in a later folder replaces its namesake. */
function programsIn(...folders: string[]): Map<string, string> {
  const paths = folders.flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
  const sources = paths.filter((path) => path.endsWith('.pla') && existsSync(path.replace(/pla$/, 'out')));
  return new Map(sources.map((path) => [basename(path, '.pla'), path]));
}

for (const plasma of ['1', '2']) {
  test(`the conformance programs give the desktop's output and cycles in ${plasma}.x`, async ({ app, page }) => {
    test.slow();
    const programs = plasma === '1' ? programsIn(FOLDER) : programsIn(FOLDER, join(FOLDER, 'v2'));
    expect(programs.size).toBeGreaterThan(40);
    await app.open(`?plasma=${plasma}&speed=max`);
    for (const [name, source] of programs) {
      const library = source.replace(/\.pla$/, 'lib.pla');
      await page.locator('#chooser').setInputFiles(existsSync(library) ? [library, source] : source);
      const stats = scratch(`${name}.json`);
      const printed = desktop(source, '--headless', '--plasma', plasma, '--stats', stats);
      const { lines } = JSON.parse(readFileSync(stats, 'utf8')) as { lines: [{ cycles: number }] };
      await expect(app.status, name).toContainText(` after ${lines[0].cycles.toLocaleString('en')} cycles`);
      expect((await app.output.textContent())?.replace(/\n?\/WORK\/:$/, '').trimEnd(), name).toBe(printed.trimEnd());
    }
  });
}
