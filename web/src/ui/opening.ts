// Files that are dropped, chosen, or named in the page's address.

import type { Core } from '../core/client';
import { isMachineName, MACHINES, messageOf } from '../core/types';
import type { Disk, Identity, NamedBytes, SourceFile, Speed, Target } from '../core/types';
import { readAtMost, TooLarge } from '../share/bytes';
import { isLink, projectIn } from '../share/link';
import { checkNames, LARGEST_PROJECT } from '../store/project';
import { OpenProject } from '../store/projects';
import { newKey } from '../store/storage';
import { complain } from './messages';
import type { Session } from './session';
import type { Workbench } from './workbench';

/** The largest ProDOS volume, and room for a header. */
const LARGEST_FILE = 33 << 20;
const FETCH_MS = 60_000;

async function naming<T>(name: string, job: () => Promise<T>): Promise<T> {
  try {
    return await job();
  } catch (cause) {
    const why = messageOf(cause).replace(`${name}: `, '');
    throw new Error(`${name.slice(0, 120)} cannot be opened: ${why}.`, { cause });
  }
}

export function readFile(file: File): Promise<NamedBytes> {
  return naming(file.name, async () => {
    if (file.size > LARGEST_FILE) throw new TooLarge(LARGEST_FILE);
    return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
  });
}

function fetchFile(address: string): Promise<NamedBytes> {
  return naming(address, async () => {
    const url = new URL(address, location.href);
    const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_MS) }).catch((cause: unknown) => {
      throw new Error('its server did not answer, or does not let other sites read it', { cause });
    });
    if (!response.ok || !response.body) throw new Error(`its server answered ${response.status}`);
    if (Number(response.headers.get('content-length')) > LARGEST_FILE) {
      await response.body.cancel();
      throw new TooLarge(LARGEST_FILE);
    }
    const name = decodeURIComponent(url.pathname.replace(/.*\//, ''));
    return { name, bytes: await readAtMost(response.body, LARGEST_FILE) };
  });
}

export const asDisk = (file: NamedBytes): Disk => ({ ...file, key: `disk-${newKey()}` });

/** The options in the page's address. One that is wrong is reported, and left out. */
export function optionsIn(query: URLSearchParams): { target: Partial<Target>; speed: Speed } {
  const [machine, plasma, speed] = [query.get('machine')?.toLowerCase(), query.get('plasma'), query.get('speed')];
  const target: Partial<Target> = {};
  if (isMachineName(machine)) target.machine = machine;
  else if (machine !== undefined) complain(`There is no machine “${machine}”: choose ${Object.keys(MACHINES).join(', ')}.`);
  if (plasma === '1' || plasma === '2') target.plasma = plasma === '1' ? 1 : 2;
  else if (plasma !== null) complain(`There is no PLASMA “${plasma}”: choose 1 or 2.`);
  if (speed === 'max') return { target, speed };
  const times = Number(speed ?? 1);
  if (times > 0 && Number.isFinite(times)) return { target, speed: times };
  complain(`There is no speed “${speed ?? ''}”: give a number above 0, or max.`);
  return { target, speed: 1 };
}

export class Opener {
  constructor(
    private readonly core: Core,
    private readonly workbench: Workbench,
    private readonly session: Session,
  ) {}

  /** Runs what the page's address holds or names, and gives whether a machine was started. */
  async openAddress(target: Partial<Target>): Promise<boolean> {
    if (isLink(location.hash)) {
      const project = { ...(await projectIn(location.hash)), ...target };
      return this.workbench.open(new OpenProject(project, true)) && (await this.session.run('run'));
    }
    const address = new URLSearchParams(location.search).get('open');
    if (address === null) return false;
    return await this.open([await fetchFile(address)], { machine: 'apple2ee', plasma: null, native: false, ...target });
  }

  /** Files of another's come with the target that they are meant for. */
  async open(files: NamedBytes[], foreign?: Target): Promise<boolean> {
    const known = await Promise.all(files.map(async (file) => ({ file, identity: await this.identify(file) })));
    const ofKind = (kind: Identity['kind']) => known.filter((it) => it.identity.kind === kind).map((it) => it.file);
    const sources = known.flatMap(({ file, identity }) =>
      identity.kind === 'source' ? [{ name: file.name.replace(/#[\da-f]{6}$/i, ''), text: identity.text }] : [],
    );
    if (new Set(known.map(({ identity }) => identity.kind)).size > 1) {
      throw new Error('Those files are of different kinds: open sources, modules or disks, one kind at a time.');
    }
    const [[first], [snapshot], disks, modules] = [files, ofKind('snapshot'), ofKind('disk'), ofKind('module')];
    if (!first) return false;
    return await naming(first.name, async () => {
      if (sources.length > 0) return await this.openSources(sources, foreign);
      if (snapshot) {
        if (foreign) await this.session.boot([], true);
        await this.session.restore(snapshot.bytes);
        return true;
      }
      if (foreign) this.workbench.setTarget(foreign);
      if (disks.length > 0) await this.session.boot(disks.map(asDisk), foreign !== undefined);
      else await this.session.runModules(first.name, modules, foreign !== undefined);
      return true;
    });
  }

  private identify(file: NamedBytes): Promise<Identity> {
    return naming(file.name, async () => {
      const identity = await this.core.call('identify', file);
      if (identity.kind === 'other') {
        throw new Error(`it is ${identity.description}, not a source, module, disk image or snapshot`);
      }
      if (identity.kind === 'source' && file.bytes.length > LARGEST_PROJECT) throw new TooLarge(LARGEST_PROJECT);
      return identity;
    });
  }

  private async openSources(files: SourceFile[], foreign?: Target): Promise<boolean> {
    checkNames(files);
    const stem = ({ name }: SourceFile) => name.replace(/\.pla$/i, '').toLowerCase();
    const imports = files.flatMap(({ text }) => [...text.matchAll(/^\s*import\s+(\w+)/gim)]);
    const imported = new Set(imports.map(([, name]) => name?.toLowerCase()));
    const programs = files.filter(({ name }) => /\.pla$/i.test(name));
    const main = programs.find((file) => !imported.has(stem(file))) ?? programs[0];
    if (!main) throw new Error('a project needs a .pla file');
    const ordered = [main, ...files.filter((file) => file !== main)];
    const isOpen = foreign
      ? this.workbench.open(new OpenProject({ ...foreign, name: stem(main), files: ordered }, true))
      : this.workbench.adopt(stem(main), ordered);
    return isOpen && (await this.session.run('run'));
  }
}
