import { boundsOf, endsOf } from '../belief/rows/kernels/rows.js';
import { restingAddress } from '../belief/rows/kernels/updates.js';
import type { Context } from '../code/module-writer.js';
import {
  call,
  conditional,
  ifThen,
  type Line,
  leave,
  load,
  logicalNot,
  type Name,
  name,
  op,
  run,
  set,
  store,
} from '../code/syntax.js';

/**
 * The exports `resume`, `reset` and `step`, around `advance`. A step works in its own variables and spare banks. Only if it
 * succeeds do they become the state.
 */
export function emitLifecycle(context: Context, advance: Name, maxWork: number): Name[] {
  const { plan, declared, roller } = context;
  const { addresses, persistent } = plan.header;
  const resumeAt = declared.variable(name('resumeAt'), 'i32');
  const saved = [
    ...[...persistent].map(([cell, address]) => ({ variables: [context.known(cell)], address })),
    ...plan.factors.map((factor) =>
      factor.isOneRun
        ? { variables: endsOf(context, factor), address: factor.address }
        : { variables: boundsOf(context, factor), address: restingAddress(plan, factor) },
    ),
  ];
  const forEachSaved = (copy: (variable: Name, address: number) => Line): Line[] =>
    roller.lines(saved.map(({ variables, address }) => variables.map((each, at) => copy(each, address + 4 * at))));
  const findRest = set(resumeAt, op(load('i32', addresses.rest), '+', 1));

  const resume = declared.function({ name: name('resume'), mark: 'export' }, [
    ...forEachSaved((variable, address) => set(variable, load('i32', address))),
    findRest,
  ]);
  const at = name('at');
  const attempt = declared.function({ name: name('attempt'), parameters: [[at, 'i32']], returns: 'i32' }, [
    run(call('beginStep', call('f64', maxWork))),
    ...(plan.memory.notes ? [store('i32', plan.memory.notes, 0)] : []),
    run(call(advance, at)),
    ifThen(name('failure'), [run(call(resume)), leave(name('failure'))]),
    ...forEachSaved((variable, address) => store('i32', address, variable)),
    findRest,
    leave(conditional(resumeAt, name('WAITING'), name('DONE'))),
  ]);
  const reset = declared.function({ name: name('reset'), returns: 'i32', mark: 'export' }, [
    ...emitFirstRows(context),
    store('i32', addresses.rest, -1),
    run(call(resume)),
    leave(call(attempt, 0)),
  ]);
  const step = declared.function({ name: name('step'), returns: 'i32', mark: 'export' }, [
    ifThen(logicalNot(resumeAt), [leave(name('DONE'))]),
    leave(call(attempt, resumeAt)),
  ]);
  return [resume, reset, step];
}

/** Each factor starts as one row of zeros, whose lane holds one value. */
function emitFirstRows({ plan, roller }: Context): Line[] {
  return roller.lines(
    plan.factors.map((factor) => {
      const { address, layout } = factor;
      const words = Array.from({ length: layout.rowBytes / 4 }, (_, word) =>
        store('u32', address + 4 * word, word === 0 && layout.block ? 1 : 0),
      );
      return [
        ...words,
        store('u32', restingAddress(plan, factor), address),
        store('u32', restingAddress(plan, factor) + 4, address + layout.rowBytes),
      ];
    }),
  );
}
