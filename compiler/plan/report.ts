import { cutsByQuery } from '../belief/rows/lanes/choose-lanes.js';
import { cutsIn, uniformParts, walks, writesLane } from '../belief/rows/lanes/lane-use.js';
import type { Cell } from '../core/cells.js';
import type { Statement } from '../core/statement.js';
import { expressionsOf, forEachStatement } from '../core/traverse.js';
import { widthOf } from '../core/widths.js';
import { countOf } from '../ir/interval.js';
import { queriesIn } from '../ir/traverse.js';
import { readsOf } from '../ir/variable-set.js';
import { cellsOf } from './factors.js';
import type { Factor, Plan } from './plan.js';

/** A choice with fewer values than this is not worth a remark. */
const MANY_VALUES = 16;

/** What the compiler made of a program, for `--explain`. */
export function explain(plan: Plan): string {
  const slow = slowLines(plan);
  const passes = new Map<number, number>();
  forEachStatement(plan.body, (statement) => {
    if (statement.kind === 'update') passes.set(statement.factor, (passes.get(statement.factor) ?? 0) + 1);
  });
  const sections = [
    ['Variables', ...variables(plan)],
    ...plan.factors.map((factor) => describeFactor(plan, factor, passes.get(factor.number) ?? 0)),
    [`Memory: ${size(plan.memory.bytes)}`],
    slow.length > 0 ? ['Slow path', ...slow] : ['Slow path: none'],
  ];
  return sections.map(([heading, ...lines]) => [heading, ...lines.map((line) => `  ${line}`)].join('\n')).join('\n\n');
}

const list = (names: Iterable<string>): string => [...new Set(names)].join(', ') || 'none';
const size = (bytes: number): string =>
  bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} KiB` : `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;

function variables({ program, cells, body }: Plan): string[] {
  const used = cells.members(body.reduce((set, statement) => set | cellsOf(statement), 0n));
  const hidden = new Set(used.filter((cell) => cell.hidden).map((cell) => cell.name));
  const read = program.rests.flatMap((rest) =>
    rest.readings.filter(({ mode }) => mode !== 'optional').map(({ target }) => target.name),
  );
  const known = new Set(
    [...used.flatMap((cell) => (cell.origin ? [cell.name] : [])), ...read].filter((name) => !hidden.has(name)),
  );
  const names = program.variables.map(({ name }) => name);
  return [
    `known:   ${list(names.filter((name) => known.has(name)))}`,
    `hidden:  ${list(names.filter((name) => hidden.has(name)))}`,
    `dropped: ${list(names.filter((name) => !known.has(name) && !hidden.has(name)))}`,
  ];
}

function describeFactor({ ranges }: Plan, factor: Factor, passes: number): string[] {
  const { lane, layout, rowBound, capacity, banks, bankBytes } = factor;
  const withRange = (cell: Cell): string => {
    const range = ranges.cell(cell);
    return countOf(range) >= 2 ** 31 ? `${cell.name} (unbounded)` : `${cell.name} (${range.low} to ${range.high})`;
  };
  return [
    `Factor ${factor.number + 1}`,
    `lane:    ${lane ? `${withRange(lane.cell)}, as ${lane.kind === 'runs' ? 'runs' : 'a bitset'}` : 'none'}`,
    `key:     ${list([...layout.fields.keys()].map(withRange))}; ${layout.keyBits} ${layout.keyBits === 1 ? 'bit' : 'bits'}, ${factor.index === 'direct' ? 'indexed directly' : 'hashed'}`,
    `rows:    ${rowBound <= capacity ? `at most ${rowBound}` : `room for ${capacity}, which may run out`}; ${size(banks * bankBytes)} in ${banks} ${banks === 1 ? 'bank' : 'banks'}`,
    `kernels: ${passes}`,
  ];
}

function slowLines({ body, factors, factoring, ranges }: Plan): string[] {
  const reasons = new Map<string, number>();
  const report = (line: number, reason: string): unknown => reasons.set(`line ${line}: ${reason}`, line);

  const inspect = (statement: Statement, { lane }: Factor): void => {
    if (statement.kind === 'choose' && statement.target !== lane?.cell && widthOf(statement, ranges) >= MANY_VALUES) {
      const why = lane ? `the factor's lane is ${lane.cell.name}` : 'the factor has no lane';
      report(
        statement.line,
        `up to ${widthOf(statement, ranges)} values of ${statement.target.name} are tried one by one, since ${why}`,
      );
    }
    if (!lane || !uniformParts(statement, lane).some((part) => walks(cutsIn(part, lane, ranges)))) return;
    const { name } = lane.cell;
    const why = writesLane(statement, lane)
      ? `its new value is not ${name} plus or minus something else`
      : 'target' in statement
        ? `${statement.target.name} takes its value from it`
        : 'the condition is not linear in it';
    report(statement.line, `${name} is taken one value at a time, since ${why}`);
  };

  forEachStatement(body, (statement) => {
    const { line } = statement;
    if (statement.kind === 'update')
      forEachStatement(statement.body, (inner) => inspect(inner, factors[statement.factor] as Factor));
    for (const query of expressionsOf(statement).flatMap(queriesIn)) {
      const lane = factors[factoring.of(readsOf(query))[0] ?? -1]?.lane;
      if (lane && walks(cutsByQuery({ query, line }, lane, ranges))) {
        report(line, `${lane.cell.name} is taken one value at a time, since the query is not linear in it`);
      }
    }
  });
  return [...reasons].sort(([, a], [, b]) => a - b).map(([reason]) => reason);
}
