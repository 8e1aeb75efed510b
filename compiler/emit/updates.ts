import { type CellSet, has, overlap, setOf } from '../core/cells.js';
import { effectsOf } from '../core/effects.js';
import { Liveness } from '../core/liveness.js';
import type { Statement, Update } from '../core/statement.js';
import { forEachStatement } from '../core/traverse.js';
import { type Factor, isOneRun, type Plan } from '../plan/plan.js';
import { type Context, Frame } from './context.js';
import { Kernel } from './kernel.js';
import type { Path } from './path.js';
import { PIECES } from './pieces.js';
import { boundsOf, closeVacancies, directSlot, emitStore, endsOf, forEachRow, labelOf } from './rows.js';
import type { Sequel } from './sequel.js';
import {
  type Code,
  call,
  declareFunction,
  forLoop,
  ifThen,
  type Line,
  load,
  type Name,
  name,
  op,
  run,
  set,
  store,
} from './syntax.js';
import { weightOf } from './work.js';

/** What storing a row weighs against the size of the code before it. */
const STORE_SIZE = 30;

const [WRITTEN, WRITTEN_END, ROW] = ['rowsStart', 'rowsEnd', 'row'].map(name) as [Name, Name, Name];

/** Where a factor's rows were at the last rest. */
export const restingAddress = (plan: Plan, factor: Factor): number => plan.header.addresses.factors + 8 * factor.number;

/** Declares the functions that carry out an update, and gives the call. */
export function emitUpdate(context: Context, update: Update): Code {
  const { plan } = context;
  const factor = plan.factors[update.factor] as Factor;
  const live = plan.liveness.after(update);
  const frame = new Frame(context, { hoists: true, weight: weightOf(update.body) });
  const kernel = new Kernel(new Liveness(update.body, live));
  const [scan, whole] = [context.names.user(labelOf(factor), 'kernel'), context.names.user(labelOf(factor), 'update')];
  const oneRun = isOneRun(factor) ? keptInGlobals(context, factor, live) : undefined;
  const sink = oneRun?.sink ?? { size: STORE_SIZE, emit: (end: Path) => emitStore(end, live) };
  const loop = forEachRow(frame, factor, (path) => [
    ...(oneRun?.clear ?? []),
    ...kernel.block(update.body, 0, path, sink),
  ]);
  context.functions.push(declareFunction({ name: scan, comment: describeLines(update) }, [...frame.prologue, loop]));

  const noneLeft = run(call('fail', name('IMPOSSIBLE'), name('NO_CAUSE'), lineToBlame(plan, update)));
  const body = [
    ...(oneRun ? [run(call(scan))] : intoSpareBank(context, factor, run(call(scan)), update.line)),
    ...(effectsOf(update).filters ? [ifThen(oneRun?.isEmpty ?? op(WRITTEN, '==', WRITTEN_END), [noneLeft])] : []),
  ];
  context.functions.push(declareFunction({ name: whole }, body));
  return call(whole);
}

/** The run is emptied as the kernel takes it up, and set again if it gets through. */
function keptInGlobals(
  context: Context,
  factor: Factor,
  live: CellSet,
): { clear: Line[]; sink: Sequel; isEmpty: Code } {
  const [low, high] = endsOf(context, factor);
  const keep = ({ lane, piece }: Path): Line[] =>
    lane && piece && has(live, lane.cell)
      ? [set(low, piece.first), set(high, PIECES.runs.last(piece))]
      : [set(low, 0), set(high, 0)];
  return { clear: [set(low, 1), set(high, 0)], sink: { size: 2, emit: keep }, isEmpty: op(low, '>', high) };
}

function intoSpareBank(context: Context, factor: Factor, scan: Line, line: number): Line[] {
  const { plan } = context;
  const [start, end] = boundsOf(context, factor);
  const { rowBytes, keyOffset } = factor.layout;
  const bank =
    factor.banks === 2
      ? call('otherOfTwoBanks', start, factor.address, factor.bankBytes)
      : call('spareOfThreeBanks', start, load('usize', restingAddress(plan, factor)), factor.address, factor.bankBytes);
  const hashed = factor.index === 'hash';
  const clearSlots = forLoop(
    [[ROW, 'usize', WRITTEN]],
    op(ROW, '<', WRITTEN_END),
    [op(ROW, '+=', rowBytes)],
    [store('usize', directSlot(context, load('u32', ROW, keyOffset)), 0)],
  );
  return [
    run(call('beginRows', bank, factor.bankBytes, line)),
    ...(hashed
      ? [
          run(
            call(
              'beginHash',
              plan.memory.index,
              plan.memory.hashSlots,
              op(op(end, '-', start), '/', rowBytes),
              rowBytes,
            ),
          ),
        ]
      : []),
    scan,
    ...closeVacancies(factor),
    hashed ? run(call('clearHash')) : factor.layout.keyBits === 0 ? store('usize', plan.memory.index, 0) : clearSlots,
    set(start, WRITTEN),
    set(end, WRITTEN_END),
  ];
}

function describeLines({ body }: Update): string {
  const lines = new Set<number>();
  forEachStatement(body, ({ line }) => line > 0 && lines.add(line));
  const sorted = [...lines].sort((a, b) => a - b);
  if (sorted.length === 0) return 'Copies known values into the belief.';
  return sorted.length === 1 ? `Source line ${sorted[0]}.` : `Source lines ${sorted[0]} to ${sorted.at(-1)}.`;
}

/** A contradiction is put down to the first reading that the filter depends on, or else to the filter itself. */
export function lineToBlame(plan: Plan, filter: Statement): number {
  const { reads } = effectsOf(filter);
  for (const { readings } of plan.pauses) {
    const observed = readings.find((slot) => slot.observed && overlap(reads, setOf(slot.value)));
    if (observed) return observed.line;
  }
  return filter.kind === 'update'
    ? (filter.body.findLast((each) => effectsOf(each).filters) ?? filter).line
    : filter.line;
}
