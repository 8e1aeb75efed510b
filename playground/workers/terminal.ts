// Stands in for cli/terminal.ts: the warnings go to the page.
import type * as terminal from '../../cli/terminal.js';
import { describeProblem } from './calls.js';

export { quote } from '../../cli/terminal.js';

const notices: string[] = [];

export const complain: typeof terminal.complain = (_severity, problem) => void notices.push(describeProblem(problem));

/** All since the last call. */
export const takeNotices = (): string[] => notices.splice(0);
