import type { Answer, Api, Call } from './worker';

interface Pending {
  resolve: (value: unknown) => void;
  reject: (error: Error) => void;
}

/** Calls a worker's core, in order. A worker that has failed gives way to a new one. */
export class Core {
  /** Told when the core has lost all that it held. */
  onRestart: () => void = () => undefined;
  private worker: Worker | undefined;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  constructor(
    private readonly script: string,
    private readonly module: Promise<WebAssembly.Module>,
  ) {}

  async call<M extends keyof Api>(method: M, ...args: Parameters<Api[M]>): Promise<Awaited<ReturnType<Api[M]>>> {
    const module = await this.module;
    const worker = (this.worker ??= this.spawn(module));
    const id = ++this.lastId;
    const value = await new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject });
      worker.postMessage({ id, method, args } satisfies Call);
    });
    return value as Awaited<ReturnType<Api[M]>>;
  }

  private spawn(module: WebAssembly.Module): Worker {
    const worker = new Worker(this.script);
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      if ('value' in data) this.pending.get(data.id)?.resolve(data.value);
      else if (data.isFatal) this.fail(data.error);
      else this.pending.get(data.id)?.reject(new Error(data.error));
      this.pending.delete(data.id);
    };
    worker.onerror = (event) => {
      this.fail(event.message || 'its script could not be loaded');
    };
    worker.postMessage({ id: 0, method: 'load', args: [module] } satisfies Call);
    return worker;
  }

  private fail(cause: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.pending.values()) reject(new Error(`Plasmabox has stopped: ${cause}`));
    this.pending.clear();
    this.onRestart();
  }
}
