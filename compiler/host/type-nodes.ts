import type * as TypeScript from 'typescript';
import { ts } from '../code/typescript.cjs';

const { factory, SyntaxKind } = ts;

export const numberType = factory.createKeywordTypeNode(SyntaxKind.NumberKeyword);
export const voidType = factory.createKeywordTypeNode(SyntaxKind.VoidKeyword);
export const nullType = factory.createLiteralTypeNode(factory.createNull());
export const exported = [factory.createModifier(SyntaxKind.ExportKeyword)];

export function named(name: string, ...parameters: TypeScript.TypeNode[]): TypeScript.TypeNode {
  return factory.createTypeReferenceNode(name, parameters);
}

export function union(types: readonly TypeScript.TypeNode[]): TypeScript.TypeNode {
  if (types.length === 0) return factory.createKeywordTypeNode(SyntaxKind.NeverKeyword);
  return types.length === 1 ? (types[0] as TypeScript.TypeNode) : factory.createUnionTypeNode(types);
}

export function oneOf(texts: readonly string[]): TypeScript.TypeNode {
  return union(texts.map((text) => factory.createLiteralTypeNode(factory.createStringLiteral(text))));
}

export function readonlyType(type: TypeScript.TypeNode): TypeScript.TypeNode {
  return factory.createTypeOperatorNode(SyntaxKind.ReadonlyKeyword, type);
}

export function tuple(elements: readonly (TypeScript.TypeNode | TypeScript.NamedTupleMember)[]): TypeScript.TypeNode {
  return ts.setEmitFlags(factory.createTupleTypeNode(elements), ts.EmitFlags.SingleLine);
}

export function property(key: string | number, type: TypeScript.TypeNode): TypeScript.TypeElement {
  const name =
    typeof key === 'number'
      ? factory.createNumericLiteral(key)
      : /^[A-Za-z_]\w*$/.test(key)
        ? factory.createIdentifier(key)
        : factory.createStringLiteral(key);
  return factory.createPropertySignature([factory.createModifier(SyntaxKind.ReadonlyKeyword)], name, undefined, type);
}

export function parameters(types: Record<string, TypeScript.TypeNode>): TypeScript.ParameterDeclaration[] {
  return Object.entries(types).map(([name, type]) =>
    factory.createParameterDeclaration(undefined, undefined, name, undefined, type),
  );
}

export function method(
  name: string,
  takes: Record<string, TypeScript.TypeNode>,
  result: TypeScript.TypeNode,
): TypeScript.TypeElement {
  return factory.createMethodSignature(undefined, name, undefined, undefined, parameters(takes), result);
}

export function alias(name: string, type: TypeScript.TypeNode): TypeScript.Statement {
  return factory.createTypeAliasDeclaration(exported, name, undefined, type);
}

export function documented<Node extends TypeScript.Node>(text: string, node: Node): Node {
  return ts.addSyntheticLeadingComment(node, SyntaxKind.MultiLineCommentTrivia, `* ${text} `, true);
}
