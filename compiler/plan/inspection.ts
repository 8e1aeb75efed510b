import type { Interface } from '../abi/interface.js';
import type { Field } from '../belief/rows/layout.js';
import type { Run } from '../ir/engine.js';
import type { BeliefFactor, FactoredBelief, KnownValue } from '../ir/factored-belief.js';

/** How to read a controller's whole belief out of its memory. Plain JSON, for the tools: no part of the ABI. */
export interface Inspection {
  /** The end comes first, then each rest. Variables are given by `Variable.id`. */
  readonly rests: readonly RestInspection[];
}

export interface RestInspection {
  readonly constants: readonly KnownValue[];
  readonly lost: readonly number[];
  /** The counters that stop at a cap, each with the values that then stand for one another. */
  readonly saturated: readonly { variable: number; beyond: Run }[];
  readonly known: readonly { variable: number; address: number }[];
  readonly factors: readonly FactorInspection[];
}

export interface FactorInspection {
  readonly number: number;
  readonly rowBytes: number;
  readonly keyOffset: number;
  readonly fields: readonly (Field & { variable: number })[];
  /** `block` is absent for a run lane. */
  readonly lane?: { readonly variable: number; readonly block?: Field };
}

export function readBelief(inspection: Inspection, { addresses }: Interface, memory: ArrayBuffer): FactoredBelief {
  const view = new DataView(memory);
  const rest = inspection.rests[view.getInt32(addresses.rest, true) + 1] as RestInspection;
  const stored = rest.known.map(({ variable, address }) => ({ variable, value: view.getInt32(address, true) }));
  const factors = rest.factors.map((factor) => readFactor(factor, addresses.factors + 8 * factor.number, view));
  const capped = rest.saturated.filter(({ variable, beyond: [low, high] }) =>
    factors.some(({ variables, boxes }) => {
      const column = variables.indexOf(variable);
      return boxes.some(({ [column]: run }) => run && run[0] <= high && run[1] >= low);
    }),
  );
  return {
    known: [...rest.constants, ...stored],
    factors,
    lost: rest.lost,
    capped: capped.map(({ variable }) => variable),
  };
}

/** How many environments the belief holds, over the variables that can still affect a result. */
export function countEnvironments(inspection: Inspection, iface: Interface, memory: ArrayBuffer): number {
  const volume = (box: readonly Run[]): number => box.reduce((product, [low, high]) => product * (high - low + 1), 1);
  const sizes = readBelief(inspection, iface, memory).factors.map(({ boxes }) =>
    boxes.reduce((sum, box) => sum + volume(box), 0),
  );
  return sizes.reduce((a, b) => a * b, 1);
}

/** Rows may still tell apart values that have died since they were written, so they are merged afresh. */
function readFactor(
  { rowBytes, keyOffset, fields, lane }: FactorInspection,
  bounds: number,
  view: DataView,
): BeliefFactor {
  const rows: { key: number[]; run: Run }[] = [];
  for (let row = view.getUint32(bounds, true); row < view.getUint32(bounds + 4, true); row += rowBytes) {
    const unpack = ({ word, shift, bits }: Field): number =>
      (view.getUint32(row + keyOffset + 4 * word, true) >>> shift) % 2 ** bits;
    const key = fields.map((field) => unpack(field) + field.bias);
    if (!lane) rows.push({ key, run: [0, 0] });
    else if (!lane.block) rows.push({ key, run: [view.getInt32(row, true), view.getInt32(row + 4, true)] });
    else for (const run of runsOfWord(view, row, 64 * unpack(lane.block) + lane.block.bias)) rows.push({ key, run });
  }
  const order = (a: readonly number[], b: readonly number[]): number =>
    a.reduce((found, value, at) => found || value - (b[at] ?? 0), 0);
  const merged: typeof rows = [];
  for (const row of rows.sort((a, b) => order(a.key, b.key) || a.run[0] - b.run[0])) {
    const last = merged.at(-1);
    if (last && order(last.key, row.key) === 0 && row.run[0] <= last.run[1] + 1)
      last.run[1] = Math.max(last.run[1], row.run[1]);
    else merged.push(row);
  }
  return {
    variables: [...fields, ...(lane ? [lane] : [])].map(({ variable }) => variable),
    boxes: merged.map(({ key, run }) => [...key.map((value): Run => [value, value]), ...(lane ? [run] : [])]),
  };
}

function runsOfWord(view: DataView, address: number, base: number): Run[] {
  const runs: Run[] = [];
  for (let bit = 0; bit < 64; bit++) {
    if (!((view.getUint8(address + (bit >> 3)) >> (bit & 7)) & 1)) continue;
    const last = runs.at(-1);
    if (last?.[1] === base + bit - 1) last[1]++;
    else runs.push([base + bit, base + bit]);
  }
  return runs;
}
