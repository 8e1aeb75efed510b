import { describeProblem } from '../workers/calls.js';
import { byId } from './dom.js';
import { Stopped } from './remote.js';

let tasks = 0;

export const isBusy = (): boolean => tasks > 0;

export function say(text: string, kind: 'plain' | 'busy' | 'error' = 'plain'): void {
  Object.assign(byId('status'), { textContent: text, className: kind });
}

export function complain(error: unknown): void {
  if (!(error instanceof Stopped)) say(describeProblem(error), 'error');
}

function count(change: number): void {
  tasks += change;
  byId<HTMLButtonElement>('stop').disabled = !isBusy();
}

/** Says what is being done, and offers to stop it, until it ends. */
export function perform(doing: string, work: () => Promise<void>): void {
  say(`${doing}…`, 'busy');
  count(1);
  work()
    .then(() => tasks === 1 && say(''), complain)
    .finally(() => count(-1));
}
