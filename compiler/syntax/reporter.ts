import type { Diagnostic, Related } from './diagnostic.js';
import { Refusal } from './limits.js';
import { NOWHERE, type Span } from './span.js';

const MOST_REPORTS = 50;

/** Collects diagnostics, one for each place: a fault in the body of a `for` is met on every turn. */
export class Reporter {
  /** Counts repeats too, so a caller can tell whether the piece it has just read was sound. */
  faults = 0;
  private readonly found = { error: new Map<unknown, Diagnostic>(), warning: new Map<unknown, Diagnostic>() };

  error(span: Span, message: string, hint?: string, related?: readonly Related[]): void {
    this.faults++;
    this.add('error', span, message, hint, related);
    if (this.found.error.size >= MOST_REPORTS) {
      throw new Refusal({ severity: 'error', message: `stopped after ${MOST_REPORTS} errors`, span: NOWHERE });
    }
  }

  warn(span: Span, message: string, hint?: string, related?: readonly Related[]): void {
    if (this.found.warning.size < MOST_REPORTS) this.add('warning', span, message, hint, related);
  }

  hasErrorAt({ start }: Span): boolean {
    return this.found.error.has(start);
  }

  /** In source order. */
  diagnostics(): Diagnostic[] {
    return [...this.found.error.values(), ...this.found.warning.values()].sort((a, b) => a.span.start - b.span.start);
  }

  private add(
    severity: Diagnostic['severity'],
    span: Span,
    message: string,
    hint?: string,
    related?: readonly Related[],
  ) {
    const place = span.line > 0 ? span.start : message;
    if (this.found[severity].has(place)) return;
    const { start, end, line, column } = span;
    this.found[severity].set(place, {
      severity,
      message,
      span: { start, end, line, column },
      ...(hint ? { hint } : {}),
      ...(related?.length ? { related } : {}),
    });
  }
}
