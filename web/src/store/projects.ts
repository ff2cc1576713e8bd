// Projects are in localStorage, whose writes are done before the tab can close.

import { decodeProject, encodeProject } from './project';
import type { Project } from './project';
import { newKey } from './storage';

const PREFIX = 'plasmabox.project.';
const LAST = 'plasmabox.last';

/** A project in this tab, which is stored from its first change on. */
export class OpenProject {
  constructor(
    readonly project: Project,
    /** Whether it came from a link, and so is kept away from the visitor's `/WORK`. */
    public isForeign = false,
    public key?: string,
    /** What this tab last saw under the key. */
    private stored?: string,
  ) {}

  static load(key: string): OpenProject {
    const stored = localStorage.getItem(PREFIX + key);
    if (stored === null) throw new Error('That project has been deleted.');
    return new OpenProject(decodeProject(stored), false, key, stored);
  }

  /** The one that this tab last had, or else that any did. */
  static last(): OpenProject | undefined {
    try {
      const key = sessionStorage.getItem(LAST) ?? localStorage.getItem(LAST);
      return key === null ? undefined : OpenProject.load(key);
    } catch {
      return undefined;
    }
  }

  /** If another tab has changed the project meanwhile, this one's becomes a copy. */
  save(): 'saved' | 'copied' {
    const theirs = this.key === undefined ? null : localStorage.getItem(PREFIX + this.key);
    const hasDiverged = theirs !== null && theirs !== this.stored;
    const key = this.key === undefined || hasDiverged ? newKey() : this.key;
    const name = key === this.key ? this.project.name : unusedName(this.project.name);
    const encoded = encodeProject({ ...this.project, name });
    localStorage.setItem(PREFIX + key, encoded);
    [this.key, this.stored, this.project.name] = [key, encoded, name];
    this.remember();
    return hasDiverged ? 'copied' : 'saved';
  }

  remember(): void {
    if (this.key === undefined) return;
    for (const storage of [sessionStorage, localStorage]) storage.setItem(LAST, this.key);
  }

  delete(): void {
    if (this.key !== undefined) localStorage.removeItem(PREFIX + this.key);
  }
}

/** Those that can be read, oldest first. */
export function storedProjects(): { key: string; name: string }[] {
  let keys: string[];
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  } catch {
    return [];
  }
  return keys.sort().flatMap((prefixed) => {
    const key = prefixed.slice(PREFIX.length);
    try {
      return [{ key, name: OpenProject.load(key).project.name }];
    } catch {
      return [];
    }
  });
}

function unusedName(wanted: string): string {
  const used = new Set(storedProjects().map(({ name }) => name));
  let name = wanted;
  for (let number = 2; used.has(name); number++) name = `${wanted.replace(/ \(\d+\)$/, '')} (${number})`;
  return name;
}
