import type { Block, Claim, Expression, Name, Statement } from '../../compiler/syntax/ast.js';

const READINGS = { observe: 'observe', optional: 'observe?', input: 'input' };

/** Source text for a syntax tree, one statement to a line. */
export function unparse(block: Block, indent = ''): string {
  return block.map((statement) => `${indent}${statementText(statement, indent)}\n`).join('');
}

const list = (items: readonly Expression[]): string => items.map(text).join(', ');
const names = (items: readonly Name[]): string => items.map(({ name }) => name).join(', ');
const claimText = ({ quantified, condition }: Claim): string =>
  (quantified.length > 0 ? `exists ${names(quantified)}. ` : '') + text(condition);

function statementText(node: Statement, indent: string): string {
  const braced = (block: Block): string => `{\n${unparse(block, `${indent}  `)}${indent}}`;
  switch (node.kind) {
    case 'assign':
      return `${text(node.target)} = ${text(node.value)}`;
    case 'readings':
      return `${READINGS[node.mode]} ${list(node.targets)}`;
    case 'output':
    case 'watch':
      return `${node.kind} ${list(node.targets)}`;
    case 'var':
      return `var ${list(node.arrays)}`;
    case 'const':
      return `const ${node.name} = ${text(node.value)}`;
    case 'def':
      return `def ${node.name}(${names(node.parameters)}) ${'block' in node.body ? braced(node.body.block) : `= ${text(node.body.expression)}`}`;
    case 'call':
      return text(node);
    case 'skip':
      return 'skip';
    case 'assert':
      return `assert ${claimText(node.claim)}`;
    case 'for':
      return `for ${node.counter.name} in ${text(node.from)}..${text(node.to)} ${braced(node.body)}`;
    case 'while':
      return `while ${text(node.condition)} ${node.invariant ? `{ ${claimText(node.invariant)} } ` : ''}${braced(node.body)}`;
    case 'branch': {
      const arms = node.arms.map(({ mode, condition, body }) => `${mode} ${text(condition)} ${braced(body)}`);
      return [...arms, ...(node.otherwise.length > 0 ? [braced(node.otherwise)] : [])].join(' else ');
    }
  }
}

function text(node: Expression): string {
  const grouped = (each: Expression): string =>
    each.kind === 'chain' || (each.kind === 'unary' && each.operator === '!') ? `(${text(each)})` : text(each);
  switch (node.kind) {
    case 'literal':
      return String(node.value);
    case 'dot':
      return '.';
    case 'reference':
      return node.name + node.indices.map((index) => `[${text(index)}]`).join('');
    case 'call':
      return `${node.name}(${list(node.operands)})`;
    case 'unary':
      return node.operator + grouped(node.operand);
    case 'chain':
      return (
        grouped(node.first) + node.links.map(({ operator, operand }) => ` ${operator} ${grouped(operand)}`).join('')
      );
    case 'list':
      return `[${list(node.items)}]`;
    case 'invalid':
      throw new Error('this syntax tree has errors');
  }
}
