// The language service, off the page's thread, and apart from the runner so that it answers while a program runs.
import { format } from '../../compiler/format/format.js';
import { type Completion, completionsAt } from '../../compiler/service/completion.js';
import { extentOf, textOf } from '../../compiler/service/diagnostics.js';
import { differenceOf } from '../../compiler/service/difference.js';
import { type Edit, type Fix, fixesFor } from '../../compiler/service/fixes.js';
import { type Hover, hoverAt } from '../../compiler/service/hover.js';
import { Planner } from '../../compiler/service/planner.js';
import { resolveNames } from '../../compiler/service/resolve.js';
import { type Review, review } from '../../compiler/service/review.js';
import { type Extent, Source } from '../../compiler/service/source.js';
import type { Diagnostic } from '../../compiler/syntax/diagnostic.js';
import { answerWith } from './calls.js';
import { IMPORTS } from './files.js';

export interface Problem extends Extent {
  readonly severity: Diagnostic['severity'];
  readonly message: string;
  readonly fixes: readonly Fix[];
}

const planner = new Planner((answer) => {
  const worker = new Worker(new URL('./planning.js', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }) => answer(data);
  worker.onerror = () => answer(undefined);
  return worker;
});

let latest: { text: string; review: Review } | undefined;

function reviewOf(text: string): Review {
  if (latest?.text !== text) latest = { text, review: review(text, IMPORTS, planner) };
  return latest.review;
}

function problemsOf(diagnostics: readonly Diagnostic[], text: string): Problem[] {
  const source = new Source('', text);
  return diagnostics.map((each) => {
    return { ...extentOf(each), severity: each.severity, message: textOf(each), fixes: fixesFor(each, source) };
  });
}

const language = {
  check: (text: string): Problem[] => problemsOf(reviewOf(text).diagnostics, text),
  costs: async (text: string): Promise<Problem[]> => problemsOf((await reviewOf(text).facts)?.warnings ?? [], text),
  hover: (text: string, offset: number): Promise<Hover | undefined> =>
    hoverAt(resolveNames(text, IMPORTS), offset, reviewOf(text).facts),
  complete: (text: string, offset: number): Completion[] => completionsAt(resolveNames(text, IMPORTS), offset),
  format(text: string): Edit[] {
    const formatted = format(text);
    if (formatted.text === undefined) throw new Error(`Cannot format: ${formatted.diagnostics[0]?.message}`);
    return differenceOf(text, formatted.text);
  },
};

export type Language = typeof language;
answerWith(language);
