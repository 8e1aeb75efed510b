import type { Context, Frame } from '../../../code/module-writer.js';
import {
  type Code,
  call,
  code,
  declareConst,
  declareLet,
  forLoop,
  hex,
  ifThen,
  joinAll,
  type Line,
  leave,
  load,
  logicalNot,
  type Name,
  name,
  next,
  once,
  op,
  run,
  set,
  store,
  type Type,
  whileLoop,
} from '../../../code/syntax.js';
import type { CellSet } from '../../../core/cells.js';
import { countOf } from '../../../ir/interval.js';
import { has } from '../../../ir/variable-set.js';
import type { Factor } from '../../../plan/plan.js';
import { maskOf } from '../layout.js';
import { biased, pack, unpack } from './keys.js';
import { Path } from './path.js';

/** A word to name a factor's code by. */
export const labelOf = ({ lane, cells }: Factor): string => (lane?.cell ?? cells[0])?.name ?? 'nothing';

function variableOf(context: Context, factor: Factor, role: string, type: Type): Name {
  return context.shared(factor, role, () => context.declared.variable(context.names.user(labelOf(factor), role), type));
}

/** The variables between which a factor's present rows lie. */
export function boundsOf(context: Context, factor: Factor): [start: Name, end: Name] {
  return [variableOf(context, factor, 'rows', 'usize'), variableOf(context, factor, 'end', 'usize')];
}

/** The variables that hold a factor which is always one run. */
export function endsOf(context: Context, factor: Factor): [low: Name, high: Name] {
  return [variableOf(context, factor, 'low', 'i32'), variableOf(context, factor, 'high', 'i32')];
}

function forTheRun(frame: Frame, factor: Factor, body: (path: Path) => Line[], drop: Line): Line {
  const path = new Path(frame, factor, drop);
  const [low, high] = endsOf(frame.context, factor);
  const piece = path.newPiece();
  return once([
    declareLet(piece.first, 'i32', low),
    declareConst(piece.extent, 'u32', op(high, '-', piece.first)),
    ...body(path),
  ]);
}

/** `dropOnlyRun` is what it means to drop the row of a factor that is always one run. */
export function forEachRow(frame: Frame, factor: Factor, body: (path: Path) => Line[], dropOnlyRun = next()): Line {
  if (factor.isOneRun) return forTheRun(frame, factor, body, dropOnlyRun);
  const { lane, layout } = factor;
  const [row, end] = [frame.names.own('row'), frame.names.own('end')];
  const path = new Path(frame, factor, next());
  path.keys = Array.from({ length: layout.keyWords }, () => frame.names.own('key'));
  const lines = path.keys.map((key, word) => declareConst(key, 'u32', load('u32', row, layout.keyOffset + 4 * word)));
  const piece = lane && path.newPiece();
  if (piece && layout.block) {
    const base = biased(op(unpack(path.keys[layout.block.word] as Name, layout.block), '<<', 6), '+', layout.block);
    const skip = call('ctz', load('u64', row));
    lines.push(
      declareLet(piece.first, 'i32', op(base, '+', call('i32', skip))),
      declareConst(piece.extent, 'u64', op(load('u64', row), '>>>', skip)),
    );
  } else if (piece) {
    lines.push(
      declareLet(piece.first, 'i32', load('i32', row)),
      declareConst(piece.extent, 'u32', op(load('i32', row, 4), '-', piece.first)),
    );
  }
  const [first, last] = boundsOf(frame.context, factor);
  return forLoop(
    [
      [row, 'usize', first],
      [end, 'usize', last],
    ],
    op(row, '<', end),
    [op(row, '+=', layout.rowBytes)],
    [...lines, ...body(path)],
  );
}

