// A link holds a whole project in its fragment, which the browser sends to no server.

import { messageOf } from '../core/types';
import { decodeProject, encodeProject, LARGEST_PROJECT } from '../store/project';
import type { Project } from '../store/project';
import { pack, TooLarge, unpack } from './bytes';

const MARK = '#code=';

export async function linkTo(project: Project): Promise<string> {
  const encoded = new TextEncoder().encode(encodeProject(project));
  if (encoded.length > LARGEST_PROJECT) throw new Error('The project is too large for a link: the limit is 1 MB.');
  const packed = (await pack(encoded)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return location.origin + location.pathname + MARK + packed;
}

export function isLink(fragment: string): boolean {
  return fragment.startsWith(MARK);
}

export async function projectIn(fragment: string): Promise<Project> {
  try {
    if (fragment.length > 2 * LARGEST_PROJECT) throw new TooLarge(LARGEST_PROJECT);
    const packed = fragment.slice(MARK.length).replaceAll('-', '+').replaceAll('_', '/');
    const bytes = await unpack(packed, LARGEST_PROJECT).catch((cause: unknown) => {
      throw cause instanceof TooLarge ? cause : new Error('it is damaged, or cut short');
    });
    return decodeProject(new TextDecoder().decode(bytes));
  } catch (cause) {
    throw new Error(`This link cannot be opened: ${messageOf(cause)}.`, { cause });
  }
}
