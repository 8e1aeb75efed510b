import { FALSE } from '../ir/expression.js';
import { isModel } from '../ir/lower-segments.js';
import type { Arm, Block, Statement } from '../ir/program.js';
import type * as ast from '../syntax/ast.js';
import type { Span } from '../syntax/span.js';
import { constantTruth } from './constants.js';
import { declare } from './declarations.js';
import type { Path } from './definite-assignment.js';
import { expandAssignment } from './expand-assignment.js';
import { expandClaim, expandModal } from './expand-claim.js';
import { expandExpression } from './expand-expression.js';
import { expandProcedure } from './expand-procedure.js';
import type { Expansion } from './expansion.js';
import { constantValue, requireAssigned, resolveVariables } from './resolve.js';
import { Scope } from './scope.js';
import type { Purpose, Site } from './site.js';

/** Where statements go: `for` and `def` expand into the block that holds them. */
export interface Place {
  readonly expansion: Expansion;
  readonly scope: Scope;
  readonly into: Statement[];
}

export const siteAt = ({ expansion, scope }: Place, purpose: Purpose): Site => ({
  expansion,
  scope,
  purpose,
  numeric: false,
});

/** Appends a block's statements, with readings that are not yet gathered into segments. `scope` must be its own. */
export function expandStatements(block: ast.Block, place: Place): void {
  const { expansion, scope, into } = place;
  const elements = declare(block, expansion, scope);
  const declaration = scope === expansion.globals ? undefined : block.find((statement) => statement.kind === 'var');
  if (declaration) {
    // An inner block can run again, and its arrays start afresh each time.
    for (const target of elements) into.push({ kind: 'assign', target, value: FALSE, span: declaration.span });
  }
  for (const statement of block) {
    expansion.grow(1, scope, statement.span);
    expandStatement(statement, place);
  }
}

function expandStatement(statement: ast.Statement, place: Place): void {
  switch (statement.kind) {
    case 'assign':
      expandAssignment(statement, place);
      break;
    case 'readings':
      expandReadings(statement, place);
      break;
    case 'branch':
      expandBranch(statement, place);
      break;
    case 'while':
      expandWhile(statement, place);
      break;
    case 'for':
      expandFor(statement, place);
      break;
    case 'call':
      expandProcedure(statement, place);
      break;
    case 'assert':
      place.into.push({
        kind: 'assert',
        claim: expandClaim(statement.claim, siteAt(place, 'modal')),
        span: statement.span,
      });
      break;
  }
}

function expandReadings({ mode, targets }: ast.Readings, place: Place): void {
  const site = siteAt(place, 'assignment');
  for (const reference of targets) {
    for (const target of resolveVariables(reference, site)) {
      if (mode === 'input') place.expansion.assignment.assign(target);
      else requireAssigned(target, reference.span, site);
      place.into.push({ kind: 'reading', mode, target, span: reference.span });
    }
  }
}

/** A body that can never run is checked and then dropped, unless that would move a rest. */
function expandBody(body: ast.Block, possible: boolean, span: Span, { expansion, scope }: Place): [Block, Path] {
  return expansion.assignment.explore(possible, () => {
    const into: Statement[] = [];
    expansion.ruledOutIf(!possible, () =>
      expansion.nested(1, scope, span, () => expandStatements(body, { expansion, scope: new Scope(scope), into })),
    );
    return possible || !into.every(isModel) ? into : [];
  });
}

function expandBranch(branch: ast.Branch, place: Place): void {
  const paths: Path[] = [];
  let decided = false;
  const arms = branch.arms.map(({ mode, condition: source, body: statements, span }): Arm => {
    const condition = place.expansion.ruledOutIf(decided, () =>
      mode === 'if' ? expandExpression(source, siteAt(place, 'if')) : expandModal(source, siteAt(place, 'modal')),
    );
    const truth = constantTruth(condition);
    const [body, path] = expandBody(statements, !decided && truth !== false, span, place);
    paths.push(path);
    decided ||= truth === true;
    return { mode, condition, body, span };
  });
  const [otherwise, path] = expandBody(branch.otherwise, !decided, branch.span, place);
  place.expansion.assignment.join([...paths, path]);
  place.into.push({ kind: 'branch', arms, otherwise, span: branch.span });
}

function expandWhile(loop: ast.While, place: Place): void {
  const condition = expandExpression(loop.condition, siteAt(place, 'while'));
  const invariant = loop.invariant && expandClaim(loop.invariant, siteAt(place, 'modal'));
  const truth = constantTruth(condition);
  const [body] = expandBody(loop.body, truth !== false, loop.span, place);
  if (truth === true) place.expansion.assignment.reachable = false;
  place.into.push({ kind: 'while', condition, invariant, body, span: loop.span });
}

function expandFor({ counter, from, to, body, span }: ast.For, place: Place): void {
  const { expansion, scope } = place;
  const hint = 'a `for` is unrolled at compile time; use `while` for a count that varies';
  const [first, end] = [from, to].map((bound) =>
    constantValue(bound, siteAt(place, 'constant'), 'a bound of `for`', hint),
  );
  if (first === undefined || end === undefined || end <= first) return;
  expansion.grow(Number(end - first), scope, span);
  expansion.nested(1, scope, span, () => {
    for (let value = first; value < end; value++) {
      const turn = new Scope(scope, {
        message: `in this \`for\`, where ${counter.name} = ${value}`,
        span,
        outer: scope.origin,
      });
      turn.bindings.set(counter.name, { kind: 'constant', value });
      expandStatements(body, { ...place, scope: turn });
    }
  });
}