/** Stores the row with only its live cells, so that rows which differ in nothing else merge. */
export function emitStore(path: Path, live: CellSet): Line[] {
  const { factor, frame, lane } = path;
  const { fields, block } = factor.layout;
  const keys = path.keys.map((key, word) => {
    const here = [...fields].filter(([, field]) => field.word === word && field.bits > 0);
    const kept = here.filter(([cell]) => has(live, cell));
    const isWhole = kept.length === here.length && !(block?.word === word && block.bits > 0);
    return isWhole ? key : op(key, '&', hex(kept.reduce((mask, [, field]) => mask + maskOf(field), 0)));
  });
  const add = (...operands: (Code | number)[]): Line => run(call(adderOf(frame.context, factor), ...operands));
  const piece = lane && has(live, lane.cell) ? path.piece : undefined;
  if (!lane) return [add(...keys)];
  if (!block)
    return [piece ? add(...keys, piece.first, op(piece.first, '+', call('i32', piece.extent))) : add(...keys, 0, 0)];
  if (!piece) return [add(...keys, 1)];

  const [offset, spilt] = [frame.names.own('offset'), frame.names.own('spilt')];
  const start = declareConst(offset, 'u32', biased(piece.first, '-', block));
  const shifted = op(piece.extent, '<<', call('u64', offset));
  if (countOf(frame.context.plan.ranges.cell(lane.cell)) <= 64) return [start, add(...keys, shifted)];
  const inBlock = (index: Code): Code[] =>
    keys.map((key, word) => (word === block.word ? op(key, '|', pack(index, block)) : key));
  return [
    start,
    add(...inBlock(op(offset, '>>>', 6)), shifted),
    declareConst(spilt, 'u64', call('spill', piece.extent, op(offset, '&', 63))),
    ifThen(op(spilt, '!=', 0), [add(...inBlock(op(op(offset, '>>>', 6), '+', 1)), spilt)]),
  ];
}

const [SLOT, ROW, LOW, HIGH, BITS] = ['slot', 'row', 'low', 'high', 'bits'].map(name) as [Name, Name, Name, Name, Name];

export const directSlot = (context: Context, key: Code): Code => op(context.plan.memory.index, '+', op(key, '<<', 2));

/** The function that unites one row with those that the update has written so far. */
function adderOf(context: Context, factor: Factor): Name {
  return context.shared(factor, 'add', () => {
    const { lane, layout, index } = factor;
    const { rowBytes, keyOffset, keyWords } = layout;
    const keys = Array.from({ length: keyWords }, (_, word) => name(`key${word}`));
    const differs = joinAll(
      keys.map((key, word) => op(load('u32', ROW, keyOffset + 4 * word), '!=', key)),
      (a, b) => op(a, '||', b),
    );
    const hash = keys.reduce((mixed: Code, key) => call('mixKey', mixed, key), code(0));
    const find = [
      declareLet(SLOT, 'usize', index === 'direct' ? directSlot(context, keys[0] as Name) : call('firstSlot', hash)),
      declareLet(ROW, 'usize', load('usize', SLOT)),
      ...(index === 'hash'
        ? [whileLoop(op(ROW, '&&', differs), [set(SLOT, call('nextSlot', SLOT)), set(ROW, load('usize', SLOT))])]
        : []),
    ];
    const payload = PAYLOADS[lane?.kind ?? 'none'](rowBytes);
    const grow = [...closeVacancies(factor), run(call('growHash', rowBytes, keyOffset, 4 * keyWords))];
    const append = [
      store('usize', SLOT, ROW),
      ...keys.map((key, word) => store('u32', ROW, key, keyOffset + 4 * word)),
      ...payload.start,
      ...(index === 'hash' ? [ifThen(op(ROW, '>=', name('crowdedAt')), grow)] : []),
    ];
    const body = [
      ...find,
      ifThen(ROW, [...payload.unite, leave()]),
      set(ROW, call('newRow', rowBytes)),
      ifThen(ROW, append),
    ];
    const adder = context.names.user(labelOf(factor), 'add');
    const parameters = [...keys.map((key) => [key, 'u32'] as const), ...payload.parameters];
    return context.declared.function({ name: adder, parameters, mark: 'inline' }, body);
  });
}

interface Payload {
  readonly parameters: readonly (readonly [Name, Type])[];
  readonly start: Line[];
  readonly unite: Line[];
}

const PAYLOADS: Record<'none' | 'runs' | 'bitset', (rowBytes: number) => Payload> = {
  none: () => ({ parameters: [], start: [], unite: [] }),
  runs: (rowBytes) => ({
    parameters: [
      [LOW, 'i32'],
      [HIGH, 'i32'],
    ],
    start: [run(call('startRun', ROW, LOW, HIGH))],
    unite: [
      ifThen(logicalNot(call('extendsOnlyRun', ROW, LOW, HIGH)), [run(call('insertRun', SLOT, LOW, HIGH, rowBytes))]),
    ],
  }),
  bitset: () => ({
    parameters: [[BITS, 'u64']],
    start: [store('u64', ROW, BITS)],
    unite: [store('u64', ROW, op(load('u64', ROW), '|', BITS))],
  }),
};

export function closeVacancies({ lane, layout }: Factor): Line[] {
  return lane?.kind === 'runs' ? [ifThen(call('hasVacancies'), [run(call('closeVacancies', layout.rowBytes))])] : [];
}
