// What crosses between the page and its workers. `src/playground` writes the JSON ones.

export type Bytes = Uint8Array<ArrayBuffer>;

export const MACHINES = {
  apple1: 'Apple 1',
  apple2: 'Apple II',
  apple2p: 'Apple II Plus',
  apple2e: 'Apple IIe',
  apple2ee: 'Enhanced Apple IIe',
  apple3: 'Apple ///',
};
export type MachineName = keyof typeof MACHINES;

export function isMachineName(name: unknown): name is MachineName {
  return typeof name === 'string' && Object.hasOwn(MACHINES, name);
}

export const FRAME_WIDTH = 567;
export const FRAME_HEIGHT = 192;

/** A multiple of the real machine's speed. */
export type Speed = number | 'max';
export type Step = 'continue' | 'into' | 'over' | 'out';

export interface SourceFile {
  name: string;
  text: string;
}

export interface NamedBytes {
  name: string;
  bytes: Bytes;
}

/** An image, and the key that its changes are stored under. */
export interface Disk extends NamedBytes {
  key: string;
}

export interface Target {
  machine: MachineName;
  /** `null` leaves the dialect to the source. */
  plasma: 1 | 2 | null;
  native: boolean;
}

export interface Place {
  file: string;
  line: number;
}

export interface Launch extends Target {
  files: NamedBytes[];
  /** The file to run. */
  main?: string;
  disks: Disk[];
  /** Without bytes it is new. */
  work?: Omit<Disk, 'bytes'> & { bytes?: Bytes };
  /** Present to run under the debugger. */
  breakpoints?: Place[];
}

export interface Controls {
  paddles: number[];
  buttons: boolean[];
  isKeyHeld: boolean;
  pointer: { x: number; y: number; down: boolean };
}

export type MachineEvent =
  | { type: 'output' | 'notice' | 'crashed' | 'refused'; text: string }
  | { type: 'returned'; result: number; cycles: number | null }
  | { type: 'stopped'; crash: string | null };

export interface Frame {
  /** RGBA, if the picture has changed. */
  pixels: Bytes | undefined;
  samples: Int16Array<ArrayBuffer>;
  text: string;
  /** Those run since the last frame. */
  cycles: number;
  events: MachineEvent[];
  changed: Disk[];
}

export interface Variable {
  name: string;
  value: string;
}

export interface Inspection {
  frames: { name: string; place: Place | null }[];
  arguments: Variable[];
  locals: Variable[];
  globals: Variable[];
}

export type Identity =
  | { kind: 'source'; text: string }
  | { kind: 'module' | 'snapshot' | 'disk' }
  | { kind: 'other'; description: string };

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
