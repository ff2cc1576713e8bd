import type { Bytes } from '../core/types';

export class TooLarge extends Error {
  constructor(limit: number) {
    super(`it is larger than the limit of ${limit >> 20} MB`);
  }
}

/** Reads a stream, but gives up as soon as it passes `limit`. */
export async function readAtMost(stream: ReadableStream<Bytes>, limit: number): Promise<Bytes> {
  const reader = stream.getReader();
  const parts: Bytes[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    length += next.value.length;
    if (length > limit) {
      await reader.cancel();
      throw new TooLarge(limit);
    }
    parts.push(next.value);
  }
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}

/** As base64, of gzip, whose checksum shows up any damage. */
export async function pack(contents: Bytes | string): Promise<string> {
  const stream = new Blob([contents]).stream().pipeThrough(new CompressionStream('gzip'));
  const bytes = await readAtMost(stream, Infinity);
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export async function unpack(packed: string, limit = Infinity): Promise<Bytes> {
  const binary = atob(packed);
  const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
  return await readAtMost(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')), limit);
}
