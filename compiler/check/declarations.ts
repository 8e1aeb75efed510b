import { INT32_MAX, INT32_MIN, type Variable } from '../ir/expression.js';
import type { Block, Const, Def, Exposure, Expression, List, Name, Reference } from '../syntax/ast.js';
import { plural } from '../syntax/plural.js';
import { BUILT_INS } from './expand-call.js';
import type { Expansion } from './expansion.js';
import { constantValue, describe, INVALID, refuse, resolveVariables } from './resolve.js';
import type { Binding, Scope } from './scope.js';
import type { Site } from './site.js';

/** Binds what a block declares, which all of that block can then use. Returns the elements of its arrays. */
export function declare(block: Block, expansion: Expansion, scope: Scope): Variable[] {
  const site: Site = { expansion, scope, purpose: 'constant', numeric: false };
  const topLevel = scope === expansion.globals;
  for (const statement of block) if (statement.kind === 'def') declareDef(statement, site);
  // A variable in a constant's value deserves a better message than "not defined".
  const pending = topLevel ? expansion.assignedNames.inBlock(block) : undefined;
  for (const statement of block) {
    if (statement.kind === 'def' || statement.kind === 'const') pending?.delete(statement.name);
    if (statement.kind === 'var') for (const { name } of statement.arrays) pending?.delete(name);
  }
  for (const name of pending?.keys() ?? []) {
    scope.bindings.set(name, { kind: 'variable', variable: expansion.newVariable(name, scope) });
  }

  const elements: (readonly Variable[])[] = [];
  for (const statement of block) {
    if (statement.kind === 'const') bind(statement, constantBinding(statement, site), site);
    if (statement.kind !== 'var') continue;
    for (const array of statement.arrays) {
      const binding = arrayBinding(array, site);
      bind(array, binding, site);
      if (binding.kind === 'array') elements.push(binding.elements);
    }
  }
  for (const statement of block) if (statement.kind === 'output' || statement.kind === 'watch') expose(statement, site);
  return elements.flat();
}

function bind({ name, span }: Name, binding: Binding, site: Site): void {
  const earlier = site.scope.bindings.get(name);
  if (!earlier) site.scope.bindings.set(name, binding);
  else if (earlier.kind !== 'invalid') refuse(site, span, `${name} is already declared, as ${describe(earlier)}`);
}

function declareDef(def: Def, site: Site): void {
  if (site.scope !== site.expansion.globals)
    refuse(site, def.span, 'a `def` must be at the top level', 'move it out of this block');
  else if (BUILT_INS.includes(def.name)) refuse(site, def.span, `${def.name} is built in`, 'pick another name');
  else bind(def, { kind: 'def', def }, site);
  const seen = new Set<string>();
  for (const { name, span } of def.parameters) {
    if (seen.has(name)) refuse(site, span, `${def.name} has two parameters named ${name}`);
    seen.add(name);
  }
}

function constantBinding({ name, value }: Const, site: Site): Binding {
  if (value.kind === 'list') return tableBinding(name, value, site);
  const written = constantValue(value, site, 'the value of a `const`', 'for a value that changes, drop the `const`');
  const override = site.scope === site.expansion.globals ? site.expansion.defines.get(name) : undefined;
  if (written === undefined) return INVALID;
  return { kind: 'constant', value: override === undefined ? written : BigInt(override) };
}

function tableBinding(name: string, list: List, site: Site): Binding {
  const { expansion, scope } = site;
  const shape: number[] = [];
  for (let row: Expression | undefined = list; row?.kind === 'list'; row = row.items[0]) {
    if (row.items.length === 0) return refuse(site, row.span, 'a table cannot be empty');
    shape.push(row.items.length);
  }
  const size = shape.reduce((product, length) => product * length);
  if (size > expansion.limits.table) expansion.refuse('table', scope, list.span);
  if (scope.origin) expansion.grow(size, scope, list.span);

  const faults = expansion.reporter.faults;
  const values: number[] = [];
  const fill = (item: Expression, dimension: number): void => {
    const length = shape[dimension];
    const found = item.kind === 'list' ? item.items.length : undefined;
    if (found !== length) {
      const shown = (count?: number): string =>
        count === undefined ? 'a number' : `a row of ${plural(count, 'entry', 'entries')}`;
      refuse(
        site,
        item.span,
        `expected ${shown(length)}, but this is ${shown(found)}`,
        'every row of a table has the shape of the first',
      );
    } else if (item.kind === 'list') {
      for (const each of item.items) fill(each, dimension + 1);
    } else {
      const value = plainNumber(item) ?? constantValue(item, site, 'an entry of a table') ?? 0n;
      if (value < INT32_MIN || value > INT32_MAX) refuse(site, item.span, `${value} does not fit in a table's 32 bits`);
      values.push(Number(value));
    }
  };
  fill(list, 0);
  if (expansion.reporter.faults > faults) return INVALID;
  return { kind: 'table', table: { name, shape, values: Int32Array.from(values) }, indices: [] };
}

/** Entries like these count only toward the limit on a table's size, and not toward that on unrolling. */
function plainNumber(item: Expression): bigint | undefined {
  if (item.kind === 'unary' && item.operator === '-' && item.operand.kind === 'literal') return -item.operand.value;
  return item.kind === 'literal' ? item.value : undefined;
}

function arrayBinding({ name, indices, span }: Reference, site: Site): Binding {
  const { expansion, scope } = site;
  const [size] = indices;
  if (!size)
    return refuse(
      site,
      span,
      '`var` declares an array, so it needs a size',
      `write \`var ${name}[N]\`; a plain variable needs only \`${name} = 0\``,
    );
  if (indices.length > 1)
    return refuse(
      site,
      span,
      'an array has one dimension',
      `write \`var ${name}[H * W]\`, and index it as \`${name}[y * W + x]\``,
    );
  const length = constantValue(size, site, 'the size of an array');
  if (length === undefined) return INVALID;
  if (length < 0n) return refuse(site, size.span, `an array cannot have ${length} elements`);
  expansion.grow(Number(length), scope, span, Number(length));
  const elements = Array.from({ length: Number(length) }, (_, index) =>
    expansion.newVariable(`${name}[${index}]`, scope),
  );
  for (const element of elements) expansion.assignment.exempt(element);
  return { kind: 'array', elements };
}

function expose({ kind, targets }: Exposure, site: Site): void {
  const { expansion } = site;
  if (expansion.ruledOut) return;
  for (const target of targets) {
    for (const variable of resolveVariables(target, { ...site, purpose: 'assignment' })) {
      if (expansion.locals.has(variable)) {
        refuse(
          site,
          target.span,
          `${target.name} is local, so a host cannot see it`,
          'use a variable of the top level',
        );
      } else if (!expansion.exposed[kind].has(variable)) {
        expansion.exposed[kind].set(variable, target.span);
        expansion.assignment.exempt(variable);
      }
    }
  }
}
