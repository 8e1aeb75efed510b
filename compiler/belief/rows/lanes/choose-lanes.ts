import { type Cell, isHidden } from '../../../core/cells.js';
import { cellsOf, effectsOf } from '../../../core/effects.js';
import type { Ranges } from '../../../core/ranges.js';
import type { Statement } from '../../../core/statement.js';
import { expressionsOf, forEachStatement } from '../../../core/traverse.js';
import { widthOf, windowOf } from '../../../core/widths.js';
import { operand, type Query } from '../../../ir/expression.js';
import { countOf } from '../../../ir/interval.js';
import { has } from '../../../ir/variable-set.js';
import type { FactorUse, Planning } from '../../representation.js';
import { fitToLane } from './fit-to-lane.js';
import type { Lane, Shape } from './lane-shape.js';
import { cutsBy, cutsIn, uniformPartsOfExtreme, walks, writesLane } from './lane-use.js';

/** With fewer values than this, a row for each is as quick. */
const MIN_SPREAD = 5;
/** A cell that is never chosen seldom has many values for one key. */
const MIN_DERIVED_SPREAD = 32;
/** What a cell that drifts without a bound is taken to spread over. */
const DRIFT = 256;
/** A choice wider than this would take too many words as a bitset. */
const MAX_BITSET_CHOICE = 2 ** 16;
/** Unless the lane is shuffled: runs are kept in order, which then takes time quadratic in their number. */
const MAX_SHUFFLED_CHOICE = 2 ** 24;
/** Unions of ranges that lie within this are cheaper as bits than as runs. */
const MAX_BITSET_UNION = 4096;

export function cutsByQuery(query: Query, lane: Lane, ranges: Ranges): Shape[] {
  const subject = operand(query, 0);
  const parts = query.query === 'possibly' ? [subject] : uniformPartsOfExtreme(subject, lane);
  return parts.flatMap((part) => cutsIn(part, lane, ranges));
}

/** Picks the cell that saves the most rows by being held as a set, and how to hold it. */
export function chooseLane(use: FactorUse, { cells, ranges, passes }: Planning): Lane | undefined {
  const kinds = (['runs', 'bitset'] as const).filter((kind) =>
    passes.enabled(kind === 'runs' ? 'run-lanes' : 'bitset-lanes'),
  );
  let best: { lane: Lane; score: number } | undefined;
  for (const cell of use.cells.filter((each) => countOf(ranges.cell(each)) >= MIN_SPREAD)) {
    const [first, last] = ['first', 'last'].map((end) => cells.create(end, { hidden: true, sampleOf: cell })) as [
      Cell,
      Cell,
    ];
    const asBits: Lane = { cell, kind: 'bitset', first, last };
    const profile = profileOf(asBits, use, ranges);
    const preferred = prefersBits(profile) ? 'bitset' : 'runs';
    const kind = kinds.includes(preferred) ? preferred : kinds[0];
    const score = (Math.log2(Math.min(profile.spread, 2 ** 16)) * (profile.chosen ? 1 : 0.5)) / (1 + profile.walks);
    if (kind && profile.spread >= (profile.chosen ? MIN_SPREAD : MIN_DERIVED_SPREAD) && score > (best?.score ?? 0))
      best = { lane: { ...asBits, kind }, score };
  }
  return best?.lane;
}

interface Profile {
  /** A guess at how many values the cell has at once. */
  spread: number;
  values: number;
  widestChoice: number;
  chosen: boolean;
  /** How often it would have to be taken one value at a time. */
  walks: number;
  /** Filtered or mapped in ways that leave many gaps. */
  scattered: boolean;
  /** Mapped so that its values come out in no order. */
  shuffled: boolean;
  /** Written by a union of ranges. */
  united: boolean;
}

function profileOf(lane: Lane, use: FactorUse, ranges: Ranges): Profile {
  const values = countOf(ranges.cell(lane.cell));
  const profile: Profile = {
    spread: 1,
    values,
    widestChoice: 1,
    chosen: false,
    walks: 0,
    scattered: false,
    shuffled: false,
    united: false,
  };
  let window = Number.POSITIVE_INFINITY;
  for (const { update, repeated } of use.updates) {
    const relevant = update.body.filter((statement) => has(cellsOf(statement), lane.cell));
    const fitted = fitToLane(relevant, lane, ranges);
    for (const statement of fitted) {
      const cuts = cutsBy(statement, lane, ranges);
      if (walks(cuts)) profile.walks += repeated ? 1 : 0.25;
      profile.shuffled ||=
        has(effectsOf(statement).writes, lane.cell) && (walks(cuts) || cuts.some((cut) => cut.kind === 'entry'));
      profile.scattered ||= cuts.some((cut) => cut.kind === 'walk' || cut.kind === 'entry' || cut.kind === 'remainder');
      if (repeated && statement.kind === 'choose' && writesLane(statement, lane))
        window = Math.min(window, windowOf(statement, ranges));
    }
    forEachStatement(relevant, (statement) => noteWrite(statement, lane, profile, ranges));
  }
  profile.walks += 0.5 * use.queries.filter(({ query }) => walks(cutsByQuery(query, lane, ranges))).length;
  return { ...profile, spread: Math.min(profile.spread, values, Math.max(window, MIN_SPREAD)) };
}

function noteWrite(statement: Statement, lane: Lane, profile: Profile, ranges: Ranges): void {
  const isUnion = statement.kind === 'either' && has(effectsOf(statement).writes, lane.cell);
  const branches = statement.kind === 'if' && has(effectsOf(statement).writes, lane.cell);
  const follows = (writesLane(statement, lane) || branches) && expressionsOf(statement).some(isHidden);
  if (isUnion || follows) profile.spread = Math.max(profile.spread, DRIFT);
  profile.united ||= isUnion;
  profile.chosen ||= isUnion;
  if (statement.kind !== 'choose' || statement.target !== lane.cell) return;
  profile.chosen = true;
  profile.widestChoice = Math.max(profile.widestChoice, widthOf(statement, ranges));
  profile.spread = Math.max(profile.spread, profile.widestChoice);
}

function prefersBits({ values, widestChoice, scattered, shuffled, united }: Profile): boolean {
  const widest = shuffled ? MAX_SHUFFLED_CHOICE : MAX_BITSET_CHOICE;
  return values <= 64 || (scattered && widestChoice <= widest) || (united && values <= MAX_BITSET_UNION);
}
