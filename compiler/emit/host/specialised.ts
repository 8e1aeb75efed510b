import { type Group, groupKind, groupPaths, type Path, pathOf } from '../../runtime/embedded/names.js';
import { type ReadingSlot, readingSlots } from '../../runtime/embedded/readings.js';
import type { Interface } from '../abi.js';
import { indent, quote } from './text.js';

/** Past this many readings and outputs, engines stop optimising the unrolled code, and the general loops are faster. */
const MAX_UNROLLED = 600;

type OutputGroup = Group<Path & { word: number }>;

/** An ES5 expression for the program's `Specialised`: the hot paths, with every name and address written in. */
export function printSpecialised(iface: Interface): string {
  const rests = readingSlots(iface);
  if (rests.length === 0 || rests.flat().length + iface.outputs.length > MAX_UNROLLED) return '{}';
  const first = iface.addresses.outputs / 4;
  const outputs = groupPaths(iface.outputs.map((name, at) => ({ ...pathOf(name), word: first + at })));
  return ['{', ...indent([...copyOutputs(outputs), ...step(iface, rests, outputs)]), '}'].join('\n');
}

function copyOutputs(outputs: readonly OutputGroup[]): string[] {
  // An ES5 literal cannot make a property of this name.
  if (outputs.some(({ key }) => key === '__proto__')) return [];
  const fields = outputs.map((group) => {
    const kind = groupKind(group);
    const values = group.members
      .map(({ index, word }) => `${kind === 'sparse' ? `${index}: ` : ''}words[${word}]`)
      .join(', ');
    return `${quote(group.key)}: ${{ scalar: values, array: `[${values}]`, sparse: `{ ${values} }` }[kind]}`;
  });
  return ['copyOutputs: function (words) {', ...indent([`return { ${fields.join(', ')} };`]), '},'];
}

/** Its closure variables are parameters that nothing assigns, which lets engines treat them as constants. */
function step(iface: Interface, rests: readonly ReadingSlot[][], outputs: readonly OutputGroup[]): string[] {
  const body = [
    'if (readings === undefined || readings === null) return checkedStep(readings);',
    `switch (words[${iface.addresses.rest / 4}]) {`,
    ...indent(rests.flatMap((slots, rest) => [`case ${rest}:`, ...indent([...takeReadings(slots), 'break;'])])),
    ...indent(['default:', ...indent(['return checkedStep(readings);'])]),
    '}',
    'var code = run();',
    'if (code > 1) fail(code);',
    ...outputs.flatMap(giveOutputs),
    'return outputs;',
  ];
  const closure = ['return function step(readings) {', ...indent(body), '};'];
  return ['step: function (words, run, outputs, checkedStep, fail) {', ...indent(closure), '}'];
}

function takeReadings(slots: readonly ReadingSlot[]): string[] {
  return [
    ...groupPaths(slots).flatMap(loadReadings),
    `if (${slots.map(isUnfit).join(' ||\n              ')}) return checkedStep(readings);`,
    ...slots.flatMap((slot) =>
      slot.optional
        ? [`words[${slot.word}] = ${local(slot)} | 0;`, `words[${slot.presentWord}] = ${local(slot)} === null ? 0 : 1;`]
        : [`words[${slot.word}] = ${local(slot)};`],
    ),
  ];
}

function loadReadings(group: Group<ReadingSlot>): string[] {
  const source = member('readings', group.key);
  if (groupKind(group) === 'scalar') return group.members.map((slot) => `var ${local(slot)} = ${source};`);
  return [
    `var array = ${source};`,
    "if (typeof array !== 'object' || array === null) return checkedStep(readings);",
    ...group.members.map((slot) => `var ${local(slot)} = array[${slot.index}];`),
  ];
}

function isUnfit(slot: ReadingSlot): string {
  const value = local(slot);
  const test = `typeof ${value} !== 'number' || (${value} | 0) !== ${value}`;
  return slot.optional ? `(${value} !== null && (${test}))` : test;
}

function giveOutputs(group: OutputGroup): string[] {
  const target = member('outputs', group.key);
  if (groupKind(group) === 'scalar') return group.members.map(({ word }) => `${target} = words[${word}];`);
  return [
    `var elements = ${target};`,
    ...group.members.map(({ index, word }) => `elements[${index}] = words[${word}];`),
  ];
}

function local(slot: ReadingSlot): string {
  return `r${slot.word}`;
}

function member(object: string, key: string): string {
  return /^[A-Za-z_]\w*$/.test(key) ? `${object}.${key}` : `${object}[${quote(key)}]`;
}
