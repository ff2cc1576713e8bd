/** The loudspeaker. A browser lets it start only after a key or a click. */
export class Sound {
  private node: AudioWorkletNode | undefined;

  constructor(private readonly worklet: string) {}

  /** Gives the sample rate. */
  async start(): Promise<number> {
    if (!isSecureContext) throw new Error('the page must come over HTTPS or from localhost');
    const context = new AudioContext({ latencyHint: 'interactive' });
    await context.audioWorklet.addModule(this.worklet);
    this.node = new AudioWorkletNode(context, 'speaker', { numberOfInputs: 0, outputChannelCount: [2] });
    this.node.connect(context.destination);
    for (const gesture of ['keydown', 'click']) addEventListener(gesture, () => void context.resume(), true);
    return context.sampleRate;
  }

  play(samples: Int16Array<ArrayBuffer>): void {
    if (samples.length > 0) this.node?.port.postMessage(samples, [samples.buffer]);
  }
}
