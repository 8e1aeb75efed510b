import {
  CANDIDATE,
  constant,
  contains,
  INT32_MAX,
  INT32_MIN,
  INT64_MAX,
  mapOperands,
  operation,
} from '../../compiler/ir/expression.js';

const between = (low, value, high) =>
  operation('&&', [operation('<=', [constant(low), value]), operation('<=', [value, constant(high)])]);

/**
 * The program with `filler` in place of every value that would fault. A fault may go unreported only if it cannot
 * affect any result, and then the results are the same for every filler.
 */
export function withoutFaults(program, filler) {
  const or = (safe, value) => operation('select', [safe, value, constant(filler)]);
  const total = (original) => {
    const expr = mapOperands(original, total);
    if (expr.kind === 'lookup') {
      const inside = expr.operands.map((index, dimension) => between(0, index, expr.table.shape[dimension] - 1));
      return or(operation('&&', [constant(1), ...inside]), expr);
    }
    // A guard around `.` would hide a choice's bounds.
    if (expr.operator === '*' && !contains(expr, ({ kind }) => kind === 'candidate')) {
      const [left, right] = expr.operands.map((each) => operation('abs', [each]));
      const most = operation('/', [constant(INT64_MAX), operation('max', [right, constant(1)])]);
      return or(operation('<=', [left, most]), expr);
    }
    const divides = expr.operator === '/' || expr.operator === '%';
    return divides && !(expr.operands[1].value > 0n) ? or(expr.operands[1], expr) : expr;
  };
  const claim = (each) => each && { ...each, condition: total(each.condition) };
  const block = (statements) => statements.map(statement);
  const statement = (each) => {
    switch (each.kind) {
      case 'assign':
        return { ...each, value: or(between(INT32_MIN, total(each.value), INT32_MAX), total(each.value)) };
      case 'choose':
        return {
          ...each,
          predicate: operation('&&', [total(each.predicate), between(INT32_MIN, CANDIDATE, INT32_MAX)]),
        };
      case 'segment':
        return { ...each, body: block(each.body) };
      case 'branch':
        return {
          ...each,
          arms: each.arms.map((arm) => ({ ...arm, condition: total(arm.condition), body: block(arm.body) })),
          otherwise: block(each.otherwise),
        };
      case 'while':
        return { ...each, condition: total(each.condition), invariant: claim(each.invariant), body: block(each.body) };
      case 'assert':
        return { ...each, claim: claim(each.claim) };
      default:
        return each;
    }
  };
  return { ...program, body: block(program.body) };
}
