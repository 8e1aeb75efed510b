import type { Readings, Run } from '../ir/engine.js';
import type { Variable } from '../ir/expression.js';
import type { FactoredBelief } from '../ir/factored-belief.js';
import type { Setback } from '../ir/frame.js';
import { formatValue } from '../ir/measure.js';
import { type Block, isUnchecked, type Program, type Segment } from '../ir/program.js';
import { describeRuns } from './describe.js';
import type { Prober } from './prober.js';
import { probeProgram, prune } from './rebuild.js';
import { applyReadings, effectsOf } from './statements.js';

const NO_VALUE = 'no environment is left: a choice has no value in any that agrees with the readings';

/** Finds the first reading that no environment agrees with, given those before it. Undefined if that is too costly. */
export async function explainImpossible(
  {
    program,
    belief,
    segment,
    readings,
  }: { program: Program; belief: FactoredBelief; segment: Segment; readings: Readings },
  probe: Prober,
): Promise<Partial<Setback> | undefined> {
  let index = -1;
  const earlier: string[] = [];
  for (const [position, statement] of segment.body.entries()) {
    if (statement.kind !== 'reading') continue;
    const { target, span } = statement;
    const value = readings[++index];
    if (value === null || value === undefined || isUnchecked(statement)) continue;

    const related = relatedTo(target, applyReadings(segment.body.slice(0, position), readings), belief);
    const { body, needed } = prune(chooseLast(target, related.body), [target]);
    const result = await probe(probeProgram(program, belief, needed, { body, watches: [target] }));
    if (result?.failure?.status === 'impossible') return { message: NO_VALUE, line: result.failure.line || span.line };
    if (!result || result.failure) return undefined;

    const allowed: Run[] = result.engine.belief(target.name);
    if (!allowed.some(([low, high]) => low <= value && value <= high)) {
      const given = earlier.filter((name) => related.names.has(name));
      const context =
        given.length > 0 ? `given ${given.length > 4 ? 'the readings before it' : given.join(', ')}, ` : '';
      const message = `the reading ${target.name} = ${formatValue(value, target.measure)} is impossible: ${context}the model allows ${describeRuns(allowed, target.measure)}`;
      return { message, line: span.line, reading: target.name, value, allowed };
    }
    earlier.push(target.name);
  }
  return { message: NO_VALUE };
}

/** The statements that can bear on `target`: those tied to it through variables that vary across the belief. */
function relatedTo(target: Variable, body: Block, belief: FactoredBelief): { body: Block; names: Set<string> } {
  const groups = new Map<number, Set<number>>();
  const tie = (ids: readonly number[]): void => {
    const group = new Set(ids.flatMap((id) => [...(groups.get(id) ?? [id])]));
    for (const id of group) groups.set(id, group);
  };
  for (const factor of belief.factors) tie(factor.variables);
  const entries = body.map((statement) => {
    const { reads, writes, chooses } = effectsOf([statement]);
    const varying = [...reads, ...writes].filter(({ id }) => groups.has(id));
    const tied = chooses || varying.length > 0 ? [...varying, ...writes] : [];
    tie(tied.map(({ id }) => id));
    return { statement, tied };
  });
  const group = groups.get(target.id);
  const kept = entries.filter(({ tied }) => tied.length === 0 || tied.some(({ id }) => group?.has(id)));
  const names = new Set(kept.flatMap(({ tied }) => tied.map(({ name }) => name)));
  return { body: kept.map(({ statement }) => statement), names };
}

/** Moves the statement that sets `target` as late as it can go, so that its values multiply the fewest others. */
function chooseLast(target: Variable, body: Block): Block {
  const from = body.findLastIndex((statement) => effectsOf([statement]).writes.has(target));
  const writer = body[from];
  if (!writer) return body;
  const own = effectsOf([writer]);
  const clash = body.findIndex((statement, index) => {
    if (index <= from) return false;
    const { reads, writes } = effectsOf([statement]);
    return (
      [...writes].some((each) => own.reads.has(each)) || [...reads, ...writes].some((each) => own.writes.has(each))
    );
  });
  return body.toSpliced(from, 1).toSpliced((clash < 0 ? body.length : clash) - 1, 0, writer);
}
