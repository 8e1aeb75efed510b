import type { Comparison } from '../ir/expression.js';
import type { Span } from './span.js';

export interface Name {
  readonly name: string;
  readonly span: Span;
}

export type Expression = Literal | Dot | Reference | Call | Unary | Chain | List | Invalid;

/** A number, `true` or `false`. */
export interface Literal {
  readonly kind: 'literal';
  readonly value: bigint;
  readonly span: Span;
}

export interface Dot {
  readonly kind: 'dot';
  readonly span: Span;
}

/** `height`, `level[3]` or `wall[y][x]`. */
export interface Reference extends Name {
  readonly kind: 'reference';
  readonly indices: readonly Expression[];
}

/** A use of a `def` or of a built-in such as `abs`, `choose` or `always`. */
export interface Call extends Name {
  readonly kind: 'call';
  readonly operands: readonly Expression[];
}

export interface Unary {
  readonly kind: 'unary';
  readonly operator: '!' | '-';
  readonly operand: Expression;
  readonly span: Span;
}

export type Infix = '=>' | '||' | '&&' | Comparison | '+' | '-' | '*' | '/' | '%';

/** Operators of one precedence, kept flat so that a long sum makes no deep tree. */
export interface Chain {
  readonly kind: 'chain';
  readonly first: Expression;
  readonly links: readonly { readonly operator: Infix; readonly operand: Expression }[];
  readonly span: Span;
}

export interface List {
  readonly kind: 'list';
  readonly items: readonly Expression[];
  readonly span: Span;
}

/** Stands for something that has already been reported. */
export interface Invalid {
  readonly kind: 'invalid';
  readonly span: Span;
}

export interface Claim {
  readonly quantified: readonly Name[];
  readonly condition: Expression;
  readonly span: Span;
}

export type Block = readonly Statement[];
export type Statement = Assignment | Readings | Branch | While | For | Assert | Skip | Call | Declaration;
export type Declaration = Exposure | Const | Var | Def;

export interface Assignment {
  readonly kind: 'assign';
  readonly target: Reference;
  readonly value: Expression;
  readonly span: Span;
}

export interface Readings {
  readonly kind: 'readings';
  readonly mode: 'observe' | 'optional' | 'input';
  readonly targets: readonly Reference[];
  readonly span: Span;
}

export interface Branch {
  readonly kind: 'branch';
  readonly arms: readonly Arm[];
  readonly otherwise: Block;
  readonly span: Span;
}

export interface Arm {
  readonly mode: 'if' | 'infer';
  readonly condition: Expression;
  readonly body: Block;
  readonly span: Span;
}

export interface While {
  readonly kind: 'while';
  readonly condition: Expression;
  readonly invariant: Claim | undefined;
  readonly body: Block;
  readonly span: Span;
}

export interface For {
  readonly kind: 'for';
  readonly counter: Name;
  readonly from: Expression;
  readonly to: Expression;
  readonly body: Block;
  readonly span: Span;
}

export interface Assert {
  readonly kind: 'assert';
  readonly claim: Claim;
  readonly span: Span;
}

export interface Skip {
  readonly kind: 'skip';
  readonly span: Span;
}

export interface Exposure {
  readonly kind: 'output' | 'watch';
  readonly targets: readonly Reference[];
  readonly span: Span;
}

export interface Const extends Name {
  readonly kind: 'const';
  readonly value: Expression;
}

export interface Var {
  readonly kind: 'var';
  readonly arrays: readonly Reference[];
  readonly span: Span;
}

export interface Def extends Name {
  readonly kind: 'def';
  readonly parameters: readonly Name[];
  readonly body: { readonly expression: Expression } | { readonly block: Block };
}
