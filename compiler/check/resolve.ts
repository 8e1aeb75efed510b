import { type Expr, operandsOf, type Variable } from '../ir/expression.js';
import type { Call, Def, Expression, Reference } from '../syntax/ast.js';
import { plural } from '../syntax/plural.js';
import type { Span } from '../syntax/span.js';
import { didYouMean } from '../syntax/suggest.js';
import { constantFault } from './constants.js';
import { expandExpression } from './expand-expression.js';
import type { Hint } from './expansion.js';
import { type Binding, Scope } from './scope.js';
import type { Site } from './site.js';

export const INVALID: Binding = { kind: 'invalid' };

/** Reports a fault, at the site's own line and at the calls that led to it. */
export function refuse({ expansion, scope }: Site, span: Span, message: string, hint?: Hint): Binding {
  expansion.error(scope, span, message, hint);
  return INVALID;
}

/** What a name with its indices stands for. */
export function resolve(reference: Reference, site: Site): Binding {
  const { expansion, scope } = site;
  const { name, indices, span } = reference;
  let binding = scope.find(name);
  if (!binding) return undefinedName(reference, site);
  if (binding.kind === 'argument' && binding.expression.kind === 'reference') {
    const { expression, scope: caller } = binding;
    expansion.grow(1, scope, span);
    binding = expansion.nested(1, scope, span, () => resolve(expression, { ...site, scope: caller }));
  }
  if (binding.kind === 'invalid') expansion.reporter.faults++;
  if (binding.kind === 'invalid' || indices.length === 0) return binding;

  if (binding.kind === 'table') {
    const { table } = binding;
    const all = [...binding.indices, ...indices.map((index) => expandExpression(index, { ...site, numeric: true }))];
    if (all.length <= table.shape.length) return { kind: 'table', table, indices: all };
    return refuse(site, span, `the table ${table.name} has only ${plural(table.shape.length, 'dimension')}`);
  }
  if (binding.kind !== 'array') return refuse(site, span, `${name} is not an array or a table, so it takes no index`);
  if (indices.length > 1) return refuse(site, span, `the array ${name} takes one index`);
  return element(reference, binding.elements, site);
}

function undefinedName({ name, indices, span }: Reference, site: Site): Binding {
  const usual =
    indices.length > 0
      ? `declare an array with \`var ${name}[N]\`, or a table with \`const ${name} = [...]\``
      : site.purpose === 'constant'
        ? `declare it before this, with \`const ${name} = ...\``
        : 'a variable needs an assignment, or an `input`, somewhere in the program';
  return refuse(site, span, `${name} is not defined`, () => didYouMean(name, site.scope.names()) ?? usual);
}

function element({ name, indices, span }: Reference, elements: readonly Variable[], site: Site): Binding {
  const hint = 'only a `const` table takes any index; to pick an element, test `if k == i` inside a `for`';
  const index = constantValue(indices[0] as Expression, site, `an index into the array ${name}`, hint);
  if (index === undefined) return INVALID;
  const variable = elements[Number(index)];
  if (variable) return { kind: 'variable', variable };
  if (site.expansion.ruledOut) return { kind: 'variable', variable: site.expansion.placeholder() };
  return refuse(site, span, `${name}[${index}] is out of range: ${name} has ${plural(elements.length, 'element')}`);
}

/** The value of an expression that must be known at compile time, or nothing once its fault is reported. */
export function constantValue(expression: Expression, site: Site, what: string, hint?: string): bigint | undefined {
  const { reporter } = site.expansion;
  const faults = reporter.faults;
  const expr = expandExpression(expression, { ...site, purpose: 'constant' });
  if (reporter.faults > faults) return undefined;
  if (expr.kind === 'constant') return expr.value;
  const obstacle = firstObstacle(expr);
  if (obstacle.kind === 'read') {
    refuse(
      site,
      expression.span,
      `${what} must be a compile-time constant, but ${obstacle.variable.name} is a variable`,
      hint,
    );
  } else if (site.expansion.ruledOut) {
    return 0n;
  } else {
    refuse(site, expression.span, constantFault(obstacle) ?? `${what} must be a compile-time constant`);
  }
  return undefined;
}

function firstObstacle(expr: Expr): Expr {
  const inner = operandsOf(expr).find((each) => each.kind !== 'constant');
  return inner ? firstObstacle(inner) : expr;
}

/** The variables that a name in `observe`, `input`, `output` or `watch` means. */
export function resolveVariables(reference: Reference, site: Site): readonly Variable[] {
  const binding = resolve(reference, site);
  if (binding.kind === 'variable') return [binding.variable];
  if (binding.kind === 'array') {
    site.expansion.grow(binding.elements.length, site.scope, reference.span);
    return binding.elements;
  }
  if (binding.kind !== 'invalid')
    refuse(site, reference.span, `${reference.name} is ${describe(binding)}, not a variable`);
  return [];
}

export function describe({ kind }: Binding): string {
  return kind === 'array' ? 'an array' : kind === 'def' ? 'a `def`' : kind === 'argument' ? 'a parameter' : `a ${kind}`;
}

/** Notes that a variable is read here, and reports it if it may have no value yet. */
export function requireAssigned(variable: Variable, span: Span, site: Site): void {
  const { expansion, scope } = site;
  const { name } = variable;
  expansion.everRead.add(variable);
  const state = expansion.assignment.state(variable);
  if (state === 'assigned' || expansion.ruledOut || site.purpose === 'constant') return;
  const shadowing = expansion.locals.has(variable) && expansion.globals.find(name)?.kind === 'variable';
  const hint = shadowing
    ? `a name that a \`def\` assigns is local to it; to change the program's ${name}, pass it as an argument`
    : state === 'perhaps'
      ? 'give it a value on every path, or before the branch or loop'
      : 'give it a value first: `observe` tests a value that the model predicts, and `input` takes any value';
  const message = state === 'perhaps' ? `${name} may not have been assigned` : `${name} is read before it is assigned`;
  expansion.error(scope, span, message, hint);
  expansion.assignment.exempt(variable);
}

/** The `def` that a call names, with an empty scope for its body, or nothing once the fault is reported. */
export function enterDef(call: Call, site: Site, builtIns: Iterable<string>): { def: Def; inner: Scope } | undefined {
  const { expansion, scope } = site;
  const { name, operands, span } = call;
  const binding = expansion.globals.find(name);
  if (binding?.kind !== 'def') {
    const found = scope.find(name);
    const hint = (): string | undefined => {
      if (found?.kind === 'array' || found?.kind === 'table') return `an index goes in square brackets: \`${name}[i]\``;
      return didYouMean(name, [...expansion.globals.namesOf('def'), ...builtIns]);
    };
    refuse(site, span, `there is no \`def\` named ${name}`, hint);
    return undefined;
  }
  const { def } = binding;
  if (operands.length !== def.parameters.length) {
    const form = `${name}(${def.parameters.map((each) => each.name).join(', ')})`;
    refuse(site, span, `${form} takes ${plural(def.parameters.length, 'argument')}, not ${operands.length}`);
  } else if (scope.isInside(def)) {
    refuse(
      site,
      span,
      `${name} calls itself`,
      'a `def` is expanded in place, so it cannot recurse; use `for` or `while`',
    );
  } else {
    return {
      def,
      inner: new Scope(expansion.globals, { message: `in this call of ${name}`, span, def, outer: scope.origin }),
    };
  }
  return undefined;
}
