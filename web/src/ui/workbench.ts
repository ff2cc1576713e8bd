// The open project: its files, its target, and the list of the others.

import type { Core } from '../core/client';
import { isMachineName, MACHINES, messageOf } from '../core/types';
import type { Place, SourceFile, Target } from '../core/types';
import { LanguageClient } from '../editor/client';
import { Editor } from '../editor/editor';
import { checkNames } from '../store/project';
import type { Project } from '../store/project';
import { OpenProject, storedProjects } from '../store/projects';
import { SAMPLES } from '../store/samples';
import { whyNotStored } from '../store/storage';
import { ask } from './ask';
import { byId, download, element } from './dom';
import { attempt, complain, onClick } from './messages';

const FIRST_SAMPLE = 'sunset';
const NEW_SOURCE = 'include "inc/cmdsys.plh"\n\n\ndone\n';
const DEFAULT_TARGET: Target = { machine: 'apple2ee', plasma: null, native: false };

const projects = byId('project', 'select');
const machine = byId('model', 'select');
const dialect = byId('dialect', 'select');
const native = byId('native', 'input');
const saved = byId('saved', 'span');

function unsaved(name: string, files: SourceFile[], target: Target): OpenProject {
  return new OpenProject({ ...target, name, files: structuredClone(files) });
}

const sample = (name: string, target: Target) => unsaved(name, SAMPLES.get(name) ?? [], target);

export class Workbench {
  /** Told when the user picks another machine or dialect. */
  onTarget: () => void = () => undefined;
  /** Whether the browser has refused the last change. */
  hasUnsaved = false;
  readonly editor: Editor;
  private current = OpenProject.last() ?? sample(FIRST_SAMPLE, DEFAULT_TARGET);
  private file: SourceFile | undefined;

  constructor(core: Core) {
    this.editor = new Editor(byId('editor', 'div'), new LanguageClient(core, () => this.project));
    this.editor.onEdit = () => {
      this.save();
    };
    machine.append(...Object.entries(MACHINES).map(([value, title]) => element('option', { value }, title)));
    machine.onchange = dialect.onchange = () => {
      this.readTarget();
      this.onTarget();
    };
    native.onchange = () => {
      this.readTarget();
    };
    projects.onchange = () => {
      attempt(() => {
        this.choose(projects.value);
      });
    };
    addEventListener('storage', () => {
      this.listProjects();
    });
    this.bindCommands();
    this.refresh();
  }

  get project(): Project {
    return this.current.project;
  }

  get target(): Target {
    const { machine, plasma, native } = this.project;
    return { machine, plasma, native };
  }

  get isForeign(): boolean {
    return this.current.isForeign;
  }

  /** False if the user would rather stay with a project that could not be saved. */
  open(next: OpenProject): boolean {
    if (this.hasUnsaved && !confirm(`“${this.project.name}” could not be saved. Leave it, and lose the changes?`)) {
      this.listProjects();
      return false;
    }
    [this.current, this.hasUnsaved] = [next, false];
    this.refresh();
    return true;
  }

  /** Makes a project of files that the user brought. */
  adopt(name: string, files: SourceFile[]): boolean {
    const isOpen = this.open(unsaved(name, files, this.target));
    if (isOpen) this.save();
    return isOpen;
  }

  setTarget(changes: Partial<Target>): void {
    Object.assign(this.project, changes);
    this.refresh();
  }

  /** Brings up a place's file, if it is one of the project's. */
  reveal({ file }: Place): boolean {
    const found = this.project.files.find(({ name }) => name === file);
    if (found && found !== this.file) this.refresh(found);
    return found !== undefined;
  }

  breakpoints(): Place[] {
    return this.editor.breakpointsIn(this.project.files);
  }

  private choose(choice: string): void {
    const [kind, name = ''] = choice.split(':');
    if (kind === 'sample') this.open(sample(name, this.target));
    if (kind === 'stored' && this.open(OpenProject.load(name))) this.current.remember();
    forgetAddress();
  }

  private readTarget(): void {
    this.setTarget({
      ...(isMachineName(machine.value) && { machine: machine.value }),
      plasma: ({ 1: 1, 2: 2 } as const)[dialect.value] ?? null,
      native: native.checked,
    });
    if (this.current.key !== undefined) this.save();
  }

  private save(): void {
    const { key } = this.current;
    try {
      if (this.current.save() === 'copied') {
        complain(`Another tab has changed this project, so this tab's is now a copy: “${this.project.name}”.`);
      }
      this.hasUnsaved = false;
      forgetAddress();
    } catch (error) {
      if (!this.hasUnsaved) complain(`Your changes are not saved: ${whyNotStored(error)}. Download the files or copy a link.`);
      this.hasUnsaved = true;
    }
    if (key !== this.current.key) this.listProjects();
    this.showSaved();
  }

