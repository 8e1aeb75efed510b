import { planesOf } from '../belief/rows/lanes/lane-shape.js';
import type { Table } from '../ir/expression.js';
import { valuesOf } from '../ir/interval.js';
import { entryTypeOf, planeBytesOf } from '../plan/header.js';
import type { Context } from './module-writer.js';
import { type Code, hex, load, type Name, op } from './syntax.js';

export function loadEntry(context: Context, table: Table, index: Code): Code {
  const { type, bytes } = entryTypeOf(table);
  const data = context.shared(table, 'entries', () =>
    context.declared.table(context.names.user(table.name, 'table'), type, [...table.values]),
  );
  return load(type, op(data, '+', bytes === 1 ? index : op(index, '*', bytes)));
}

/** For each bit of the table's values, less the least of them: that bit of every entry. */
export function planesFor(context: Context, table: Table): Name[] {
  const least = Number(valuesOf(table).low);
  return Array.from({ length: planesOf(table) ?? 0 }, (_, plane) =>
    context.shared(table, `plane ${plane}`, () => {
      const words = new Uint32Array(planeBytesOf(table) / 4);
      for (const [at, value] of table.values.entries()) {
        words[at >>> 5] = (words[at >>> 5] ?? 0) | ((((value - least) >> plane) & 1) << (at & 31));
      }
      return context.declared.table(context.names.user(table.name, 'plane'), 'u32', [...words].map(hex));
    }),
  );
}
