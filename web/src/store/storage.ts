/** Why the browser would not store something. */
export function whyNotStored(error: unknown): string {
  const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
  return isFull ? "the browser's storage is full" : 'the browser does not let this page store anything';
}

/** A key that no other tab will think of. */
export function newKey(): string {
  return [Date.now(), ...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join('-');
}
