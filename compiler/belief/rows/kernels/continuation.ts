import { Frame } from '../../../code/module-writer.js';
import { call, isLeave, leave, type Name, run, type Type } from '../../../code/syntax.js';
import type { CellSet } from '../../../core/cells.js';
import type { Rest } from './choices.js';
import { Path } from './path.js';
import { PIECES } from './pieces.js';

/** All that is still to be done with a row. */
export interface Sequel {
  /** In expression nodes, roughly. */
  readonly size: number;
  readonly emit: Rest;
  /** The same for two sequels of one kernel just when they do the same. The kernel's end has none. */
  readonly place?: string;
}

/** Moves code into a function, which takes the row and the `live` temporaries, up to `calls` times over. */
export function asFunction(label: string, role: string, live: CellSet, outer: Path, calls: number, emit: Rest): Sequel {
  const { factor, lane } = outer;
  const { context } = outer.frame;
  const carried = context.plan.cells
    .members(live)
    .filter((cell) => cell.hidden && cell !== lane?.cell && !factor.layout.fields.has(cell));
  const frame = new Frame(context, { weight: outer.frame.weight });
  const path = new Path(frame, factor, isLeave(outer.drop) ? outer.drop : leave());
  path.keys = outer.keys.map(() => frame.names.own('key'));
  path.locals = new Map(carried.map((cell) => [cell, frame.names.user(cell.name)]));
  path.uncounted = calls * outer.uncounted;
  const piece = lane && path.newPiece();
  const parameters: (readonly [Name, Type])[] = [
    ...path.keys.map((key) => [key, 'u32'] as const),
    ...[...path.locals.values()].map((local) => [local, 'i32'] as const),
    ...(piece
      ? ([
          [piece.first, 'i32'],
          [piece.extent, PIECES[lane.kind].type],
        ] as const)
      : []),
  ];
  const name = context.names.user(label, role);
  const body = emit(path);
  context.declared.function({ name, parameters }, [...frame.prologue, ...body]);
  return {
    size: 0,
    emit: (caller) => [
      run(
        call(
          name,
          ...caller.keys,
          ...carried.map((cell) => caller.readHidden(cell)),
          ...(caller.piece ? [caller.piece.first, caller.piece.extent] : []),
        ),
      ),
    ],
  };
}
