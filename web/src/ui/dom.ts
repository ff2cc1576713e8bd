// Strings become text nodes here, and nothing on the page is ever parsed as HTML.

import type { Bytes } from '../core/types';

type Tags = HTMLElementTagNameMap;

export function element<T extends keyof Tags>(
  tag: T,
  properties: Partial<Omit<Tags[T], 'innerHTML' | 'outerHTML'>> = {},
  ...children: (Node | string)[]
): Tags[T] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function byId<T extends keyof Tags>(id: string, tag: T): Tags[T] {
  const found = document.querySelector<Tags[T]>(`${tag}#${id}`);
  if (!found) throw new Error(`the page has no ${tag} called ${id}`);
  return found;
}

export function download(name: string, contents: Bytes | string | Blob): void {
  const href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
