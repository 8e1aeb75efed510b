import { chooseLane, usesOf } from '../belief/rows/lanes/choose-lanes.js';
import { fitToLane } from '../belief/rows/lanes/fit-to-lane.js';
import { chooseLaneFirst, testLaneFirst } from '../belief/rows/lanes/lane-first.js';
import type { Lane } from '../belief/rows/lanes/lane-shape.js';
import { layOut } from '../belief/rows/layout.js';
import { cutAtMergePoints } from '../belief/rows/merge-points.js';
import { keepsOneRun, rowBound } from '../belief/rows/row-bounds.js';
import { analyzeRanges } from '../core/analyze-ranges.js';
import type { Cell, Cells } from '../core/cells.js';
import { type CellLiveness, heldAt, livenessOf } from '../core/liveness.js';
import type { Pass, PassManager, Stage } from '../core/passes.js';
import type { Ranges } from '../core/ranges.js';
import type { Block, Core, Pause, Statement, Update } from '../core/statement.js';
import { expressionsOf, forEachStatement, mapBlocks, rewrite } from '../core/traverse.js';
import type { Expr, Table } from '../ir/expression.js';
import type { Program } from '../ir/program.js';
import { subexpressionsOf } from '../ir/traverse.js';
import { has } from '../ir/variable-set.js';
import { bankCounts } from './banks.js';
import { type Factoring, findFactors } from './factors.js';
import { gatherUpdates } from './gather-updates.js';
import { type Header, layOutHeader } from './header.js';
import { type Demand, type MemoryMap, mapMemory, type Storage, withNotes } from './memory.js';

export interface Factor extends Demand, Storage {
  readonly number: number;
  readonly cells: readonly Cell[];
  readonly lane: Lane | undefined;
  /** If so it works in two variables, as a known cell does in one, and needs no spare bank. */
  readonly isOneRun: boolean;
}

type Unplaced = Omit<Factor, keyof Storage>;

/** Everything about a controller but its code. */
export interface Plan {
  readonly program: Program;
  readonly cells: Cells;
  /** All work on the belief is in `update` statements, and each query asks about one factor. */
  readonly body: Block;
  readonly ranges: Ranges;
  readonly liveness: CellLiveness;
  readonly factoring: Factoring;
  readonly factors: readonly Factor[];
  readonly pauses: readonly Pause[];
  /** Every name that is read anywhere. */
  readonly readings: readonly string[];
  readonly header: Header;
  readonly memory: MemoryMap;
}

export interface PlanOptions {
  readonly memoryBytes: number | undefined;
  readonly maxRows: number | undefined;
  readonly passes: PassManager;
}

export function planController(program: Program, core: Core, options: PlanOptions): Plan {
  const { cells } = core;
  const { body, factoring, lanes } = arrangeUpdates(core, options);
  const ranges = analyzeRanges({ cells, body });
  const liveness = livenessOf(body);
  const statements: Statement[] = [];
  forEachStatement(body, (statement) => statements.push(statement));
  const pauses = statements.filter((statement) => statement.kind === 'pause');
  const updates = factoring.factors.map((): Update[] => []);
  for (const statement of statements) if (statement.kind === 'update') updates[statement.factor]?.push(statement);

  const banks = bankCounts(body, factoring.factors.length);
  const demands = factoring.factors.map((members, number): Unplaced => {
    const [mine = [], lane] = [updates[number], lanes[number]];
    const keptBy = (update: Update): Cell[] => members.filter((cell) => has(liveness.after(update), cell));
    const layout = layOut([...new Set(mine.flatMap(keptBy))], lane, ranges);
    const keyless = lane?.kind === 'runs' && layout.fields.size === 0;
    const isOneRun = options.passes.takes(
      'one-run',
      keyless && mine.every((update) => keepsOneRun(update, lane, ranges)),
    );
    const factor = { number, cells: members, lane, layout, isOneRun };
    if (isOneRun) return { ...factor, banks: 1, rowBound: 1 };
    return {
      ...factor,
      banks: banks[number] ?? 3,
      rowBound: mine.reduce((most, update) => Math.max(most, rowBound(update, keptBy(update), lane, ranges)), 1),
    };
  });

  const readings = [...new Set(program.rests.flatMap((rest) => rest.readings.map((reading) => reading.target.name)))];
  const header = layOutHeader({
    readings: readings.length,
    outputs: program.outputs.length,
    watches: program.watches.length,
    rests: program.rests.length,
    factors: demands.length,
    persistent: cells
      .members(pauses.reduce((set, pause) => set | heldAt(pause, liveness), 0n))
      .filter((cell) => !cell.hidden),
    tables: new Set(statements.flatMap(expressionsOf).flatMap(tablesIn)),
  });
  const hasNotes = statements.some((statement) => statement.kind === 'note');
  const placed = placeInMemory(demands, header, hasNotes, options);
  return { program, cells, body, ranges, liveness, factoring, pauses, readings, ...placed };
}

