import type * as TypeScript from 'typescript';
import { type Interface, STATUSES } from '../abi/interface.js';
import { measuresByName } from '../abi/measures.js';
import { ts } from '../code/typescript.cjs';
import type { Measures } from '../ir/measure.js';
import { type Group, groupKind, groupPaths, pathOf } from '../runtime/embedded/names.js';
import { type ReadingSlot, readingSlots } from '../runtime/embedded/readings.js';
import type { Format } from './loader.js';
import { type Constants, type MeasureExport, measureExports } from './measures.js';
import { banner, globalName } from './text.js';
import {
  alias,
  documented,
  exported,
  method,
  named,
  nullType,
  numberType,
  oneOf,
  parameters,
  property,
  readonlyType,
  tuple,
  union,
  voidType,
} from './type-nodes.js';

const { factory } = ts;
const declared = [...exported, factory.createModifier(ts.SyntaxKind.DeclareKeyword)];

/** `NAME.d.ts`: the controller's type, with this program's own readings, outputs and watched names. */
export function printDeclarations(name: string, format: Format, iface: Interface): string {
  const bounds = ['low', 'high'].map((label) =>
    factory.createNamedTupleMember(undefined, factory.createIdentifier(label), undefined, numberType),
  );
  const measures = measuresByName(iface);
  const create = factory.createFunctionDeclaration(
    declared,
    undefined,
    'createController',
    undefined,
    [],
    named('Controller'),
    undefined,
  );
  const statements = [
    documented(
      'What a step takes: 32-bit integers, or null for a missed `observe?`.',
      alias('Readings', readings(iface, measures)),
    ),
    alias(
      'Outputs',
      factory.createTypeLiteralNode(
        groupPaths(iface.outputs.map(pathOf)).map((each) => measured(output(each), each, measures)),
      ),
    ),
    alias('ReadingName', oneOf(iface.readings)),
    alias('WatchedName', oneOf(iface.watches)),
    ...(iface.enclosed
      ? [
          documented(
            'The watched variables that are held in an enclosure. No possible value of one is ever missing, but some given may be impossible.',
            alias('EnclosedName', oneOf(iface.enclosed)),
          ),
        ]
      : []),
    documented('Consecutive values, both ends included.', alias('Run', tuple(bounds))),
    documented('What a failed step throws. A step after the end has the status `done` and the line 0.', stepError()),
    factory.createInterfaceDeclaration(exported, 'Controller', undefined, undefined, controllerMembers(iface)),
    documented('A new controller at its first rest, independent of every other.', create),
    ...measureExports(iface).map(constant),
    ...(format === 'script' ? [factory.createNamespaceExportDeclaration(globalName(name))] : []),
  ];
  const printer = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed });
  const file = ts.createSourceFile('controller.d.ts', '', ts.ScriptTarget.Latest);
  const texts = statements.map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, file));
  return `// ${banner(name)}\n\n${texts.join('\n\n')}\n`;
}

function constant({ name, meaning, value }: MeasureExport): TypeScript.Statement {
  const declaration = factory.createVariableDeclaration(name, undefined, literalType(value));
  const list = factory.createVariableDeclarationList([declaration], ts.NodeFlags.Const);
  return documented(meaning, factory.createVariableStatement(declared, list));
}

function literalType(value: Constants[string]): TypeScript.TypeNode {
  if (typeof value === 'string') return oneOf([value]);
  if (typeof value === 'number') return factory.createLiteralTypeNode(factory.createNumericLiteral(value));
  return factory.createTypeLiteralNode(Object.entries(value).map(([key, each]) => property(key, literalType(each))));
}

function measured(member: TypeScript.TypeElement, { members }: Group, measures: Measures): TypeScript.TypeElement {
  const measure = measures.get(members[0]?.name ?? '');
  if (!measure) return member;
  const { name } = measure;
  return documented(
    measure.kind === 'unit' ? `In counts, of which ${measure.counts} make one ${name}.` : `One of \`enums.${name}\`.`,
    member,
  );
}

/** One alternative for each distinct rest. */
function readings(iface: Interface, measures: Measures): TypeScript.TypeNode {
  const distinct = new Map(readingSlots(iface).map((slots) => [JSON.stringify(slots), slots]));
  return union(
    [...distinct.values()].map((slots) =>
      factory.createTypeLiteralNode(groupPaths(slots).map((each) => measured(reading(each), each, measures))),
    ),
  );
}

function reading(group: Group<ReadingSlot>): TypeScript.TypeElement {
  const valueType = (optional: boolean) => (optional ? union([numberType, nullType]) : numberType);
  const anyValue = valueType(group.members.some((slot) => slot.optional));
  const kind = groupKind(group);
  if (kind !== 'sparse') return property(group.key, kind === 'scalar' ? anyValue : named('ArrayLike', anyValue));
  const elements = group.members.map((slot) => property(slot.index as number, valueType(slot.optional)));
  return property(group.key, union([named('ArrayLike', anyValue), factory.createTypeLiteralNode(elements)]));
}

function output(group: Group): TypeScript.TypeElement {
  const kind = groupKind(group);
  if (kind === 'scalar') return property(group.key, numberType);
  if (kind === 'array') return property(group.key, readonlyType(tuple(group.members.map(() => numberType))));
  const elements = group.members.map((member) => property(member.index as number, numberType));
  return property(group.key, factory.createTypeLiteralNode(elements));
}

function stepError(): TypeScript.Statement {
  const error = factory.createExpressionWithTypeArguments(factory.createIdentifier('Error'), undefined);
  const heritage = [factory.createHeritageClause(ts.SyntaxKind.ExtendsKeyword, [error])];
  return factory.createInterfaceDeclaration(exported, 'StepError', undefined, heritage, [
    property('name', oneOf(['StepError'])),
    property('status', oneOf(STATUSES.filter((status) => status !== 'waiting'))),
    property('line', numberType),
  ]);
}

function controllerMembers(iface: Interface): TypeScript.TypeElement[] {
  const runs = factory.createArrayTypeNode(named('Run'));
  const step = factory.createFunctionTypeNode(undefined, parameters({ readings: named('Readings') }), named('Outputs'));
  const arrays = groupPaths(iface.watches.map(pathOf)).filter((group) => groupKind(group) !== 'scalar');
  const arrayBelief = method(
    'belief',
    { name: oneOf(arrays.map(({ key }) => key)) },
    factory.createArrayTypeNode(runs),
  );
  return [
    property('status', oneOf(['waiting', 'done'])),
    documented(
      'The names that the next step reads.',
      property('pending', readonlyType(factory.createArrayTypeNode(named('ReadingName')))),
    ),
    documented('A fresh copy of the outputs.', property('outputs', named('Outputs'))),
    documented(
      'Runs to the next rest. The next step overwrites the object that this one returns. One that throws changes nothing.',
      property('step', step),
    ),
    documented(
      `The possible values of a watched variable, as sorted, maximal runs.${iface.enclosed ? ' For an `EnclosedName`, an outer bound on them.' : ''}`,
      method('belief', { name: named('WatchedName') }, runs),
    ),
    ...(arrays.length > 0 ? [documented('The same for each element of a watched array.', arrayBelief)] : []),
    documented('Returns to the first rest.', method('reset', {}, voidType)),
    documented('The whole controller, as bytes for `restore`.', method('snapshot', {}, named('Uint8Array'))),
    documented(
      'Refuses, with a RangeError, a snapshot that is damaged or that another artifact made.',
      method('restore', { snapshot: named('Uint8Array') }, voidType),
    ),
  ];
}
