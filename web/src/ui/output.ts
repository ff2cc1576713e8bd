// What the guest has printed, and how its program ended.

import type { MachineEvent } from '../core/types';
import { byId } from './dom';

const MOST_KEPT = 20_000;
const log = byId('output', 'pre');
const status = byId('status', 'p');
const printed = log.appendChild(new Text());

export function setStatus(text: string, isBad = false): void {
  status.textContent = text;
  status.classList.toggle('bad', isBad);
}

export function clearOutput(): void {
  printed.data = '';
}

export function print(text: string): void {
  printed.appendData(text.slice(-MOST_KEPT));
  if (printed.length > 2 * MOST_KEPT) printed.deleteData(0, printed.length - MOST_KEPT);
  log.scrollTop = log.scrollHeight;
}

/** Shows a failure in place of the output, from its top. */
export function showFailure(summary: string, details: string): void {
  printed.data = `${details.slice(0, MOST_KEPT)}\n\n`;
  log.scrollTop = 0;
  setStatus(summary, true);
}

export function report(event: MachineEvent): void {
  const fail = (summary: string, details: string) => {
    print(`\n${details}\n`);
    setStatus(summary, true);
  };
  if (event.type === 'returned') {
    const time = event.cycles === null ? '' : ` after ${event.cycles.toLocaleString('en')} cycles`;
    setStatus(`Returned ${event.result}${time}`, event.result < 0);
  } else if (event.type === 'refused') {
    fail('The program did not start', event.text);
  } else if (event.type === 'crashed') {
    fail('The guest crashed', event.text);
  } else if (event.type === 'stopped' && event.crash !== null) {
    fail('The guest crashed', event.crash);
  }
}
