import { type Expr, read, type Variable } from '../ir/expression.js';
import type { Call, Def, Expression } from '../syntax/ast.js';
import { BUILT_INS } from './expand-call.js';
import { expandExpression } from './expand-expression.js';
import { expandStatements, type Place, siteAt } from './expand-statement.js';
import { enterDef, INVALID, refuse, resolve } from './resolve.js';
import { type Binding, Scope } from './scope.js';

/** A call that stands as a statement. */
export function expandProcedure(call: Call, place: Place): void {
  const { expansion, scope } = place;
  const site = siteAt(place, 'assignment');
  const callee = expansion.globals.find(call.name);
  if (BUILT_INS.includes(call.name) || (callee?.kind === 'def' && 'expression' in callee.def.body)) {
    refuse(
      site,
      call.span,
      `${call.name} gives a value, so it is not a statement`,
      `assign it: \`x = ${call.name}(...)\``,
    );
    return;
  }
  const entered = enterDef(call, site, ['observe', 'input', 'assert', 'infer', 'while']);
  if (!entered || !('block' in entered.def.body)) {
    excuseArguments(call, place);
    return;
  }
  const { def, inner } = entered;
  const { block } = entered.def.body;
  const assigned = expansion.assignedNames.inDef(def);
  for (const [index, { name }] of def.parameters.entries()) {
    inner.bindings.set(name, pass(call.operands[index] as Expression, name, assigned.has(name), inner, place));
  }
  const locals = bindLocals(def, inner, place);
  expansion.grow(inner.bindings.size, scope, call.span);
  expansion.nested(1, scope, call.span, () => expandStatements(block, { ...place, scope: new Scope(inner) }));

  for (const local of locals) {
    if (expansion.everRead.has(local) || expansion.globals.find(local.name)?.kind !== 'variable') continue;
    if (assigned.get(local.name) !== 'assigned') continue;
    const hint = `a name that a \`def\` assigns is local to it; to change the program's ${local.name}, pass it as an argument`;
    expansion.warn(inner, def.span, `${def.name} assigns its own ${local.name}, and never reads it`, hint);
  }
}

/** A faulty call might have assigned its arguments, so later reads of them are not reported. */
function excuseArguments({ operands }: Call, { expansion, scope }: Place): void {
  for (const operand of operands) {
    const binding = operand.kind === 'reference' ? scope.find(operand.name) : undefined;
    if (binding?.kind === 'variable') expansion.assignment.exempt(binding.variable);
  }
}

/** A variable, array or table goes by reference. Anything else is evaluated once, at the call. */
function pass(argument: Expression, name: string, assigned: boolean, inner: Scope, place: Place): Binding {
  const { expansion, into } = place;
  const site = siteAt(place, 'assignment');
  const copy = (value: Expr): Variable => {
    const target = expansion.newVariable(name, inner);
    expansion.assignment.assign(target);
    into.push({ kind: 'assign', target, value, span: argument.span });
    return target;
  };
  const faults = expansion.reporter.faults;
  const binding = argument.kind === 'reference' ? resolve(argument, site) : undefined;
  if (binding?.kind === 'table' && binding.indices.length < binding.table.shape.length) {
    const indices = binding.indices.map((index) => (index.kind === 'constant' ? index : read(copy(index))));
    return { ...binding, indices };
  }
  if (binding && binding.kind !== 'table' && binding.kind !== 'constant') return binding;
  const value = expandExpression(argument, site);
  if (expansion.reporter.faults > faults) return INVALID;
  return value.kind === 'constant' && !assigned
    ? { kind: 'constant', value: value.value }
    : { kind: 'variable', variable: copy(value) };
}

function bindLocals(def: Def, inner: Scope, { expansion }: Place): Variable[] {
  const locals: Variable[] = [];
  for (const [name, manner] of expansion.assignedNames.inDef(def)) {
    const global = expansion.globals.find(name);
    const shared = manner === 'passed' ? global !== undefined : manner === 'input' && global?.kind === 'array';
    if (shared || inner.bindings.has(name)) continue;
    const variable = expansion.newVariable(name, inner);
    inner.bindings.set(name, { kind: 'variable', variable });
    locals.push(variable);
  }
  return locals;
}
