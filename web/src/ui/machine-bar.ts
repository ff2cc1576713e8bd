// The controls below the screen.

import type { Core } from '../core/client';
import type { Bytes, Frame, Speed } from '../core/types';
import type { MachineView } from '../machine/view';
import { byId, download, element } from './dom';
import { onClick, tell } from './messages';
import type { Session } from './session';

const METER_MS = 1000;

export function bindMachineBar(core: Core, view: MachineView, session: Session, firstSpeed: Speed): void {
  const speed = byId('speed', 'select');
  if (![...speed.options].some(({ value }) => value === String(firstSpeed))) {
    speed.append(element('option', { value: String(firstSpeed) }, `${firstSpeed}×`));
  }
  speed.value = String(firstSpeed);
  const follow = (id: string, apply: (value: string) => void) => {
    const select = byId(id, 'select');
    select.onchange = () => {
      apply(select.value);
    };
    apply(select.value);
  };
  follow('speed', (value) => {
    view.configure({ speed: value === 'max' ? value : Number(value) });
  });
  follow('monitor', (monitor) => {
    view.configure({ monitor });
  });
  follow('joystick', (source) => {
    view.setJoystick(source);
  });
  const sound = byId('sound', 'input');
  sound.onchange = () => {
    view.mute(!sound.checked);
  };

  onClick('reset', async () => {
    await session.reset();
    view.focus();
  });
  onClick('restart', async () => {
    await session.boot();
    view.focus();
  });
  onClick('full-screen', async () => {
    await view.canvas.parentElement?.requestFullscreen();
    view.focus();
  });

  let snapshot: Bytes | undefined;
  onClick('take-snapshot', async () => {
    snapshot = await core.call('snapshot');
    tell('The snapshot lasts until this tab is closed.');
  });
  onClick('restore-snapshot', async () => {
    if (!snapshot) throw new Error('No snapshot has been taken in this tab. To restore a file, open it.');
    await session.restore(snapshot);
  });
  onClick('download-snapshot', async () => {
    download('plasmabox.state', await core.call('snapshot'));
  });
}

/** Shows the emulated clock rate and the frames a second. */
export class Meter {
  private readonly shown = byId('meter', 'span');
  private since = performance.now();
  private cycles = 0;
  private frames = 0;

  count({ cycles }: Frame): void {
    this.cycles += cycles;
    this.frames++;
    const elapsed = performance.now() - this.since;
    if (elapsed < METER_MS) return;
    const [megahertz, rate] = [this.cycles / elapsed / 1000, (this.frames * 1000) / elapsed];
    this.shown.textContent = `${megahertz.toFixed(2)} MHz · ${rate.toFixed(0)} fps`;
    [this.since, this.cycles, this.frames] = [this.since + elapsed, 0, 0];
  }
}
