// The samples of the system's own disk, each with the others that it imports.

import type { SourceFile } from '../core/types';

const texts = import.meta.glob<string>('../../../disks/samples/*.pla', {
  query: '?raw',
  import: 'default',
  eager: true,
});
const files = Object.entries(texts).map(([path, text]) => ({ name: path.replace(/.*\//, ''), text }));

function importsOf({ text }: SourceFile): SourceFile[] {
  const names = [...text.matchAll(/^import (\w+)/gm)].map(([, name = '']) => `${name.toLowerCase()}.pla`);
  return files.filter(({ name }) => names.includes(name));
}

const libraries = files.flatMap(importsOf);

export const SAMPLES = new Map(
  files
    .filter((file) => !libraries.includes(file))
    .map((file) => [file.name.replace('.pla', ''), [file, ...importsOf(file)]]),
);
