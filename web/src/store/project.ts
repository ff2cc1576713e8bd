// A project, and the checks on one that comes from a link or from storage.

import { isMachineName } from '../core/types';
import type { SourceFile, Target } from '../core/types';

export interface Project extends Target {
  name: string;
  /** The first `.pla` file is the one that runs. */
  files: SourceFile[];
}

const VERSION = 1;
const MOST_FILES = 64;
export const LARGEST_PROJECT = 1 << 20;

export function mainFile({ files }: Project): SourceFile {
  const main = files.find(({ name }) => /\.pla$/i.test(name));
  if (!main) throw new Error('There is no .pla file to run.');
  return main;
}

/** Throws unless the files can go together in a project. */
export function checkNames(files: SourceFile[]): void {
  if (files.length > MOST_FILES) throw new Error(`a project holds at most ${MOST_FILES} files`);
  const seen = new Set<string>();
  for (const { name } of files) {
    if (!/^[^./\\\p{Cc}][^/\\\p{Cc}]{0,63}$/u.test(name)) {
      throw new Error('a file name has 1 to 64 characters, with no slash and no dot at the start');
    }
    if (seen.has(name.toLowerCase())) throw new Error(`there is already a file called ${name}`);
    seen.add(name.toLowerCase());
  }
}

export function encodeProject({ name, machine, plasma, native, files }: Project): string {
  return JSON.stringify({ version: VERSION, name, machine, plasma, native, files });
}

function fieldsOf(value: unknown): Record<string, unknown> {
  if (typeof value !== 'object' || value === null) throw new Error('it is damaged');
  return value as Record<string, unknown>;
}

function decodeFile(value: unknown): SourceFile {
  const { name, text } = fieldsOf(value);
  if (typeof name !== 'string' || typeof text !== 'string') throw new Error('it is damaged');
  return { name, text };
}

export function decodeProject(json: string): Project {
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch (cause) {
    throw new Error('it is damaged', { cause });
  }
  const { version, name, machine, plasma, native, files } = fieldsOf(parsed);
  if (typeof version === 'number' && version > VERSION) throw new Error('it needs a newer Plasmabox');
  const isDialect = plasma === null || plasma === 1 || plasma === 2;
  const hasTarget = isMachineName(machine) && isDialect && typeof native === 'boolean';
  if (version !== VERSION || typeof name !== 'string' || !hasTarget || !Array.isArray(files) || files.length === 0) {
    throw new Error('it is damaged');
  }
  const project: Project = { name: name.slice(0, 80), machine, plasma, native, files: files.map(decodeFile) };
  checkNames(project.files);
  return project;
}
