import type { Update } from '../core/statement.js';
import { forEachStatement } from '../core/traverse.js';
import type { Expr } from '../ir/expression.js';
import { printExpr } from '../ir/print.js';
import { type Name, name } from './syntax.js';

const MAX_DESCRIPTION = 48;
const WORDS: Readonly<Record<string, string>> = {
  '+': 'plus',
  '-': 'minus',
  '*': 'times',
  '/': 'over',
  '%': 'mod',
  '<': 'below',
  '<=': 'at_most',
  '>': 'above',
  '>=': 'at_least',
  '==': 'is',
  '!=': 'is_not',
  '&&': 'and',
  '||': 'or',
  '!': 'not',
};

/** Hands out identifiers. Each made from the user's text holds a `$`, which no other name does. */
export class Names {
  private readonly counts = new Map<string, number>();

  /** `height$`, then `height$2`. Names of the whole module have a role, as in `height$add`, so no local hides them. */
  user(text: string, role = ''): Name {
    const stem = `${text.replace(/\]/g, '').replace(/\W/g, '_')}$${role}`;
    const count = this.count(stem);
    return name(count === 1 ? stem : `${stem}${/\d$/.test(stem) ? '_' : ''}${count}`);
  }

  /** `radar_minus_38$` for `radar - 38`. */
  describing(expr: Expr): Name {
    const tokens = printExpr(expr).match(/\w+|[<>=!]=|&&|\|\||[-+*/%<>!]/g) ?? [];
    const text = tokens.map((token) => (Object.hasOwn(WORDS, token) ? WORDS[token] : token)).join('_');
    return this.user(text.slice(0, MAX_DESCRIPTION).replace(/^(?=\d)/, '_'));
  }

  /** `row`, then `row2`. */
  own(stem: string): Name {
    const count = this.count(stem);
    return name(count === 1 ? stem : `${stem}${count}`);
  }

  private count(stem: string): number {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return count;
  }
}

/** `lines12to15`, for the name of the function that carries them out. */
export function linesLabel({ body }: Update): string {
  let [first, last] = [Number.POSITIVE_INFINITY, 0];
  forEachStatement(body, ({ line }) => {
    if (line > 0) [first, last] = [Math.min(first, line), Math.max(last, line)];
  });
  return last === 0 ? 'copy' : first === last ? `line${first}` : `lines${first}to${last}`;
}
