import { plural } from '../../compiler/syntax/plural.js';
import { complain } from '../terminal.js';

const MAX_SHOWN = 20;

export interface Warnings {
  warn(line: number, message: string, hint?: string): void;
  note(line: number, message: string): void;
  /** Sums up those that were not shown. */
  close(): void;
}

/** Warnings about the lines of a trace, which may have millions. The last is always shown: a log is cut off at its end. */
export function createWarnings(file: string): Warnings {
  let count = 0;
  let last: Parameters<typeof complain> | undefined;
  function add(severity: 'warning' | 'note', line: number, message: string, hint?: string): void {
    last = [severity, { place: `${file}:${line}`, message, hint }];
    if (++count <= MAX_SHOWN) complain(...last);
  }
  return {
    warn: (line, message, hint) => add('warning', line, message, hint),
    note: (line, message) => add('note', line, message),
    close() {
      const hidden = count - MAX_SHOWN - 1;
      if (hidden > 0) complain('warning', { place: file, message: `${plural(hidden, 'more warning')} left out` });
      if (last && hidden >= 0) complain(...last);
    },
  };
}
