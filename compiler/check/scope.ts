import type { Expr, Table, Variable } from '../ir/expression.js';
import type { Def, Expression } from '../syntax/ast.js';
import type { Span } from '../syntax/span.js';

/** What a name, or a name with some indices, stands for. */
export type Binding =
  | { readonly kind: 'constant'; readonly value: bigint }
  /** `indices` are those given so far, as when a row is passed to a `def`. */
  | { readonly kind: 'table'; readonly table: Table; readonly indices: readonly Expr[] }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'array'; readonly elements: readonly Variable[] }
  | { readonly kind: 'def'; readonly def: Def }
  /** The argument of an expression `def`, read afresh wherever its parameter stands. */
  | { readonly kind: 'argument'; readonly expression: Expression; readonly scope: Scope }
  /** Its fault has been reported, so uses of it pass in silence. */
  | { readonly kind: 'invalid' };

/** One `def` call or turn of a `for` on the way to a piece of code, innermost first. */
export interface Origin {
  readonly message: string;
  readonly span: Span;
  readonly def?: Def;
  readonly outer: Origin | undefined;
}

export class Scope {
  readonly bindings = new Map<string, Binding>();

  constructor(
    readonly parent?: Scope,
    readonly origin: Origin | undefined = parent?.origin,
  ) {}

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  *names(): Iterable<string> {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) yield* scope.bindings.keys();
  }

  namesOf(kind: Binding['kind']): string[] {
    return [...this.bindings].flatMap(([name, binding]) => (binding.kind === kind ? [name] : []));
  }

  origins(): Origin[] {
    const origins: Origin[] = [];
    for (let origin = this.origin; origin; origin = origin.outer) origins.push(origin);
    return origins;
  }

  isInside(def: Def): boolean {
    let origin = this.origin;
    while (origin && origin.def !== def) origin = origin.outer;
    return origin !== undefined;
  }
}
