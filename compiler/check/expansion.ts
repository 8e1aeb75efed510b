import type { Variable } from '../ir/expression.js';
import { type Limits, overLimit, Refusal } from '../syntax/limits.js';
import type { Reporter } from '../syntax/reporter.js';
import type { Span } from '../syntax/span.js';
import { AssignedNames } from './assigned-names.js';
import { DefiniteAssignment } from './definite-assignment.js';
import { Scope } from './scope.js';

/** A function, where it is costly to work out: most reports from inside a `for` are repeats. */
export type Hint = string | (() => string | undefined);

const MOST_ORIGINS_SHOWN = 6;

/** What is gathered and spent while one program is expanded into the IR. */
export class Expansion {
  readonly globals = new Scope();
  readonly variables: Variable[] = [];
  /** Those of `def` calls, inner blocks and claims, which hosts never see by default. */
  readonly locals = new Set<Variable>();
  /** Each with the place that declared it. */
  readonly exposed = { output: new Map<Variable, Span>(), watch: new Map<Variable, Span>() };
  readonly everRead = new Set<Variable>();
  readonly assignment = new DefiniteAssignment();
  readonly assignedNames: AssignedNames;
  /** In code that a constant condition rules out, such as `a[i - 1]` under `if i > 0`. */
  ruledOut = false;
  private unreached: Variable | undefined;
  private depth = 0;
  private size = 0;

  constructor(
    readonly reporter: Reporter,
    readonly limits: Limits,
    readonly defines: ReadonlyMap<string, number>,
  ) {
    this.assignedNames = new AssignedNames(this.globals, limits.nesting);
  }

  newVariable(name: string, scope: Scope): Variable {
    const variable = { id: this.variables.length, name };
    this.variables.push(variable);
    if (scope !== this.globals) this.locals.add(variable);
    return variable;
  }

  /** Stands for an element that does not exist, in code that never runs. */
  placeholder(): Variable {
    this.unreached ??= this.newVariable('unreached', new Scope());
    this.assignment.exempt(this.unreached);
    return this.unreached;
  }

  error(scope: Scope, span: Span, message: string, hint?: Hint): void {
    if (this.reporter.hasErrorAt(span)) this.reporter.faults++;
    else this.reporter.error(span, message, typeof hint === 'function' ? hint() : hint, related(scope));
  }

  warn(scope: Scope, span: Span, message: string, hint?: string): void {
    if (!this.ruledOut) this.reporter.warn(span, message, hint, related(scope));
  }

  refuse(limit: keyof Limits, scope: Scope, span: Span): never {
    throw new Refusal({ ...overLimit(limit, this.limits, span), related: related(scope) });
  }

  grow(units: number, scope: Scope, span: Span, comingVariables = 0): void {
    this.size += units;
    if (this.size > this.limits.unroll) this.refuse('unroll', scope, span);
    if (this.variables.length + comingVariables > this.limits.variables) this.refuse('variables', scope, span);
  }

  nested<T>(levels: number, scope: Scope, span: Span, expand: () => T): T {
    this.depth += levels;
    if (this.depth > this.limits.nesting) this.refuse('nesting', scope, span);
    const result = expand();
    this.depth -= levels;
    return result;
  }

  ruledOutIf<T>(ruledOut: boolean, expand: () => T): T {
    const before = this.ruledOut;
    this.ruledOut ||= ruledOut;
    const result = expand();
    this.ruledOut = before;
    return result;
  }
}

function related(scope: Scope): { message: string; span: Span }[] {
  const origins = scope.origins().map(({ message, span }) => ({ message, span }));
  return origins.filter((_, index) => index < MOST_ORIGINS_SHOWN - 1 || index === origins.length - 1);
}
