// The checker resolves names as it expands, so it never sees a `def` that is not called. This follows its rules on the
// tree as written.
import { AssignedNames } from '../check/assigned-names.js';
import type { ImportOptions } from '../check/imports.js';
import { Scope, unitKey } from '../check/scope.js';
import type { Block, Call, Claim, Def, Expression, Name, Reference, Statement, Sweep } from '../syntax/ast.js';
import { DEFAULT_LIMITS } from '../syntax/limits.js';
import { blocksOf, expressionsOf, subexpressionsOf } from '../syntax/parts.js';
import type { Span } from '../syntax/span.js';
import type { Entity, EntityKind, Mention, Names } from './entity.js';
import { type Extent, readSources, type Source, type Sources } from './source.js';
import { BUILT_INS } from './words.js';

/** The names in scope, from the innermost outward. */
interface Frame {
  readonly names: Map<string, Entity>;
  readonly outer?: Frame;
}

const inside = (outer: Frame): Frame => ({ names: new Map(), outer });
const find = (key: string, frame?: Frame): Entity | undefined =>
  frame && (frame.names.get(key) ?? find(key, frame.outer));

export function resolveNames(text: string, options: ImportOptions): Names {
  const sources = readSources(text, options);
  const resolver = new Resolver(sources);
  resolver.program(sources.block);
  return { ...sources, entities: resolver.entities.filter(({ mentions }) => mentions.length > 0) };
}

class Resolver {
  readonly entities: Entity[] = [];
  private readonly globals: Frame = { names: new Map() };
  private readonly defs = new Scope();
  private readonly assigned = new AssignedNames(this.defs, DEFAULT_LIMITS.nesting);

  constructor(private readonly sources: Sources) {}

  program(block: Block): void {
    for (const def of block.filter((statement) => statement.kind === 'def')) {
      this.declare(def, 'def', def, this.globals);
      if (!this.defs.find(def.name)) this.defs.bindings.set(def.name, { kind: 'def', def });
    }
    this.declarations(block, this.globals);
    for (const name of this.assigned.inBlock(block).keys()) {
      if (!this.globals.names.has(name)) this.bind(name, 'variable', undefined, this.globals);
    }
    for (const statement of block) this.statement(statement, this.globals);
  }

  /** The whole block sees them, but each sees only those before it. */
  private declarations(block: Block, frame: Frame): void {
    for (const statement of block) {
      const declare = (name: Name, kind: EntityKind): void => {
        const reach = frame === this.globals ? undefined : this.sourceOf(name.span).restOfBlock(statement.span);
        this.declare(name, kind, statement, frame, reach);
      };
      if (statement.kind === 'const') {
        this.expression(statement.value, frame);
        declare(statement, statement.value.kind.endsWith('list') ? 'table' : 'constant');
      } else if (statement.kind === 'unit') {
        this.expression(statement.counts, frame);
        declare(statement, 'unit');
      } else if (statement.kind === 'enum') {
        declare(statement, 'enum');
        for (const member of statement.members) declare(member, 'member');
      } else if (statement.kind === 'var') {
        for (const { reference, measure } of statement.variables) {
          for (const size of reference.indices) this.expression(size, frame);
          if (measure) this.mention(measure, find(unitKey(measure.name), frame) ?? find(measure.name, frame));
          declare(reference, reference.indices.length > 0 ? 'array' : 'variable');
        }
      }
    }
  }

  private block(block: Block, frame: Frame): void {
    this.declarations(block, frame);
    for (const statement of block) this.statement(statement, frame);
  }

  private statement(statement: Statement, frame: Frame): void {
    switch (statement.kind) {
      case 'const':
      case 'unit':
      case 'var':
        return;
      case 'def':
        this.def(statement);
        return;
      case 'assert':
        this.claim(statement.claim, frame);
        return;
      case 'call':
        this.call(statement, frame, 'passes');
        return;
      case 'for': {
        const reach = this.sourceOf(statement.span).extentOf(statement);
        this.block(statement.body, this.sweep(statement.sweep, reach, frame));
        return;
      }
      case 'assign':
        this.reference(statement.target, frame, 'writes');
        this.expression(statement.value, frame);
        return;
      case 'readings':
        for (const each of statement.targets)
          this.reference(each, frame, statement.mode === 'input' ? 'writes' : 'reads');
        break;
      case 'while':
        this.expression(statement.condition, frame);
        if (statement.invariant) this.claim(statement.invariant, frame);
        break;
      default:
        for (const each of expressionsOf(statement)) this.expression(each, frame);
    }
    for (const each of blocksOf(statement)) this.block(each, inside(frame));
  }

