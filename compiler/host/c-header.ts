import { CAUSES, STATUSES } from '../abi/interface.js';
import { measuresByName } from '../abi/measures.js';
import type { Manifest } from '../runtime/embedded/machine.js';
import { banner, globalName, identifierPart } from './text.js';

/** `NAME.h`: the manifest as C constants, with accessors that work on any WebAssembly runtime's view of the memory. */
export function printHeader(name: string, manifest: Manifest): string {
  const prefix = globalName(name);
  const PREFIX = prefix.toUpperCase();
  const { addresses } = manifest;
  const measures = measuresByName(manifest);
  const define = (suffix: string, value: string | number) => `#define ${PREFIX}_${suffix} ${value}`;
  const byte = (index: number) => `${PREFIX}_BYTE(memory, address + ${index})`;
  const codes = (kind: string, names: readonly string[]) =>
    names.map((code, index) => define(`${kind}${identifierPart(code).toUpperCase()}`, index)).join('\n');
  // The program's own names keep their case and follow "AT_", so none can equal a fixed name.
  const indices = (kind: string, names: readonly string[]) =>
    [
      define(`${kind}_COUNT`, names.length),
      define(`${kind}_NAMES`, cStrings(names)),
      ...(manifest.measures
        ? [define(`${kind}_MEASURES`, cStrings(names.map((each) => measures.get(each)?.name ?? '')))]
        : []),
      ...distinctIdentifiers(names).map((identifier, index) => define(`${kind}_AT_${identifier}`, index)),
    ].join('\n');
  // Two enums never share a name for a value, so those need no prefix of their own.
  const measureDefines = (manifest.measures ?? []).map((measure) =>
    measure.kind === 'unit'
      ? [define(`UNIT_${measure.name}`, measure.counts)]
      : [
          define(`ENUM_${measure.name}`, cStrings(measure.members)),
          ...measure.members.map((member, value) => define(`VALUE_${member}`, value)),
        ],
  );
  const pendingCases = manifest.rests.map(({ line, pending }, rest) => {
    const labels = pending.map((reading) => `case ${reading}:`).join(' ');
    return `    case ${rest}: /* line ${line} */\n      switch (reading) { ${labels} return 1; default: return 0; }\n`;
  });

  const flags = manifest.watches.map((each) => Number(manifest.enclosed?.includes(each)));
  const enclosures = manifest.enclosed?.length
    ? `\n/* Whether each is an enclosure, which may hold more than is possible. */\n${define('WATCH_IS_ENCLOSED', `{ ${flags.join(', ')} }`)}`
    : '';
  return `/* ${banner(name)}
 *
 * The module imports nothing. Call its reset() once; then set the pending readings, call step() and read the outputs.
 * Both calls return a status, and a failed step changes nothing. "memory" is the start of its exported memory.
 * The module uses no SIMD. Compile with --no-simd to keep it so under later versions of blimp.
 */
#ifndef ${PREFIX}_H
#define ${PREFIX}_H

#include <stdint.h>

${define('ABI', manifest.abi)}
${define('ID', cString(manifest.id))}
${define('MEMORY_BYTES', `${manifest.memoryBytes}u`)}

${codes('', STATUSES)}
${define('STATUS_NAMES', `{ ${STATUSES.map(cString).join(', ')} }`)}

${codes('CAUSE_', CAUSES)}

${indices('READING', manifest.readings)}

${indices('OUTPUT', manifest.outputs)}

${indices('WATCH', manifest.watches)}${enclosures}
${measureDefines.map((lines) => `\n${lines.join('\n')}\n`).join('')}
/* Words are little-endian, whatever the host's order. On a big-endian host, wasm2c keeps the whole memory back to front. */
#if defined(WABT_BIG_ENDIAN) && WABT_BIG_ENDIAN
${define('BYTE(memory, address)', `(memory)[${PREFIX}_MEMORY_BYTES - 1 - (address)]`)}
#else
${define('BYTE(memory, address)', '(memory)[address]')}
#if defined(WASM_RT_H_) && (defined(__BIG_ENDIAN__) || (defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
#error "on a big-endian machine wasm2c needs -DWABT_BIG_ENDIAN=1, for its own files and for this one"
#endif
#endif

static inline int32_t ${prefix}_load(const uint8_t *memory, uint32_t address) {
  return (int32_t)((uint32_t)${byte(0)} | (uint32_t)${byte(1)} << 8 |
                   (uint32_t)${byte(2)} << 16 | (uint32_t)${byte(3)} << 24);
}

static inline void ${prefix}_store(uint8_t *memory, uint32_t address, int32_t value) {
  ${byte(0)} = (uint8_t)value;
  ${byte(1)} = (uint8_t)((uint32_t)value >> 8);
  ${byte(2)} = (uint8_t)((uint32_t)value >> 16);
  ${byte(3)} = (uint8_t)((uint32_t)value >> 24);
}

/* Whether the next step takes this reading. */
static inline int ${prefix}_is_pending(const uint8_t *memory, uint32_t reading) {
  (void)reading;
  switch (${prefix}_load(memory, ${addresses.rest}u)) {
${pendingCases.join('')}    default: return 0;
  }
}

static inline void ${prefix}_set_reading(uint8_t *memory, uint32_t reading, int32_t value) {
  ${prefix}_store(memory, ${addresses.readings}u + 4 * reading, value);
  ${prefix}_store(memory, ${addresses.present}u + 4 * reading, 1);
}

/* Only for an "observe?" that was not taken. */
static inline void ${prefix}_miss_reading(uint8_t *memory, uint32_t reading) {
  ${prefix}_store(memory, ${addresses.present}u + 4 * reading, 0);
}

static inline int32_t ${prefix}_output(const uint8_t *memory, uint32_t output) {
  return ${prefix}_load(memory, ${addresses.outputs}u + 4 * output);
}

/* belief(watch, from) returns how many runs it wrote. Start from INT32_MIN, and go on from the last high + 1 until
 * none come or that high is INT32_MAX. */
static inline int32_t ${prefix}_run_low(const uint8_t *memory, uint32_t run) {
  return ${prefix}_load(memory, ${addresses.runs}u + 8 * run);
}

static inline int32_t ${prefix}_run_high(const uint8_t *memory, uint32_t run) {
  return ${prefix}_load(memory, ${addresses.runs + 4}u + 8 * run);
}

/* Where the latest failure arose, and for "arithmetic" and "limit", why. */
static inline int32_t ${prefix}_line(const uint8_t *memory) { return ${prefix}_load(memory, ${addresses.line}u); }
static inline int32_t ${prefix}_cause(const uint8_t *memory) { return ${prefix}_load(memory, ${addresses.cause}u); }

#endif
`;
}

/** `level[3]` becomes `level_3`, with more underscores if a variable has that name. */
function distinctIdentifiers(names: readonly string[]): string[] {
  const isPlain = (name: string) => /^\w+$/.test(name);
  const taken = new Set(names.filter(isPlain));
  return names.map((name) => {
    if (isPlain(name)) return name;
    let identifier = identifierPart(name.replaceAll(']', ''));
    while (taken.has(identifier)) identifier += '_';
    taken.add(identifier);
    return identifier;
  });
}

const cStrings = (texts: readonly string[]): string => `{ ${[...texts.map(cString), '0'].join(', ')} }`;

function cString(text: string): string {
  const characters = Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w .[\]-]/.test(character) ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${characters.join('')}"`;
}
