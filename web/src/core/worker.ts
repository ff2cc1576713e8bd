// The core behind a message port. One such worker runs the machine, and another serves the editor.

import init, * as wasm from '../../generated/plasmabox';
import { prepare, Runner } from './runner';
import { messageOf } from './types';
import type { Bytes, Controls, Disk, Identity, Inspection, Launch, NamedBytes } from './types';
import type { MachineName, Place, SourceFile, Speed, Step, Variable } from './types';

export interface Settings {
  speed: Speed;
  monitor: string;
  /** Absent while the sound is off. */
  sampleRate: number | undefined;
}

let current: Runner | undefined;
let server: wasm.LanguageServer | undefined;
let settings: Settings | undefined;

function runner(): Runner {
  if (!current) throw new Error('The machine is off.');
  return current;
}

const emulator = () => runner().emulator;

function configure(chosen: Settings | undefined): void {
  settings = chosen;
  if (!current || !chosen) return;
  current.speed = chosen.speed;
  current.emulator.set_monitor(chosen.monitor);
  current.emulator.set_sample_rate(chosen.sampleRate);
}

const api = {
  async load(module: WebAssembly.Module) {
    await init({ module_or_path: module });
  },
  configure,

  /** Pauses the machine before another takes its place, and gives what it has yet to save. */
  hold(): Disk[] {
    if (!current) return [];
    current.isPaused = true;
    return current.changedDisks(true);
  },
  release() {
    if (current) current.isPaused = false;
  },
  /** If this fails, the machine that was running is left as it was. */
  start(launch: Launch) {
    const next = new Runner(launch);
    current?.close();
    current = next;
    configure(settings);
  },
  frame: (elapsedMs: number, controls: Controls) => current?.frame(elapsedMs, controls),
  changedDisks: () => current?.changedDisks(true) ?? [],

  press(code: number) {
    current?.emulator.press(code);
  },
  pressEditingKey(name: string) {
    current?.emulator.press_editing_key(name);
  },
  paste(text: string) {
    current?.emulator.paste(text);
  },
  reset() {
    emulator().reset();
  },
  insert(drive: number, disk: Disk) {
    runner().insert(drive, disk);
  },
  snapshot: () => emulator().snapshot() as Bytes,
  restore(bytes: Bytes) {
    emulator().restore(bytes);
    return emulator().model() as MachineName;
  },

  setBreakpoints(places: Place[]) {
    runner().setBreakpoints(places);
  },
  resume(step: Step) {
    emulator().resume(step);
  },
  pause() {
    emulator().pause();
  },
  inspect: (frame: number) => JSON.parse(emulator().inspect(frame)) as Inspection,
  evaluate: (expression: string) => JSON.parse(emulator().evaluate(expression)) as Variable,

  identify: ({ name, bytes }: NamedBytes) => JSON.parse(wasm.identify(name, bytes)) as Identity,
  ship(launch: Launch, name: string, blocks: number) {
    const prepared = prepare(launch);
    try {
      return prepared.ship(name, blocks) as Bytes;
    } finally {
      prepared.free();
    }
  },

  serve(files: SourceFile[]) {
    server?.free();
    server = new wasm.LanguageServer(
      files.map(({ name }) => name),
      files.map(({ text }) => text),
    );
  },
  lsp: (message: object) => JSON.parse(server?.handle(JSON.stringify(message)) ?? '[]') as unknown[],
};

export type Api = typeof api;

export interface Call {
  id: number;
  method: keyof Api;
  args: unknown[];
}

/** After a fatal error the core's memory cannot be trusted. */
export type Answer = { id: number; value: unknown } | { id: number; error: string; isFatal: boolean };

async function answer({ id, method, args }: Call): Promise<Answer> {
  try {
    return { id, value: await (api[method] as (...args: unknown[]) => unknown)(...args) };
  } catch (cause) {
    const error = messageOf(cause);
    const isTrap = cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError;
    return { id, error, isFatal: isTrap || error.startsWith('internal error') };
  }
}

let queue = Promise.resolve();
self.onmessage = ({ data }: MessageEvent<Call>) => {
  queue = queue.then(async () => {
    self.postMessage(await answer(data));
  });
};
