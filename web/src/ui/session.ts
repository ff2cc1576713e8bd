// Starts machines, and sees that what their guests write is stored.

import type { Core } from '../core/client';
import { messageOf } from '../core/types';
import type { Bytes, Disk, Frame, Launch, NamedBytes } from '../core/types';
import type { MachineView } from '../machine/view';
import { spareWork, WORK } from '../store/disks';
import type { DiskStore } from '../store/disks';
import { mainFile } from '../store/project';
import { DebuggerPanel } from './debugger';
import { attempt, complain } from './messages';
import { clearOutput, print, report, setStatus, showFailure } from './output';
import type { Workbench } from './workbench';

export class Session {
  private readonly panel: DebuggerPanel;
  /** Someone else's program gets this in place of the visitor's `/WORK`. */
  private readonly foreignWork = spareWork('WORK of a link.po');
  private errors: string | undefined;
  private queue = Promise.resolve();

  constructor(
    private readonly core: Core,
    private readonly view: MachineView,
    private readonly workbench: Workbench,
    private readonly disks: DiskStore,
  ) {
    this.panel = new DebuggerPanel(core, workbench);
    core.onRestart = () => {
      this.panel.enter('off');
      setStatus('The machine is off', true);
    };
    document.addEventListener('visibilitychange', () => {
      attempt(() => this.saveDisks());
    });
  }

  /** The project, ready to run or to ship. */
  program(): Launch {
    const { project, target } = this.workbench;
    const files = project.files.map(({ name, text }) => ({ name, bytes: new TextEncoder().encode(text) }));
    return { ...target, files, main: mainFile(project).name, disks: [] };
  }

  /** Switches on, at the prompt or from the first of some disks. */
  async boot(disks: Disk[] = [], isForeign = false): Promise<void> {
    await this.start({ ...this.workbench.target, files: [], disks }, isForeign);
    setStatus(disks[0] ? `Booted ${disks[0].name}` : 'Ready');
  }

  /** Boots to the prompt as the page opens, keeping any errors of a program that it was to run. */
  async bootQuietly(): Promise<void> {
    const errors = this.errors;
    await this.boot();
    if (errors !== undefined) this.showErrors(errors);
  }

  /** Gives whether the project compiled. */
  async run(mode: 'run' | 'debug'): Promise<boolean> {
    const launch = { ...this.program(), ...(mode === 'debug' && { breakpoints: this.workbench.breakpoints() }) };
    try {
      await this.start(launch, this.workbench.isForeign);
    } catch (error) {
      this.showErrors(messageOf(error));
      return false;
    }
    setStatus('Running');
    if (mode === 'debug') this.panel.enter('running');
    return true;
  }

  /** Runs a module, which may import the others. */
  async runModules(main: string, files: NamedBytes[], isForeign: boolean): Promise<void> {
    await this.start({ ...this.workbench.target, files, main, disks: [] }, isForeign);
    setStatus('Running');
  }

  async reset(): Promise<void> {
    await this.core.call('reset');
    this.panel.enter('off');
    setStatus('Reset');
  }

  async restore(snapshot: Bytes): Promise<void> {
    this.workbench.setTarget({ machine: await this.core.call('restore', snapshot) });
    this.panel.enter('off');
    clearOutput();
    setStatus('Snapshot restored');
  }

  async saveDisks(): Promise<void> {
    this.store(await this.core.call('changedDisks'));
  }

  hear({ changed, events }: Frame): void {
    this.store(changed);
    const printed = events.map((event) => (event.type === 'output' ? event.text : '')).join('');
    if (printed) print(printed);
    for (const event of events) {
      if (event.type === 'notice') complain(event.text);
      report(event);
      this.panel.hear(event);
    }
  }

  private store(changed: Disk[]): void {
    for (const disk of changed) this.disks.save(disk);
  }

  private start(launch: Launch, isForeign: boolean): Promise<void> {
    const started = this.queue.then(async () => {
      try {
        this.store(await this.core.call('hold'));
        const disk = isForeign ? this.foreignWork : WORK;
        const work = (await this.disks.read(disk.key)) ?? disk;
        this.view.configure();
        await this.core.call('start', { ...launch, work });
      } catch (error) {
        await this.core.call('release');
        throw error;
      }
      this.panel.enter('off');
      clearOutput();
    });
    this.queue = started.catch(() => undefined);
    return started;
  }

  private showErrors(errors: string): void {
    this.errors = errors;
    const [, file, line] = /--> (.+):(\d+):\d+/.exec(errors) ?? [];
    showFailure(file ? 'The program did not compile' : 'The program did not start', errors);
    if (file && this.workbench.reveal({ file, line: Number(line) })) this.workbench.editor.moveTo(Number(line));
  }
}
