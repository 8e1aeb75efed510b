import { restingAddress } from '../belief/rows/kernels/updates.js';
import type { Field } from '../belief/rows/layout.js';
import type { Context } from '../code/module-writer.js';
import { call, ifThen, leave, literal, load, type Name, name, op } from '../code/syntax.js';
import type { Cell } from '../core/cells.js';
import { setOf } from '../ir/variable-set.js';
import { WATCH_WORDS } from '../plan/header.js';
import type { Factor, Plan } from '../plan/plan.js';

// The kinds that runtime-as/belief.ts tells apart.
const [KNOWN, IN_KEY, RUN_LANE, BITSET_LANE] = [0, 1, 2, 3];
const NO_FIELD: Field = { word: 0, shift: 0, bits: 0, bias: 0 };

/** The export `belief`, over a table that says where each watched variable is at each rest. */
export function emitBelief(context: Context): Name {
  const { plan } = context;
  const [watch, from] = [name('watch'), name('from')];
  const shape = {
    name: name('belief'),
    parameters: [
      [watch, 'u32'],
      [from, 'i32'],
    ],
    returns: 'i32',
    mark: 'export',
  } as const;
  const count = plan.program.watches.length;
  if (count === 0) return context.declared.function(shape, [leave(0)]);
  const words = new Int32Array(WATCH_WORDS * count * (plan.program.rests.length + 1));
  for (const { rest, watches } of plan.pauses)
    words.set(
      watches.flatMap((cell) => describe(plan, cell)),
      WATCH_WORDS * count * (rest + 1),
    );
  const table = context.declared.table(
    name('WATCHES'),
    'i32',
    [...words].map((word) => literal(BigInt(word), 'i32')),
  );
  const entry = op(op(op(load('i32', plan.header.addresses.rest), '+', 1), '*', count), '+', watch);
  return context.declared.function(shape, [
    ifThen(op(watch, '>=', count), [leave(0)]),
    leave(call('readWatch', op(table, '+', op(entry, '*', 4 * WATCH_WORDS)), from)),
  ]);
}

/** Kind, address, bytes in a row, then a field of the key: offset, shift, mask and bias. */
function describe(plan: Plan, cell: Cell): number[] {
  if (!cell.hidden) return [KNOWN, plan.header.persistent.get(cell) ?? 0, 0, 0, 0, 0, 0];
  const factor = plan.factors[plan.factoring.of(setOf(cell))[0] ?? -1] as Factor;
  const { fields, block, rowBytes, keyOffset } = factor.layout;
  const kind = cell !== factor.lane?.cell ? IN_KEY : block ? BITSET_LANE : RUN_LANE;
  const { word, shift, bits, bias } = (kind === IN_KEY ? fields.get(cell) : block) ?? NO_FIELD;
  return [kind, restingAddress(plan, factor), rowBytes, keyOffset + 4 * word, shift, 2 ** bits - 1, bias];
}
