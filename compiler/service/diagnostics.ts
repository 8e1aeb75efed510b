import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Span } from '../syntax/span.js';
import type { Extent } from './source.js';

/** Where an editor shows a diagnostic. One from an imported file is shown at the call or the `import` that led there. */
export function extentOf({ span, related = [] }: Diagnostic): Extent {
  const { start, end } = span.file ? (related.find((each) => !each.span.file)?.span ?? importOf(span)) : span;
  return { start, end };
}

const importOf = (span: Span): Span => (span.file ? importOf(span.file.importedAt) : span);

/** The message and the hint, as plain text. */
export function textOf({ message, hint, span }: Diagnostic): string {
  const place = span.file ? `${span.file.path.split('/').at(-1)}:${span.line}: ` : '';
  return `${place}${message}${hint ? `\nhint: ${hint}` : ''}`;
}
