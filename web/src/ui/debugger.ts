// The debugger's panel: stepping, the calls and their variables.

import type { Core } from '../core/client';
import { messageOf } from '../core/types';
import type { MachineEvent, Step, Variable } from '../core/types';
import { byId, element } from './dom';
import { attempt, onClick } from './messages';
import { setStatus } from './output';
import type { Workbench } from './workbench';

const STEPS: Step[] = ['continue', 'over', 'into', 'out'];
const KEYS: Record<string, Step | undefined> = { F5: 'continue', F10: 'over', F11: 'into', 'Shift-F11': 'out' };

const panel = byId('debugger', 'section');
const calls = byId('calls', 'ol');
const variables = byId('variables', 'tbody');
const expression = byId('expression', 'input');
const value = byId('value', 'output');

function row({ name, value }: Variable): HTMLElement {
  return element('tr', {}, element('th', { scope: 'row' }, name), element('td', {}, value));
}

export class DebuggerPanel {
  private state: 'off' | 'running' | 'stopped' | 'crashed' = 'off';

  constructor(
    private readonly core: Core,
    private readonly workbench: Workbench,
  ) {
    for (const step of STEPS) onClick(step, () => this.resume(step));
    onClick('pause', () => this.state === 'running' && core.call('pause'));
    onClick('stop', async () => {
      await core.call('reset');
      this.enter('off');
      setStatus('Stopped');
    });
    byId('evaluate', 'form').onsubmit = (event) => {
      event.preventDefault();
      void core
        .call('evaluate', expression.value)
        .then((result) => result.value, messageOf)
        .then((text) => (value.value = text));
    };
    workbench.editor.onBreakpoints = () => {
      if (this.state !== 'off') attempt(() => core.call('setBreakpoints', workbench.breakpoints()));
    };
    addEventListener('keydown', (event) => {
      const step = KEYS[(event.shiftKey ? 'Shift-' : '') + event.key];
      if (!step || this.state === 'off') return;
      event.preventDefault();
      attempt(() => this.resume(step));
    });
  }

  enter(state: typeof this.state): void {
    this.state = state;
    panel.hidden = state === 'off';
    // A disabled button would lose the focus at each step.
    for (const step of STEPS) byId(step, 'button').ariaDisabled = String(state !== 'stopped');
    byId('pause', 'button').ariaDisabled = String(state !== 'running');
    if (state === 'off' || state === 'running') this.workbench.editor.markStop(null);
    if (state === 'off') for (const list of [calls, variables, value]) list.replaceChildren();
  }

  hear(event: MachineEvent): void {
    if (event.type === 'stopped') {
      this.enter(event.crash === null ? 'stopped' : 'crashed');
      attempt(() => this.inspect(0));
    } else if (['returned', 'refused', 'crashed'].includes(event.type)) {
      this.enter('off');
    }
  }

  private async resume(step: Step): Promise<void> {
    if (this.state !== 'stopped') return;
    this.enter('running');
    setStatus('Running');
    await this.core.call('resume', step).catch((error: unknown) => {
      this.enter('stopped');
      throw error;
    });
  }

  private async inspect(selected: number): Promise<void> {
    const found = await this.core.call('inspect', selected);
    const titles = found.frames.map(({ name, place }) => (place ? `${name} at ${place.file}:${place.line}` : name));
    const hadFocus = calls.contains(document.activeElement);
    const buttons = titles.map((title, number) => {
      const onclick = () => {
        attempt(() => this.inspect(number));
      };
      return element('button', { ariaCurrent: String(number === selected), onclick }, title);
    });
    calls.replaceChildren(...buttons.map((button) => element('li', {}, button)));
    if (hadFocus) buttons[selected]?.focus();
    variables.replaceChildren(...[...found.arguments, ...found.locals, ...found.globals].map(row));
    const place = found.frames[selected]?.place;
    if (place && this.workbench.reveal(place)) this.workbench.editor.markStop(place.line);
    if (this.state === 'stopped') setStatus(titles[0] ? `Paused in ${titles[0]}` : 'Paused');
  }
}
