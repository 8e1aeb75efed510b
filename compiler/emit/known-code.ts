import { boundsOf } from '../belief/rows/kernels/rows.js';
import { emitUpdate, lineToBlame } from '../belief/rows/kernels/updates.js';
import { emitBranch } from '../code/branches.js';
import { emitAssignment, emitAssumption, overflow } from '../code/checks.js';
import { type Context, Frame, MAX_FUNCTION_STATEMENTS, PART, type Site } from '../code/module-writer.js';
import { type Fold, rolledFold } from '../code/roll/folds.js';
import { type Code, call, code, joinAll, type Line, op, run, set, stop, whileLoop, YES } from '../code/syntax.js';
import { Values } from '../code/values.js';
import { weightOf } from '../code/work.js';
import type { Block, Loop, Statement } from '../core/statement.js';
import { blocksOf, expressionsOf, forEachStatement, statementCount } from '../core/traverse.js';
import { isTrue } from '../ir/simplify.js';
import { queriesIn } from '../ir/traverse.js';
import { readsOf } from '../ir/variable-set.js';
import { NOTE_CAPACITY } from '../plan/memory.js';
import type { Factor } from '../plan/plan.js';
import { emitSelection } from './selection.js';

/** The work of one turn of a loop, and of each pass over a factor in it, apart from its rows. */
const TURN_WORK = 4;
const PASS_WORK = 16;

/** Writes, for one function, the statements that run once in a step rather than once for each row. None may rest. */
export class KnownCode implements Site {
  readonly frame: Frame;
  readonly lane = undefined;

  constructor(private readonly context: Context) {
    this.frame = new Frame(context);
  }

  readHidden(): Code {
    throw new Error('internal error: a hidden cell in known code');
  }

  cut(): Code {
    return this.readHidden();
  }

  rolled(fold: Fold): Code | undefined {
    return rolledFold(this.context, fold);
  }

  block(block: Block): Line[] {
    const { context, frame } = this;
    const stretches = context.roller.roll(
      block.map((statement) => ({ lines: this.statement(statement), statements: statementCount([statement]) })),
      MAX_FUNCTION_STATEMENTS,
    );
    const total = stretches.reduce((sum, { statements }) => sum + statements, 0);
    if (total <= MAX_FUNCTION_STATEMENTS) return stretches.flatMap(({ lines }) => lines);
    const chunks: Line[][] = [];
    let room = 0;
    for (const { lines, statements } of stretches) {
      if (statements > room) {
        chunks.push([]);
        room = MAX_FUNCTION_STATEMENTS;
      }
      chunks.at(-1)?.push(...lines);
      room -= statements;
    }
    return chunks.flatMap((chunk) => {
      const part = context.declared.function({ name: context.names.user('steps', PART) }, chunk);
      return [run(call(part)), frame.leaveIfFailed()];
    });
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
        const value = new Values(this, line).narrowed(statement.value);
        return [
          run(call('writeNote', context.plan.memory.notes, NOTE_CAPACITY, statement.site, value, line)),
          frame.leaveIfFailed(),
        ];
      }
      case 'update':
        return [run(emitUpdate(context, statement)), frame.leaveIfFailed()];
      case 'if':
        return (
          emitSelection(statement, this) ??
          emitBranch(
            statement,
            blocksOf(statement).map((block) => this.block(block)),
            this,
          )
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

  leaveUnless({ condition, line }: Loop, exit: readonly Line[]): Line[] {
    return isTrue(condition) ? [] : emitAssumption({ kind: 'assume', condition, line }, this, exit);
  }

  /** A loop that rests on every turn cannot run away. */
  chargeTurn(loop: Loop): Line[] {
    if (loop.body.some((statement) => statement.kind === 'pause')) return [];
    const { factoring, factors } = this.context.plan;
    const passes = new Map<number, number>();
    let fixed = TURN_WORK + weightOf([loop]);
    forEachStatement([loop], (statement) => {
      const queried = expressionsOf(statement)
        .flatMap(queriesIn)
        .flatMap((query) => factoring.of(readsOf(query)));
      for (const factor of statement.kind === 'update' ? [statement.factor] : queried) {
        passes.set(factor, (passes.get(factor) ?? 0) + weightOf([statement]));
        fixed += PASS_WORK;
      }
    });
    const rows = [...passes].map(([number, count]) => {
      const factor = factors[number] as Factor;
      if (factor.isOneRun) return code(count);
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
}