  private bindCommands(): void {
    const command = (id: string, action: (file: SourceFile) => unknown) => {
      onClick(id, () => this.file && action(this.file));
    };
    command('new-project', async () => {
      const name = await ask('Name of the new project', 'untitled');
      const stem = name?.replace(/[^a-z\d]/gi, '').replace(/^\d+/, '').slice(0, 15) ?? '';
      if (name) this.adopt(name, [{ name: `${stem === '' ? 'main' : stem}.pla`, text: NEW_SOURCE }]);
    });
    command('rename-project', async () => {
      const name = await ask('Name of the project', this.project.name);
      if (!name) return;
      this.project.name = name;
      this.save();
      this.listProjects();
    });
    command('delete-project', () => {
      if (!confirm(`Delete “${this.project.name}” and its files?`)) return;
      this.current.delete();
      this.hasUnsaved = false;
      this.open(sample(FIRST_SAMPLE, this.target));
    });
    command('new-file', async () => {
      const name = await this.askFileName('Name of the new file', 'library.pla');
      if (!name) return;
      const file = { name, text: /\.pla$/i.test(name) ? NEW_SOURCE : '' };
      this.setFiles([...this.project.files, file], file);
      this.editor.focus();
    });
    command('rename-file', async (file) => {
      file.name = (await this.askFileName('Name of the file', file.name, file)) ?? file.name;
      this.setFiles(this.project.files, file);
    });
    command('make-main', (file) => {
      this.setFiles([file, ...this.filesBut(file)], file);
    });
    command('download-file', ({ name, text }) => {
      download(name, text);
    });
    command('delete-file', (file) => {
      if (this.project.files.length === 1) throw new Error('A project needs at least one file.');
      if (confirm(`Delete ${file.name}?`)) this.setFiles(this.filesBut(file));
    });
  }

  private filesBut(unwanted?: SourceFile): SourceFile[] {
    return this.project.files.filter((file) => file !== unwanted);
  }

  private async askFileName(question: string, suggestion: string, renamed?: SourceFile): Promise<string | undefined> {
    const answer = await ask(question, suggestion);
    if (!answer) return undefined;
    const name = answer.includes('.') ? answer : `${answer}.pla`;
    try {
      checkNames([...this.filesBut(renamed), { name, text: '' }]);
    } catch (cause) {
      throw new Error(`That name cannot be used: ${messageOf(cause)}.`, { cause });
    }
    return name;
  }

  private setFiles(files: SourceFile[], shown?: SourceFile): void {
    this.project.files = files;
    this.save();
    this.refresh(shown);
  }

  private refresh(wanted = this.file): void {
    const { files } = this.project;
    this.file = files.find((file) => file === wanted) ?? files[0];
    if (this.file) this.editor.show(this.file);
    const tabs = files.map((file) => {
      const onclick = () => {
        this.refresh(file);
        this.editor.focus();
      };
      return element('button', { ariaCurrent: String(file === this.file), onclick }, file.name);
    });
    byId('files', 'nav').replaceChildren(...tabs);
    machine.value = this.project.machine;
    dialect.value = String(this.project.plasma ?? '');
    native.checked = this.project.native;
    this.listProjects();
    this.showSaved();
  }

  private showSaved(): void {
    const stored = this.current.key === undefined ? '' : 'Saved';
    saved.textContent = this.hasUnsaved ? 'Not saved' : stored;
    saved.classList.toggle('bad', this.hasUnsaved);
  }

  private listProjects(): void {
    const { key } = this.current;
    const option = (value: string, name: string) => element('option', { value }, name);
    const own = storedProjects().map((stored) => option(`stored:${stored.key}`, stored.name));
    const samples = [...SAMPLES.keys()].map((name) => option(`sample:${name}`, name));
    const groups = [element('optgroup', { label: 'Samples' }, ...samples)];
    if (own.length > 0) groups.unshift(element('optgroup', { label: 'Your projects' }, ...own));
    projects.replaceChildren(...groups);
    projects.value = key === undefined ? `sample:${this.project.name}` : `stored:${key}`;
    if (projects.selectedIndex < 0 || (this.isForeign && key === undefined)) {
      projects.prepend(option('open', this.project.name));
      projects.value = 'open';
    }
  }
}

/** Keeps a reload from opening a link in place of what the user has since done. */
function forgetAddress(): void {
  if (location.hash || location.search) history.replaceState(null, '', location.pathname);
}
