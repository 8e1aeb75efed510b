import { type Expr, FALSE, query, read } from '../ir/expression.js';
import type { Block, Branch, Note, Program, Statement } from '../ir/program.js';
import { queriesIn } from '../ir/traverse.js';
import type { Span } from '../syntax/span.js';

/**
 * Makes the controller note each decision that it takes from its belief, so that one environment can follow it:
 * which arm of a chain with an `infer` ran, each `lowest` and `highest`, and each turn of a loop around those.
 * The arms of one chain have consecutive sites, with its `else` last.
 * A step's first notes say, for each `observe` with an `else`, whether its readings were set aside.
 */
export function instrument(program: Program): Program {
  let sites = 0;
  const note = (site: number, span: Span, value: Expr = FALSE): Note => ({ kind: 'note', site, value, span });
  const block = (statements: Block): Block => statements.flatMap(statement);

  function statement(original: Statement): Block {
    switch (original.kind) {
      case 'assign':
        return [...queriesIn(original.value).map((each) => note(sites++, original.span, each)), original];
      case 'branch':
        return [branch(original)];
      case 'while': {
        const before = sites;
        const body = block(original.body);
        return [{ ...original, body: sites > before ? [note(sites++, original.span), ...body] : body }];
      }
      case 'segment': {
        const flags = original.body.flatMap((each) => (each.kind === 'screen' ? [read(each.target)] : []));
        const notes = flags.map((flag) => note(sites++, original.span, query('highest', flag)));
        return [notes.length > 0 ? { ...original, body: [...original.body, ...notes] } : original];
      }
      default:
        return [original];
    }
  }

  function branch(original: Branch): Branch {
    const noted = original.arms.some(({ mode }) => mode === 'infer');
    const first = sites;
    if (noted) sites += original.arms.length + 1;
    const arm = (body: Block, index: number): Block =>
      noted ? [note(first + index, original.span), ...block(body)] : block(body);
    return {
      ...original,
      arms: original.arms.map((each, index) => ({ ...each, body: arm(each.body, index) })),
      otherwise: arm(original.otherwise, original.arms.length),
    };
  }

  return { ...program, body: block(program.body) };
}
