import { readsOf } from '../core/cells.js';
import { effectsOf } from '../core/effects.js';
import type { Block, Loop, Pause, Statement } from '../core/statement.js';
import { blocksOf, expressionsOf, forEachStatement, statementCount } from '../core/traverse.js';
import { isTrue } from '../ir/simplify.js';
import { queriesIn } from '../plan/factors.js';
import { NOTE_CAPACITY } from '../plan/header.js';
import type { Factor } from '../plan/plan.js';
import { type Case, emitBranch, emitSwitch } from './branches.js';
import { type Context, Frame, MAX_FUNCTION_STATEMENTS, PART, type Site } from './context.js';
import { emitAssignment, emitAssumption, overflow } from './guards.js';
import { boundsOf } from './rows.js';
import {
  type Code,
  call,
  code,
  commented,
  declareFunction,
  joinAll,
  type Line,
  leave,
  load,
  name,
  next,
  op,
  run,
  set,
  stop,
  store,
  whileLoop,
  YES,
} from './syntax.js';
import { emitUpdate, lineToBlame } from './updates.js';
import { Values } from './values.js';

/** The work of one turn of a loop, and of each pass over a factor in it, apart from its rows. */
const TURN_WORK = 4;
const PASS_WORK = 16;

const AT = name('at');

/**
 * The function `advance(at)`, which runs the known control flow from the top (0) or from a rest (its number plus 1)
 * to the next rest. Code that holds a rest is cut into the cases of a switch; all other code keeps its structure.
 */
export function emitControl(context: Context): Line {
  return new Control(context).emit();
}

class Control implements Site {
  readonly frame: Frame;
  readonly lane = undefined;
  private readonly cases: Case[] = [];
  private labels: number;

  constructor(private readonly context: Context) {
    this.frame = new Frame(context, false);
    this.labels = context.plan.program.rests.length + 1;
  }

  readHidden(): Code {
    throw new Error('internal error: a hidden cell in known code');
  }

  cut(): Code {
    return this.readHidden();
  }

  emit(): Line {
    this.resumable(this.context.plan.body, this.open(0), [leave()]);
    const loop = whileLoop(YES, emitSwitch(AT, this.cases, [leave()], this.frame));
    return declareFunction({ name: name('advance'), parameters: [[AT, 'i32']] }, [...this.frame.prologue, loop]);
  }

  private open(label: number): Line[] {
    const lines: Line[] = [];
    this.cases.push([BigInt(label), lines]);
    return lines;
  }

  private newCase(): [lines: Line[], jump: Line[]] {
    const label = this.labels++;
    return [this.open(label), [set(AT, label), next()]];
  }

  /** Appends the block to `into`, and to whichever cases it goes on in, and ends with `exit`. */
  private resumable(block: Block, into: Line[], exit: readonly Line[]): void {
    let lines = into;
    let plain: Statement[] = [];
    for (const statement of block) {
      if (!effectsOf(statement).pauses) {
        plain.push(statement);
        continue;
      }
      lines.push(...this.block(plain));
      plain = [];
      if (statement.kind === 'pause') {
        lines.push(...this.arrive(statement));
        if (statement.rest < 0) return;
        lines = this.open(statement.rest + 1);
        lines.push(...this.takeReadings(statement));
      } else {
        const [after, jumpAfter] = this.newCase();
        lines.push(...this.around(statement, jumpAfter));
        lines = after;
      }
    }
    lines.push(...this.block(plain), ...exit);
  }

  private around(statement: Statement, exit: readonly Line[]): Line[] {
    const emitted = (block: Block, end: readonly Line[]): Line[] => {
      const lines: Line[] = [];
      this.resumable(block, lines, end);
      return lines;
    };
    if (statement.kind === 'if')
      return emitBranch(
        statement,
        blocksOf(statement).map((block) => emitted(block, exit)),
        this,
      );
    const loop = statement as Loop;
    const [head, jumpToHead] = this.newCase();
    head.push(
      ...this.block(loop.head),
      ...this.leaveUnless(loop, exit),
      ...emitted(loop.body, [...this.chargeTurn(loop), ...jumpToHead]),
    );
    return jumpToHead;
  }

