import stringWidth from 'string-width';
import type { Span } from './span.js';

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** Its `line` is 0 when the fault lies in an option, or in the file as a whole. */
  readonly span: Span;
  /** How to put it right. */
  readonly hint?: string;
  /** Other places that matter, such as the call that led here. */
  readonly related?: readonly Related[];
}

export interface Related {
  readonly message: string;
  readonly span: Span;
}

type Paint = (style: keyof typeof STYLES, text: string) => string;

const STYLES = { error: '1;31', warning: '1;33', note: '1;36', hint: '1;32', bold: '1', faint: '2' } as const;
/** A generated line can run to megabytes, so only this much is shown on each side of the caret. */
const CONTEXT = 100;

/** `FILE:LINE:COLUMN: error: ...`, the source line, a caret and the fix. There is no final newline. */
export function formatDiagnostic(
  diagnostic: Diagnostic,
  source: string,
  file: string,
  options: { readonly color?: boolean } = {},
): string {
  const paint: Paint = (style, text) => (options.color ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text);
  const entry = (label: 'error' | 'warning' | 'note', { message, span }: Related): string[] => {
    const place =
      span.line > 0 ? `${printable(span.file?.path ?? '') || file}:${span.line}:${span.column}:` : `${file}:`;
    const heading = `${paint('bold', place)} ${paint(label, `${label}:`)} ${printable(message)}`;
    return span.line > 0 ? [heading, ...excerpt(span.file?.text ?? source, span, label, paint)] : [heading];
  };
  return [
    ...entry(diagnostic.severity, diagnostic),
    ...(diagnostic.hint ? [`  ${paint('hint', 'hint:')} ${printable(diagnostic.hint)}`] : []),
    ...(diagnostic.related ?? []).flatMap((related) => entry('note', related)),
  ].join('\n');
}

function excerpt(source: string, span: Span, label: keyof typeof STYLES, paint: Paint): string[] {
  const shown = Math.min(span.column - 1, CONTEXT);
  const before = (shown < span.column - 1 ? '...' : '') + source.slice(span.start - shown, span.start);
  const [rest = ''] = source.slice(span.start, span.start + CONTEXT + 1).split(/[\r\n]/, 1);
  const after = rest.length > CONTEXT ? `${rest.slice(0, CONTEXT)}...` : rest;
  const width = (text: string): number => stringWidth(printable(text));
  const carets = '^'.repeat(Math.max(1, width(after.slice(0, span.end - span.start))));
  const number = String(span.line).padStart(4);
  return [
    `${paint('faint', `${number} |`)} ${printable(before + after)}`.trimEnd(),
    `${paint('faint', `${' '.repeat(number.length)} |`)} ${' '.repeat(width(before))}${paint(label, carets)}`,
  ];
}

/** Source text must not move the cursor or reorder the line on a terminal. */
function printable(text: string): string {
  return text.replaceAll('\t', '    ').replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu, '\ufffd');
}
