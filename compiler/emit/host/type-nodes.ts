import ts from 'typescript';

const { factory, SyntaxKind } = ts;

export const numberType = factory.createKeywordTypeNode(SyntaxKind.NumberKeyword);
export const voidType = factory.createKeywordTypeNode(SyntaxKind.VoidKeyword);
export const nullType = factory.createLiteralTypeNode(factory.createNull());
export const exported = [factory.createModifier(SyntaxKind.ExportKeyword)];

export function named(name: string, ...parameters: ts.TypeNode[]): ts.TypeNode {
  return factory.createTypeReferenceNode(name, parameters);
}

export function union(types: readonly ts.TypeNode[]): ts.TypeNode {
  if (types.length === 0) return factory.createKeywordTypeNode(SyntaxKind.NeverKeyword);
  return types.length === 1 ? (types[0] as ts.TypeNode) : factory.createUnionTypeNode(types);
}

export function oneOf(texts: readonly string[]): ts.TypeNode {
  return union(texts.map((text) => factory.createLiteralTypeNode(factory.createStringLiteral(text))));
}

export function readonlyType(type: ts.TypeNode): ts.TypeNode {
  return factory.createTypeOperatorNode(SyntaxKind.ReadonlyKeyword, type);
}

export function tuple(elements: readonly (ts.TypeNode | ts.NamedTupleMember)[]): ts.TypeNode {
  return ts.setEmitFlags(factory.createTupleTypeNode(elements), ts.EmitFlags.SingleLine);
}

export function property(key: string | number, type: ts.TypeNode): ts.TypeElement {
  const name =
    typeof key === 'number'
      ? factory.createNumericLiteral(key)
      : /^[A-Za-z_]\w*$/.test(key)
        ? factory.createIdentifier(key)
        : factory.createStringLiteral(key);
  return factory.createPropertySignature([factory.createModifier(SyntaxKind.ReadonlyKeyword)], name, undefined, type);
}

export function parameters(types: Record<string, ts.TypeNode>): ts.ParameterDeclaration[] {
  return Object.entries(types).map(([name, type]) =>
    factory.createParameterDeclaration(undefined, undefined, name, undefined, type),
  );
}

export function method(name: string, takes: Record<string, ts.TypeNode>, result: ts.TypeNode): ts.TypeElement {
  return factory.createMethodSignature(undefined, name, undefined, undefined, parameters(takes), result);
}

export function alias(name: string, type: ts.TypeNode): ts.Statement {
  return factory.createTypeAliasDeclaration(exported, name, undefined, type);
}

export function documented<Node extends ts.Node>(text: string, node: Node): Node {
  return ts.addSyntheticLeadingComment(node, SyntaxKind.MultiLineCommentTrivia, `* ${text} `, true);
}
