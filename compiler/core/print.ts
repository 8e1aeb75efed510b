import type { Expr } from '../ir/expression.js';
import { printExpr } from '../ir/print.js';
import type { Block, Statement } from './statement.js';

export function printCore(block: Block): string {
  return block.flatMap(linesOf).join('\n');
}

const nested = (block: Block): string[] => block.flatMap(linesOf).map((line) => `  ${line}`);

function bound(name: string, terms: readonly Expr[]): string {
  const list = terms.map((term) => printExpr(term)).join(', ');
  return terms.length > 1 ? `${name}(${list})` : list;
}

function linesOf(statement: Statement): string[] {
  switch (statement.kind) {
    case 'assign':
      return [`${statement.target.name} = ${printExpr(statement.value)}`];
    case 'choose':
      return [`${statement.target.name} = choose(${bound('max', statement.lower)}, ${bound('min', statement.upper)})`];
    case 'assume':
      return [`assume ${printExpr(statement.condition)}`];
    case 'overflow':
      return ['overflow'];
    case 'note':
      return [`note ${printExpr(statement.value)}`];
    case 'if':
      return [
        ...statement.arms.flatMap((arm, at) => [
          `${at > 0 ? 'else ' : ''}if ${printExpr(arm.condition)}`,
          ...nested(arm.body),
        ]),
        ...(statement.otherwise.length > 0 ? ['else', ...nested(statement.otherwise)] : []),
      ];
    case 'either':
      return statement.options.flatMap((option, at) => [at > 0 ? 'or' : 'either', ...nested(option)]);
    case 'loop':
      return ['loop', ...nested(statement.head), `while ${printExpr(statement.condition)}`, ...nested(statement.body)];
    case 'fail':
      return [`fail ${statement.status}`];
    case 'pause':
      return [statement.rest < 0 ? 'done' : `rest for ${statement.readings.map((reading) => reading.name).join(', ')}`];
    case 'update':
      return [`update factor ${statement.factor}`, ...nested(statement.body)];
  }
}
