import type { FunctionWriter } from '../../../code/function-writer.js';
import type { ModuleWriter } from '../../../code/module-writer.js';
import { once } from '../../../code/once.js';
import {
  call,
  declareConst,
  declareLet,
  forLoop,
  type Line,
  load,
  type Name,
  name,
  next,
  op,
} from '../../../code/syntax.js';
import type { RowFactor } from './factor.js';
import { biased, unpack } from './keys.js';
import { Path } from './path.js';

/** The variables that hold a factor which is always one run. */
export function endsOf(module: ModuleWriter, factor: RowFactor): [low: Name, high: Name] {
  const end = (role: string): Name =>
    module.shared(factor, role, () => module.declared.variable(module.names.user(factor.label, role), 'i32'));
  return [end('low'), end('high')];
}

export const keyOffset = (module: ModuleWriter, { label, layout }: RowFactor, word: number): Name =>
  module.constant(label, 'KEY', layout.keyOffset + 4 * word);

function forTheRun(writer: FunctionWriter, factor: RowFactor, body: (path: Path) => Line[], drop: Line): Line {
  const path = new Path(writer, factor, drop);
  const [low, high] = endsOf(writer.module, factor);
  const piece = path.newPiece();
  return once([
    declareLet(piece.first, 'i32', low),
    declareConst(piece.extent, 'u32', op(high, '-', piece.first)),
    ...body(path),
  ]);
}

/** `dropOnlyRun` is what it means to drop the row of a factor that is always one run. */
export function forEachRow(
  writer: FunctionWriter,
  factor: RowFactor,
  body: (path: Path) => Line[],
  dropOnlyRun = next(),
): Line {
  if (factor.isOneRun) return forTheRun(writer, factor, body, dropOnlyRun);
  const { lane, layout } = factor;
  const [row, end] = [writer.names.own('row'), writer.names.own('end')];
  const path = new Path(writer, factor, next());
  path.keys = Array.from({ length: layout.keyWords }, () => writer.names.own('key'));
  const lines = path.keys.map((key, word) =>
    declareConst(key, 'u32', load('u32', row, keyOffset(writer.module, factor, word))),
  );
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
      declareConst(piece.extent, 'u32', op(load('i32', row, name('HIGH')), '-', piece.first)),
    );
  }
  return forLoop(
    [
      [row, 'usize', factor.banks.start],
      [end, 'usize', factor.banks.end],
    ],
    op(row, '<', end),
    [op(row, '+=', factor.banks.unitBytes)],
    [...lines, ...body(path)],
  );
}
