import { has } from '../core/cells.js';
import type { Pause } from '../core/statement.js';
import type { Interface } from '../emit/abi.js';
import type { FactorInspection, Inspection, RestInspection } from './inspection.js';
import { heldAt, type Plan } from './plan.js';

export function interfaceOf({ program, readings, header, memory }: Plan): Interface {
  const positions = new Map(readings.map((name, position) => [name, position]));
  const rests = program.rests.map((rest) => {
    const indices = (wanted: typeof rest.readings): number[] =>
      wanted.map(({ target }) => positions.get(target.name) ?? -1);
    return {
      line: rest.span.line,
      pending: indices(rest.readings),
      optional: indices(rest.readings.filter(({ mode }) => mode === 'optional')),
    };
  });
  return {
    readings,
    outputs: program.outputs.map(({ name }) => name),
    watches: program.watches.map(({ name }) => name),
    rests,
    addresses: { ...header.addresses, rows: memory.rows, notes: memory.notes },
    memoryBytes: memory.bytes,
  };
}

export function inspectionOf(plan: Plan): Inspection {
  const pauses = new Map(plan.pauses.map((pause) => [pause.rest, pause]));
  return {
    rests: Array.from({ length: plan.program.rests.length + 1 }, (_, at) => inspectRest(plan, pauses.get(at - 1))),
    saturated: [...plan.cells.saturated].flatMap(({ origin }) => origin?.id ?? []),
  };
}

/** Leaves out the compiler's own cells: at a rest, each guard is the same in every environment. */
function inspectRest({ liveness, header, factors }: Plan, pause: Pause | undefined): RestInspection {
  const held = pause ? heldAt(pause, liveness) : 0n;
  const known = [...header.persistent].flatMap(([cell, address]) =>
    cell.origin && has(held, cell) ? [{ variable: cell.origin.id, address }] : [],
  );
  const inspected = factors.map(
    ({ number, lane, layout: { rowBytes, keyOffset, fields, block } }): FactorInspection => {
      const origin = lane && has(held, lane.cell) ? lane.cell.origin : undefined;
      return {
        number,
        rowBytes,
        keyOffset,
        fields: [...fields].flatMap(([cell, field]) =>
          cell.origin && has(held, cell) ? [{ ...field, variable: cell.origin.id }] : [],
        ),
        ...(origin && { lane: { variable: origin.id, ...(block && { block }) } }),
      };
    },
  );
  return { known, factors: inspected.filter(({ fields, lane }) => fields.length > 0 || lane) };
}
