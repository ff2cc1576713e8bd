// Keeps a machine's time. It lives in a worker, so no guest can hold up the page.

import * as wasm from '../../generated/plasmabox';
import type { Bytes, Controls, Disk, Frame, Launch, MachineEvent, Place, Speed } from './types';

const CYCLES_PER_MS = 1020.484;
/** Time lost beyond this is not made up. */
const LONGEST_FRAME_MS = 100;
/** Flat out, messages are looked at this often. */
const BURST_MS = 4;
const SLICE_CYCLES = 50_000;
/** With no frame asked for in this long, the page is hidden, and the machine rests. */
const UNWATCHED_MS = 1000;
const SYNC_MS = 250;
const AUDIBLE = { slowest: 0.25, fastest: 4 };

export function prepare({ machine, plasma, native, main, files, disks, work }: Launch): wasm.Launch {
  const now = new Date();
  const date = [now.getFullYear(), now.getMonth() + 1, now.getDate()];
  const time = [...date, now.getHours(), now.getMinutes(), now.getSeconds()];
  const launch = new wasm.Launch(JSON.stringify({ machine, plasma, native, main, time }));
  for (const { name, bytes } of files) launch.add_file(name, bytes);
  for (const { name, bytes } of disks) launch.add_disk(name, bytes);
  if (work?.bytes) launch.set_work(work.bytes);
  return launch;
}

export class Runner {
  readonly emulator: wasm.Emulator;
  speed: Speed = 1;
  isPaused = false;
  /** Each disk by its index in the emulator, where `/WORK` has none. */
  private readonly disks = new Map<number | undefined, Omit<Disk, 'bytes'>>();
  /** A message to oneself comes sooner than any timer. */
  private readonly wake = new MessageChannel();
  private isBursting = false;
  private lastFrame = performance.now();
  private lastSync = 0;
  private cyclesOwed = 0;
  private cyclesRun = 0;

  constructor(launch: Launch) {
    this.emulator = new wasm.Emulator(prepare(launch));
    launch.disks.forEach(({ key, name }, index) => this.disks.set(index, { key, name }));
    if (launch.work) this.disks.set(undefined, { key: launch.work.key, name: launch.work.name });
    if (launch.breakpoints) {
      this.emulator.debug();
      this.setBreakpoints(launch.breakpoints);
      this.emulator.resume(launch.breakpoints.length > 0 ? 'continue' : 'into');
    }
    this.wake.port1.onmessage = () => {
      this.burst();
    };
  }

  close(): void {
    this.wake.port1.onmessage = null;
    this.wake.port1.close();
    this.emulator.free();
  }

  setBreakpoints(places: Place[]): void {
    this.emulator.clear_breakpoints();
    for (const { file, line } of places) this.emulator.set_breakpoint(file, line);
  }

  insert(drive: number, { key, name, bytes }: Disk): void {
    this.disks.set(this.emulator.insert(drive, name, bytes), { key, name });
  }

  /** Runs the time that has passed since the last frame. */
  frame(elapsedMs: number, { paddles, buttons, isKeyHeld, pointer }: Controls): Frame {
    const { emulator } = this;
    this.lastFrame = performance.now();
    emulator.set_controls(Uint8Array.from(paddles), Uint8Array.from(buttons, Number), isKeyHeld);
    emulator.set_pointer(pointer.x, pointer.y, pointer.down);
    emulator.follow_beam(!this.isStopped() && !this.isFlatOut());
    if (this.isFlatOut()) {
      if (!this.isBursting) this.burst();
    } else if (!this.isStopped()) {
      this.runSteadily(elapsedMs);
    }
    const isSyncDue = emulator.is_waiting() || this.lastFrame - this.lastSync > SYNC_MS;
    const cycles = this.cyclesRun;
    this.cyclesRun = 0;
    return {
      changed: isSyncDue ? this.changedDisks(false) : [],
      pixels: emulator.render() as Bytes | undefined,
      samples: emulator.take_samples() as Int16Array<ArrayBuffer>,
      text: emulator.text(),
      cycles,
      events: JSON.parse(emulator.take_events()) as MachineEvent[],
    };
  }

  changedDisks(isLastChance: boolean): Disk[] {
    this.lastSync = performance.now();
    this.emulator.sync(isLastChance);
    return [...this.disks].flatMap(([index, disk]) => {
      const bytes = this.emulator.changed_disk(index) as Bytes | undefined;
      return bytes ? [{ ...disk, bytes }] : [];
    });
  }

  private isStopped(): boolean {
    return this.isPaused || this.emulator.is_held();
  }

  private isFlatOut(): boolean {
    if (this.isStopped()) return false;
    return this.emulator.should_fast_forward() || (this.speed === 'max' && !this.emulator.is_waiting());
  }

  private runSteadily(elapsedMs: number): void {
    const speed = this.speed === 'max' ? 1 : this.speed;
    const isAudible = speed >= AUDIBLE.slowest && speed <= AUDIBLE.fastest;
    const deadline = this.lastFrame + LONGEST_FRAME_MS;
    this.cyclesOwed += Math.min(elapsedMs, LONGEST_FRAME_MS) * CYCLES_PER_MS * speed;
    while (this.cyclesOwed >= 1 && performance.now() < deadline) {
      const ran = this.emulator.run(Math.min(this.cyclesOwed, SLICE_CYCLES), isAudible ? speed : undefined);
      if (ran === 0) break;
      this.cyclesOwed -= ran;
      this.cyclesRun += ran;
    }
    this.cyclesOwed = Math.min(this.cyclesOwed, 1);
  }

  private burst(): void {
    const start = performance.now();
    while (this.isFlatOut() && performance.now() - start < BURST_MS) {
      this.cyclesRun += this.emulator.run(SLICE_CYCLES);
    }
    this.isBursting = this.isFlatOut() && start - this.lastFrame < UNWATCHED_MS;
    if (this.isBursting) this.wake.port2.postMessage(null);
  }
}
