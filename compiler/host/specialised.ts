import type { Interface } from '../abi/interface.js';
import { type Group, groupKind, groupPaths, type Path, pathOf } from '../runtime/embedded/names.js';
import { type ReadingSlot, readingSlots } from '../runtime/embedded/readings.js';
import { indent, quote } from './text.js';

/** Readings and outputs are fastest written out one by one. Past this many, engines stop optimising such code. */
const MAX_UNROLLED = 600;

type Slot = Path & { readonly word: number; readonly optional?: boolean };
/** `first` stands for every member of an array that is copied by a loop. */
type Copied<Member extends Slot> = Group<Member> & { readonly first: Member | undefined };

/** An ES5 expression for the program's `Specialised`: the hot paths, with every name and address written in. */
export function printSpecialised(iface: Interface): string {
  const slots = readingSlots(iface);
  const loops = slots.flat().length + iface.outputs.length > MAX_UNROLLED;
  const grouped = <Member extends Slot>(members: readonly Member[]): Copied<Member>[] =>
    groupPaths(members).map((group) => ({ ...group, first: loops ? firstOfEven(group) : undefined }));
  const rests = slots.map(grouped);
  const outputs = grouped(
    iface.outputs.map((name, at) => ({ ...pathOf(name), word: iface.addresses.outputs / 4 + at })),
  );
  const unrolled = [...rests.flat(), ...outputs].reduce(
    (sum, { first, members }) => sum + (first ? 1 : members.length),
    0,
  );
  if (rests.length === 0 || unrolled > MAX_UNROLLED) return '{}';
  return ['{', ...indent([...copyOutputs(outputs), ...step(iface, rests, outputs)]), '}'].join('\n');
}

/** The first element of an array whose elements are all alike, and lie in order in memory. */
function firstOfEven<Member extends Slot>(group: Group<Member>): Member | undefined {
  const first = group.members[0] as Member;
  const isEven = group.members.every(
    ({ word, optional }, at) => word === first.word + at && optional === first.optional,
  );
  return isEven && groupKind(group) === 'array' ? first : undefined;
}

function copyOutputs(outputs: readonly Copied<Slot>[]): string[] {
  // An ES5 literal cannot make a property of this name.
  if (outputs.some(({ key }) => key === '__proto__')) return [];
  const fields = outputs.map((group) => {
    const { key, first, members } = group;
    if (first) return `${quote(key)}: [].slice.call(words, ${first.word}, ${first.word + members.length})`;
    const kind = groupKind(group);
    const values = members
      .map(({ index, word }) => `${kind === 'sparse' ? `${index}: ` : ''}words[${word}]`)
      .join(', ');
    return `${quote(key)}: ${{ scalar: values, array: `[${values}]`, sparse: `{ ${values} }` }[kind]}`;
  });
  return ['copyOutputs: function (words) {', ...indent([`return { ${fields.join(', ')} };`]), '},'];
}

/** Its closure variables are parameters that nothing assigns, which lets engines treat them as constants. */
function step(iface: Interface, rests: readonly Copied<ReadingSlot>[][], outputs: readonly Copied<Slot>[]): string[] {
  const body = [
    'var value;',
    'if (readings === undefined || readings === null) return checkedStep(readings);',
    `switch (words[${iface.addresses.rest / 4}]) {`,
    ...indent(
      rests.flatMap((groups, rest) => [`case ${rest}:`, ...indent([...groups.flatMap(takeReadings), 'break;'])]),
    ),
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

/** A reading in memory is no part of the state, so it does no harm to store some before another proves unfit. */
function takeReadings(group: Copied<ReadingSlot>): string[] {
  const source = member('readings', group.key);
  if (groupKind(group) === 'scalar') return group.members.flatMap((slot) => takeReading(slot, source, ''));
  return [
    `var array = ${source};`,
    "if (typeof array !== 'object' || array === null) return checkedStep(readings);",
    ...forEachElement(group, (slot, index, offset) => takeReading(slot, `array[${index}]`, offset)),
  ];
}

function takeReading({ optional, word, presentWord }: ReadingSlot, source: string, offset: string): string[] {
  const isUnfit = "typeof value !== 'number' || (value | 0) !== value";
  return [
    `value = ${source};`,
    `if (${optional ? `value !== null && (${isUnfit})` : isUnfit}) return checkedStep(readings);`,
    ...(optional
      ? [`words[${word}${offset}] = value | 0;`, `words[${presentWord}${offset}] = value === null ? 0 : 1;`]
      : [`words[${word}${offset}] = value;`]),
  ];
}

function giveOutputs(group: Copied<Slot>): string[] {
  const target = member('outputs', group.key);
  if (groupKind(group) === 'scalar') return group.members.map(({ word }) => `${target} = words[${word}];`);
  return [
    `var elements = ${target};`,
    ...forEachElement(group, ({ word }, index, offset) => [`elements[${index}] = words[${word}${offset}];`]),
  ];
}

/** `copy` is given an element's index, and what to add to the words of its slot. */
function forEachElement<Member extends Slot>(
  { first, members }: Copied<Member>,
  copy: (slot: Member, index: string, offset: string) => string[],
): string[] {
  if (!first) return members.flatMap((slot) => copy(slot, String(slot.index), ''));
  return [`for (var at = 0; at < ${members.length}; at++) {`, ...indent(copy(first, 'at', ' + at')), '}'];
}

function member(object: string, key: string): string {
  return /^[A-Za-z_]\w*$/.test(key) ? `${object}.${key}` : `${object}[${quote(key)}]`;
}
