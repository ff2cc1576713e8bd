// Puts the page together.

import wasmUrl from '../generated/plasmabox_bg.wasm?url';
import { Core } from './core/client';
import workerUrl from './core/worker?worker&url';
import { MachineView } from './machine/view';
import workletUrl from './machine/worklet?worker&url';
import { DiskStore } from './store/disks';
import { bindDiskList } from './ui/disk-list';
import { byId } from './ui/dom';
import { bindMachineBar, Meter } from './ui/machine-bar';
import { attempt, complain, onClick } from './ui/messages';
import { Opener, optionsIn, readFile } from './ui/opening';
import { Session } from './ui/session';
import { bindSharing } from './ui/sharing';
import { Workbench } from './ui/workbench';

async function compileCore(): Promise<WebAssembly.Module> {
  const response = await fetch(wasmUrl);
  if (!response.ok) throw new Error(`The emulator could not be loaded: error ${response.status}.`);
  // Streaming needs a server that knows the type.
  return response.headers.get('content-type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

const module = compileCore();
const machine = new Core(workerUrl, module);
const tools = new Core(workerUrl, module);
const view = new MachineView(byId('display', 'div'), machine, workletUrl, complain);
const disks = new DiskStore(complain);
const workbench = new Workbench(tools);
const session = new Session(machine, view, workbench, disks);
const opener = new Opener(tools, workbench, session);
const meter = new Meter();
const options = optionsIn(new URLSearchParams(location.search));

view.onFrame = (frame) => {
  session.hear(frame);
  meter.count(frame);
};
workbench.onTarget = () => {
  attempt(() => session.boot());
};
bindMachineBar(machine, view, session, options.speed);
bindDiskList(machine, session, disks);
bindSharing(tools, workbench, session);

async function run(mode: 'run' | 'debug'): Promise<void> {
  if (!(await session.run(mode)) || mode === 'debug') return;
  view.canvas.scrollIntoView({ block: 'nearest' });
  // On a phone the focus would bring up the keyboard, over the picture.
  if (matchMedia('(pointer: coarse)').matches) return;
  view.focus();
}

function open(files: FileList | null | undefined): void {
  const chosen = [...(files ?? [])];
  attempt(async () => {
    if (await opener.open(await Promise.all(chosen.map(readFile)))) view.focus();
  });
}

onClick('run', () => run('run'));
onClick('debug', () => run('debug'));
onClick('show-help', () => {
  byId('help', 'dialog').showModal();
});

const chooser = byId('chooser', 'input');
onClick('open', () => {
  chooser.click();
});
chooser.onchange = () => {
  open(chooser.files);
  chooser.value = '';
};

// These are caught on the way down, before the editor can take them.
for (const type of ['dragover', 'drop'] as const) {
  const take = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    if (type === 'drop') open(event.dataTransfer.files);
  };
  addEventListener(type, take, true);
}
function takeShortcut(event: KeyboardEvent): void {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) {
    attempt(() => run(event.shiftKey ? 'debug' : 'run'));
  } else if (event.key === 'F2') {
    if (byId('editor', 'div').contains(document.activeElement)) view.focus();
    else workbench.editor.focus();
  } else {
    return;
  }
  event.preventDefault();
  event.stopPropagation();
}
addEventListener('keydown', takeShortcut, true);

for (const menu of document.querySelectorAll<HTMLElement>('[popover]')) {
  const opener = document.querySelector(`[popovertarget="${menu.id}"]`);
  menu.addEventListener('beforetoggle', () => {
    const { right, bottom } = opener?.getBoundingClientRect() ?? new DOMRect();
    menu.style.setProperty('--right', `${right}px`);
    menu.style.setProperty('--top', `${bottom}px`);
  });
  const close = ({ target }: Event) => {
    if (target instanceof HTMLButtonElement) menu.hidePopover();
  };
  menu.addEventListener('click', close, true);
}

addEventListener('beforeunload', (event) => {
  if (workbench.hasUnsaved || disks.hasUnsaved) event.preventDefault();
});
addEventListener('hashchange', () => {
  if (location.hash) attempt(() => opener.openAddress({}));
});

attempt(async () => {
  workbench.setTarget(options.target);
  const hasStarted = await opener.openAddress(options.target).catch(complain);
  if (!hasStarted) await session.bootQuietly();
  if (document.activeElement === document.body && !matchMedia('(pointer: coarse)').matches) view.focus();
});
