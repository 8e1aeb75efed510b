import type { Lane } from '../belief/rows/lanes/lane-shape.js';
import type { Cell } from '../core/cells.js';
import type { Statement } from '../core/statement.js';
import { statementCount } from '../core/traverse.js';
import type { Query } from '../ir/expression.js';
import { INT32, type Range, within } from '../ir/interval.js';
import type { Plan } from '../plan/plan.js';
import { Declarations } from './declarations.js';
import { Names } from './names.js';
import type { Fold } from './roll/folds.js';
import { Roller } from './roll/roller.js';
import {
  type Code,
  call,
  declareLet,
  ifThen,
  type Line,
  leave,
  type Name,
  name,
  type Operand,
  op,
  run,
} from './syntax.js';

/** One module being written. */
export class Context {
  readonly names = new Names();
  readonly declared = new Declarations();
  readonly roller: Roller;
  private readonly roles = new Map<unknown, Map<string, Name>>();

  constructor(
    readonly plan: Plan,
    readonly callQuery: (context: Context, query: Query, line: number) => Code,
    minLoopSaving: number,
  ) {
    this.roller = new Roller(this.declared, this.names, minLoopSaving);
  }

  /** Declares something about `subject` the first time that it is asked for. */
  shared(subject: unknown, role: string, declare: () => Name): Name {
    const roles = this.roles.get(subject) ?? new Map<string, Name>();
    this.roles.set(subject, roles);
    if (!roles.has(role)) roles.set(role, declare());
    return roles.get(role) as Name;
  }

  known(cell: Cell): Name {
    return this.shared(cell, 'known', () =>
      this.declared.variable(this.names.user(cell.name, 'known'), typeOf(this.plan.ranges.cell(cell))),
    );
  }
}

export const typeOf = (range: Range): 'i32' | 'i64' => (within(range, INT32) ? 'i32' : 'i64');

/** asc and Binaryen take time quadratic in a function's size, so more statements than this go into functions of their own. */
export const MAX_FUNCTION_STATEMENTS = 400;
/** The role of those functions, which must not be inlined again. */
export const PART = 'part';

export const isHuge = (statement: Statement): boolean => statementCount([statement]) > MAX_FUNCTION_STATEMENTS;

interface FrameOptions {
  readonly hoists?: boolean;
  /** The units of work in one turn of a loop. */
  readonly weight?: number;
  readonly resultOnFailure?: Operand;
}

/** One function being written. */
export class Frame {
  readonly names = new Names();
  readonly prologue: Line[] = [];
  private readonly scratches = new Set<string>();
  /** Known values that are worked out once, ahead of a loop over rows. Absent where there is no such loop. */
  readonly hoisted: Map<string, Name> | undefined;

  readonly weight: number;
  private readonly resultOnFailure: Operand | undefined;

  constructor(
    readonly context: Context,
    { hoists = false, weight = 1, resultOnFailure }: FrameOptions = {},
  ) {
    this.hoisted = hoists ? new Map() : undefined;
    this.weight = weight;
    this.resultOnFailure = resultOnFailure;
  }

  /** A local for a value that is used as soon as it is set, so that one serves the whole function. */
  scratch(stem: 'distance' | 'index'): Name {
    if (!this.scratches.has(stem)) this.prologue.push(declareLet(name(stem), 'i32', 0));
    this.scratches.add(stem);
    return name(stem);
  }

  leaveIfFailed(): Line {
    return ifThen(name('failure'), [leave(this.resultOnFailure)]);
  }

  fail(status: string, cause: string, line: number): Line[] {
    return [run(call('fail', name(status), name(cause), line)), leave(this.resultOnFailure)];
  }

  charge(turns: Operand, line: number): Line {
    return ifThen(
      call('exhausts', this.weight > 1 ? op(turns, '*', this.weight) : turns),
      this.fail('LIMIT', 'WORK', line),
    );
  }
}

/** Where an expression is evaluated: among known cells only, or in one row. */
export interface Site {
  readonly frame: Frame;
  readonly lane: Lane | undefined;
  readHidden(cell: Cell): Code;
  /** Cuts the piece down. A `fine` cut may leave few values, so that the loop over pieces can be long. */
  cut(shorter: (extent: Name) => Operand, fine: boolean): Code;
  /** Does a long operation in a loop, if its operands are alike. Absent in a row, whose locals no loop could reach. */
  rolled?(fold: Fold): Code | undefined;
}