  private block(block: Block): Line[] {
    if (statementCount(block) <= MAX_FUNCTION_STATEMENTS) return this.statements(block);
    const chunks: Statement[][] = [];
    let room = 0;
    for (const statement of block) {
      const size = statementCount([statement]);
      if (size > room) {
        chunks.push([]);
        room = MAX_FUNCTION_STATEMENTS;
      }
      chunks.at(-1)?.push(statement);
      room -= size;
    }
    return chunks.flatMap((chunk) => {
      const part = new Control(this.context);
      const body = part.statements(chunk);
      const callee = this.context.names.user(`line${chunk[0]?.line}`, PART);
      this.context.functions.push(declareFunction({ name: callee }, [...part.frame.prologue, ...body]));
      return [run(call(callee)), this.frame.leaveIfFailed()];
    });
  }

  private statements(block: Block): Line[] {
    return block.flatMap((statement) => this.statement(statement));
  }

  private statement(statement: Statement): Line[] {
    const { frame, context } = this;
    const { line } = statement;
    switch (statement.kind) {
      case 'assign':
        return emitAssignment(statement, this, (value) => set(context.known(statement.target), value));
      case 'assume':
        return emitAssumption(
          statement,
          this,
          frame.fail('IMPOSSIBLE', 'NO_CAUSE', lineToBlame(context.plan, statement)),
        );
      case 'overflow':
        return overflow(frame, line);
      case 'fail':
        return frame.fail(statement.status === 'assertion' ? 'ASSERTION' : 'HIDDEN_OBSERVE', 'NO_CAUSE', line);
      case 'note': {
        const value = new Values(this, line).as('i64', statement.value);
        return [
          run(call('writeNote', context.plan.header.addresses.notes, NOTE_CAPACITY, statement.site, value, line)),
          frame.leaveIfFailed(),
        ];
      }
      case 'update':
        return [run(emitUpdate(context, statement)), frame.leaveIfFailed()];
      case 'if':
        return emitBranch(
          statement,
          blocksOf(statement).map((block) => this.block(block)),
          this,
        );
      case 'loop': {
        const body = [
          ...this.block(statement.head),
          ...this.leaveUnless(statement, [stop()]),
          ...this.block(statement.body),
        ];
        return [whileLoop(YES, [...body, ...this.chargeTurn(statement)])];
      }
      default:
        throw new Error(`internal error: a ${statement.kind} in known code`);
    }
  }

  private leaveUnless({ condition, line }: Loop, exit: readonly Line[]): Line[] {
    return isTrue(condition) ? [] : emitAssumption({ kind: 'assume', condition, line }, this, exit);
  }

  /** A loop that rests on every turn cannot run away. */
  private chargeTurn(loop: Loop): Line[] {
    if (loop.body.some((statement) => statement.kind === 'pause')) return [];
    const { factoring, factors } = this.context.plan;
    const passes = new Map<number, number>();
    let fixed = TURN_WORK;
    forEachStatement([loop], (statement) => {
      const queried = expressionsOf(statement)
        .flatMap(queriesIn)
        .flatMap((query) => factoring.of(readsOf(query)));
      for (const factor of statement.kind === 'update' ? [statement.factor] : queried) {
        passes.set(factor, (passes.get(factor) ?? 0) + 1);
        fixed += PASS_WORK;
      }
    });
    const rows = [...passes].map(([number, count]) => {
      const factor = factors[number] as Factor;
      const [start, end] = boundsOf(this.context, factor);
      return op(call('f64', op(op(end, '-', start), '/', factor.layout.rowBytes)), '*', count);
    });
    return [
      this.frame.charge(
        joinAll([...rows, code(fixed)], (a, b) => op(a, '+', b)),
        loop.line,
      ),
    ];
  }

  private arrive({ rest, outputs, line }: Pause): Line[] {
    const { addresses } = this.context.plan.header;
    const stores = outputs.map((cell, index) => store('i32', addresses.outputs + 4 * index, this.context.known(cell)));
    return [
      commented(this.frame.leaveIfFailed(), rest < 0 ? 'The end.' : `The rest at source line ${line}.`),
      ...stores,
      store('i32', addresses.rest, rest),
      leave(),
    ];
  }

  private takeReadings({ readings }: Pause): Line[] {
    const { plan } = this.context;
    const { addresses } = plan.header;
    return readings.flatMap(({ name: reading, value, present }) => {
      const offset = 4 * plan.readings.indexOf(reading);
      const taken = present
        ? [set(this.context.known(present), call('i32', op(load('i32', addresses.present + offset), '!=', 0)))]
        : [];
      return [set(this.context.known(value), load('i32', addresses.readings + offset)), ...taken];
    });
  }
}
