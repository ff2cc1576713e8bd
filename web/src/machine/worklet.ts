// Plays the machine's samples, which arrive a frame at a time.

declare const sampleRate: number;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: typeof AudioWorkletProcessor): void;

/** In stereo samples: what is gathered before playing, and the most that may wait. */
const LEAD = Math.round(sampleRate * 0.05);
const CAPACITY = 4 * LEAD;
/** A gap fades out, since a jump to zero would click. */
const DECAY = 0.995;

class Speaker extends AudioWorkletProcessor {
  private readonly ring = new Int16Array(2 * CAPACITY);
  private readonly levels = [0, 0];
  private written = 0;
  private played = 0;
  private isPlaying = false;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<Int16Array>) => {
      for (const sample of data) this.ring[this.written++ % this.ring.length] = sample;
      if (this.written - this.played > this.ring.length) this.played = this.written - 2 * LEAD;
      this.isPlaying ||= this.written - this.played >= 2 * LEAD;
    };
  }

  process(_: Float32Array[][], [channels = []]: Float32Array[][]): boolean {
    const length = channels[0]?.length ?? 0;
    for (let at = 0; at < length; at++) {
      this.isPlaying &&= this.played < this.written;
      for (let side = 0; side < 2; side++) {
        const level = this.isPlaying
          ? (this.ring[this.played++ % this.ring.length] ?? 0) / 0x8000
          : (this.levels[side] ?? 0) * DECAY;
        this.levels[side] = level;
        const channel = channels[side];
        if (channel) channel[at] = level;
      }
    }
    return true;
  }
}

registerProcessor('speaker', Speaker);

export {};
