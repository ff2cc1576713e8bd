import { messageOf } from '../core/types';
import { byId, element } from './dom';

const LONGEST = 600;
const MOST_SHOWN = 3;
const NOTICE_MS = 5000;
const list = byId('messages', 'div');

function show(message: string, className: string): HTMLElement {
  const text = message.length > LONGEST ? `${message.slice(0, LONGEST)}…` : message;
  const shown = [...list.children].find((child) => child.firstChild?.textContent === text);
  if (shown instanceof HTMLElement) return shown;
  const close = element('button', { ariaLabel: 'Dismiss' }, '×');
  const box = element('div', { className }, element('p', {}, text), close);
  close.onclick = () => {
    box.remove();
  };
  if (list.children.length === MOST_SHOWN) list.firstElementChild?.remove();
  list.append(box);
  return box;
}

/** Stays until it is dismissed. */
export function complain(problem: unknown): void {
  show(messageOf(problem), 'problem');
}

export function tell(message: string): void {
  const box = show(message, 'notice');
  setTimeout(() => {
    box.remove();
  }, NOTICE_MS);
}

/** Does something for the user, who hears of any failure. */
export function attempt(action: () => unknown): void {
  (async () => await action())().catch(complain);
}

export function onClick(id: string, action: () => unknown): void {
  byId(id, 'button').onclick = () => {
    attempt(action);
  };
}
