// The script of a downloaded HTML file, which boots the disk that it carries.

import { Core } from '../core/client';
import { messageOf } from '../core/types';
import type { MachineName } from '../core/types';
import { MachineView } from '../machine/view';
import { byId } from '../ui/dom';
import { unpack } from './bytes';

/** All but the machine's name are packed. */
export interface Payload {
  machine: MachineName;
  disk: string;
  wasm: string;
  worker: string;
  worklet: string;
}

const message = byId('message', 'p');

function complain(problem: unknown): void {
  message.textContent = messageOf(problem);
}

async function play(payload: Payload): Promise<void> {
  const worker = URL.createObjectURL(new Blob([await unpack(payload.worker)], { type: 'text/javascript' }));
  // A page opened from a file may not load a worklet from a blob.
  const source = new TextDecoder().decode(await unpack(payload.worklet));
  const worklet = `data:text/javascript,${encodeURIComponent(source)}`;
  const core = new Core(worker, WebAssembly.compile(await unpack(payload.wasm)));
  const view = new MachineView(byId('machine', 'main'), core, worklet, complain);
  const disks = [{ key: 'program', name: 'program.po', bytes: await unpack(payload.disk) }];
  const start = async () => {
    await core.call('start', { machine: payload.machine, plasma: null, native: false, files: [], disks });
    view.focus();
  };
  byId('restart', 'button').onclick = () => void start().catch(complain);
  await start();
}

play(JSON.parse(byId('payload', 'script').text) as Payload).catch(complain);
