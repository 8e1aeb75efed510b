import type * as TypeScript from 'typescript';
import { block, type Code, ifThen, type Line, logicalNot, NO, op } from './syntax.js';
import { ts } from './typescript.cjs';

const MAX_NESTED_SKIPS = 4;

/** A block that `continue` leaves. Tests that only skip the rest of it become plain nesting. */
export function once(body: readonly Line[]): Line {
  const nested = withoutSkips(body, MAX_NESTED_SKIPS);
  return nested ? block(nested) : ts.factory.createDoStatement(block(body), NO);
}

function withoutSkips(lines: readonly Line[], depth: number): readonly Line[] | undefined {
  const at = lines.findIndex(continues);
  const [skip, before, after] = [lines[at], lines.slice(0, at), lines.slice(at + 1)];
  if (!skip) return lines;
  if (ts.isContinueStatement(skip)) return before;
  if (!ts.isIfStatement(skip) || depth === 0) return undefined;
  const isPlainSkip = ts.isContinueStatement(skip.thenStatement) && !skip.elseStatement;
  if (!isPlainSkip && after.length > 0) return undefined;
  const linesOf = (arm: Line | undefined): readonly Line[] => (!arm ? [] : ts.isBlock(arm) ? arm.statements : [arm]);
  const [ifTrue, ifFalse] = [linesOf(skip.thenStatement), isPlainSkip ? after : linesOf(skip.elseStatement)].map(
    (arm) => withoutSkips(arm, depth - 1),
  );
  if (!ifTrue || !ifFalse) return undefined;
  return [
    ...before,
    ifTrue.length > 0 ? ifThen(skip.expression, ifTrue, ifFalse) : ifThen(opposite(skip.expression), ifFalse),
  ];
}

/** Whether it holds a `continue` of the loop around it. */
function continues(line: TypeScript.Node): boolean {
  if (ts.isContinueStatement(line)) return true;
  return !ts.isIterationStatement(line, false) && !ts.isExpression(line) && !!ts.forEachChild(line, continues);
}

const OPPOSITES = new Map<TypeScript.SyntaxKind, Parameters<typeof op>[1]>([
  [ts.SyntaxKind.LessThanToken, '>='],
  [ts.SyntaxKind.LessThanEqualsToken, '>'],
  [ts.SyntaxKind.GreaterThanToken, '<='],
  [ts.SyntaxKind.GreaterThanEqualsToken, '<'],
  [ts.SyntaxKind.EqualsEqualsToken, '!='],
  [ts.SyntaxKind.ExclamationEqualsToken, '=='],
]);

function opposite(condition: Code): Code {
  if (!ts.isBinaryExpression(condition)) return logicalNot(condition);
  const operator = OPPOSITES.get(condition.operatorToken.kind);
  return operator ? op(condition.left, operator, condition.right) : logicalNot(condition);
}