/** The same plan with more room for data, at the cost of any factor that takes all the memory left. */
export function withMoreData(plan: Plan, bytes: number, options: PlanOptions): Plan {
  const header = { ...plan.header, end: plan.header.end + bytes };
  return { ...plan, ...placeInMemory(plan.factors, header, plan.memory.notes > 0, options) };
}

function placeInMemory(
  factors: readonly Unplaced[],
  header: Header,
  hasNotes: boolean,
  { maxRows = Number.POSITIVE_INFINITY, memoryBytes, passes }: PlanOptions,
): Pick<Plan, 'factors' | 'header' | 'memory'> {
  const demands = factors.map((factor) => ({ ...factor, rowBound: Math.min(factor.rowBound, maxRows) }));
  const map = mapMemory(demands, header.end, memoryBytes, passes.enabled('direct-index'));
  passes.takes(
    'direct-index',
    map.storage.some(({ index }) => index === 'direct'),
  );
  return {
    factors: factors.map((factor) => ({ ...factor, ...(map.storage[factor.number] as Storage) })),
    header,
    memory: hasNotes ? withNotes(map) : map,
  };
}

function arrangeUpdates(
  optimized: Core,
  { passes }: PlanOptions,
): { body: Block; factoring: Factoring; lanes: (Lane | undefined)[] } {
  const { cells } = optimized;
  const ranges = analyzeRanges(optimized);
  const { body, factoring } = findFactors(optimized, ranges, passes.enabled('factors'));
  passes.takes('factors', factoring.factors.length > 1);
  const kinds = [
    ...(passes.enabled('run-lanes') ? (['runs'] as const) : []),
    ...(passes.enabled('bitset-lanes') ? (['bitset'] as const) : []),
  ];
  const lanes = usesOf(body, factoring).map((uses, factor) =>
    chooseLane(factoring.factors[factor] ?? [], uses, cells, ranges, kinds),
  );
  for (const lane of lanes) if (lane) passes.takes(lane.kind === 'runs' ? 'run-lanes' : 'bitset-lanes', true);

  let core = passes.run('split-queries', optimized, () => body);
  core = passes.run('gather-updates', core, () => gatherUpdates(body, factoring, cells, ranges));
  const refine = (pass: Pass | Stage, change: (body: Block, lane: Lane) => Block): void => {
    const refined = (update: Statement): Statement => {
      const lane = update.kind === 'update' ? lanes[update.factor] : undefined;
      return lane ? mapBlocks(update, (block) => change(block, lane)) : update;
    };
    core = passes.run(pass, core, () => rewrite(core.body, refined));
  };
  refine('fit-to-lane', (block, lane) => fitToLane(block, lane, ranges));
  refine('lane-first', chooseLaneFirst);
  const liveness = livenessOf(core.body);
  const cut = (eager: boolean): Block =>
    rewrite(core.body, (update) =>
      update.kind === 'update'
        ? cutAtMergePoints(update, {
            cells,
            ranges,
            lane: lanes[update.factor],
            liveAfter: liveness.after(update),
            eager,
          })
        : update,
    );
  core = passes.enabled('merge-points')
    ? passes.run('merge-points', core, () => cut(true))
    : { cells, body: cut(false) };
  refine('lane-first', (block, lane) => testLaneFirst(block, lane, cells, ranges));
  return { body: core.body, factoring, lanes };
}

function tablesIn(expr: Expr): Table[] {
  return subexpressionsOf(expr).flatMap((each) => (each.kind === 'lookup' ? [each.table] : []));
}
