import { type Context, Frame } from '../../../code/module-writer.js';
import {
  type Code,
  call,
  forLoop,
  ifThen,
  type Line,
  leave,
  load,
  type Name,
  name,
  op,
  run,
  set,
  store,
} from '../../../code/syntax.js';
import { weightOf } from '../../../code/work.js';
import type { CellSet } from '../../../core/cells.js';
import { effectsOf } from '../../../core/effects.js';
import { livenessOf } from '../../../core/liveness.js';
import type { Statement, Update } from '../../../core/statement.js';
import { forEachStatement } from '../../../core/traverse.js';
import { has } from '../../../ir/variable-set.js';
import type { Factor, Plan } from '../../../plan/plan.js';
import type { Sequel } from './continuation.js';
import { Kernel } from './kernel.js';
import type { Path } from './path.js';
import { PIECES } from './pieces.js';
import { boundsOf, closeVacancies, directSlot, emitStore, endsOf, forEachRow, labelOf } from './rows.js';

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
  const kernel = new Kernel(livenessOf(update.body, live));
  const noneLeft = call('fail', name('IMPOSSIBLE'), name('NO_CAUSE'), lineToBlame(plan, update));
  const declareKernel = (sink: Sequel, dropOnlyRun?: Line): Code => {
    const loop = forEachRow(frame, factor, (path) => kernel.block(update.body, 0, path, sink), dropOnlyRun);
    const shape = { name: context.names.user(labelOf(factor), 'kernel'), comment: describeLines(update) };
    return call(context.declared.function(shape, [...frame.prologue, loop]));
  };
  if (factor.isOneRun) return declareKernel({ size: 2, emit: (end) => keepRun(end, live) }, leave(noneLeft));

  const scan = declareKernel({ size: STORE_SIZE, emit: (end) => emitStore(end, live) });
  const body = [
    ...intoSpareBank(context, factor, run(scan), update.line),
    ...(effectsOf(update).filters ? [ifThen(op(WRITTEN, '==', WRITTEN_END), [run(noneLeft)])] : []),
  ];
  return call(context.declared.function({ name: context.names.user(labelOf(factor), 'update') }, body));
}

function keepRun({ frame, factor, lane, piece }: Path, live: CellSet): Line[] {
  const [low, high] = endsOf(frame.context, factor);
  return lane && piece && has(live, lane.cell)
    ? [set(low, piece.first), set(high, PIECES.runs.last(piece))]
    : [set(low, 0), set(high, 0)];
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
  const reads = new Set(plan.cells.members(effectsOf(filter).reads));
  for (const { readings } of plan.pauses) {
    const observed = readings.find((slot) => slot.observed && reads.has(slot.value));
    if (observed) return observed.line;
  }
  return filter.kind === 'update'
    ? (filter.body.findLast((each) => effectsOf(each).filters) ?? filter).line
    : filter.line;
}