  private def(def: Def): void {
    const frame = inside(this.globals);
    const reach = this.sourceOf(def.span).extentOf(def);
    for (const parameter of def.parameters) this.declare(parameter, 'parameter', def, frame, reach);
    for (const [name, manner] of this.assigned.inDef(def)) {
      const global = this.globals.names.get(name);
      const shared = manner === 'passed' ? global !== undefined : manner === 'input' && global?.kind === 'array';
      if (!shared && !frame.names.has(name)) this.bind(name, 'variable', def, frame, reach);
    }
    if ('block' in def.body) this.block(def.body.block, inside(frame));
    else this.expression(def.body.expression, frame);
  }

  private claim({ quantified, condition, span }: Claim, outer: Frame): void {
    const frame = inside(outer);
    for (const name of quantified) this.declare(name, 'quantified', undefined, frame, span);
    this.expression(condition, frame);
  }

  private sweep({ counter, from, to }: Sweep, reach: Extent, outer: Frame): Frame {
    for (const bound of [from, to]) this.expression(bound, outer);
    const frame = inside(outer);
    this.declare(counter, 'counter', undefined, frame, reach);
    return frame;
  }

  private expression(expression: Expression, frame: Frame): void {
    if (expression.kind === 'reference') this.reference(expression, frame, 'reads');
    else if (expression.kind === 'call') this.call(expression, frame, 'reads');
    else if (expression.kind === 'quantity') this.mention(expression.unit, find(unitKey(expression.unit.name), frame));
    else if ('sweep' in expression) {
      const body = expression.kind === 'aggregate' ? expression.term : expression.item;
      this.expression(body, this.sweep(expression.sweep, expression.span, frame));
    } else for (const each of subexpressionsOf(expression)) this.expression(each, frame);
  }

  private reference(reference: Reference, frame: Frame, use: Mention['use']): void {
    this.mention(reference, find(reference.name, frame), use);
    for (const index of reference.indices) this.expression(index, frame);
  }

  private call(call: Call, frame: Frame, use: Mention['use']): void {
    const callee = this.globals.names.get(call.name);
    // The program's own `sign` does not reach into a file that it imports.
    const isBuiltIn = BUILT_INS.has(call.name) && call.span.file && !callee?.declaration?.span.file;
    if (callee?.kind === 'def' && !isBuiltIn) this.mention(call, callee);
    for (const operand of call.operands) {
      if (operand.kind === 'reference') this.reference(operand, frame, use);
      else this.expression(operand, frame);
    }
  }

  private declare(name: Name, kind: EntityKind, by: Statement | undefined, frame: Frame, reach?: Extent): void {
    this.mention(name, this.bind(name.name, kind, by, frame, reach), 'declares');
  }

  /** Of two in one scope, the first stands. */
  private bind(
    name: string,
    kind: EntityKind,
    declaration: Statement | undefined,
    frame: Frame,
    reach?: Extent,
  ): Entity {
    const entity: Entity = { name, kind, declaration, reach, mentions: [] };
    const key = kind === 'unit' ? unitKey(name) : name;
    if (!frame.names.has(key)) frame.names.set(key, entity);
    this.entities.push(entity);
    return entity;
  }

  private mention({ name, span }: Name, entity: Entity | undefined, use: Mention['use'] = 'reads'): void {
    entity?.mentions.push({
      source: this.sourceOf(span),
      start: span.start,
      end: span.start + name.length,
      entity,
      use,
    });
  }

  private sourceOf({ file }: Span): Source {
    return (file && this.sources.all.get(file.path)) ?? this.sources.main;
  }
}
