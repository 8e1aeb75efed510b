import { Form } from './form';
import { EnclosureRow, stagedRow } from './history';
import { Part } from './parts';
import { greaterOf, lesserOf, NO_BOUND } from './rounding';
import { enclosureShape } from './shape';
import { beginSolving, greatestOf, provesNoSolution } from './simplex';

// Questions for the solver. Those about a part take its history from the staged row.

export let historyNodes: i32 = 0;
let slotCount: i32 = 0;

/** Stages a row's nodes from `first` on, as the history of parts with so many slots. */
export function stageHistory(row: EnclosureRow, first: i32, slots: i32): void {
  stagedRow().copy(row, first);
  historyNodes = stagedRow().count;
  slotCount = slots;
  stagedRow().enter();
}

/** Leaves the staged row as the part's history and slots. */
export function stagePart(part: Part): EnclosureRow {
  stagedRow().appendSlots(historyNodes, part, slotCount);
  return stagedRow();
}

export function returnToPart(part: Part): void {
  stagedRow().count = historyNodes;
  stagedRow().enter();
  part.enter();
}

/** A bound on `sign` times the value, given that it is from `low` to `high`. */
function boundWithin(part: Part, value: Form, sign: f64, low: f64, high: f64): f64 {
  if (enclosureShape().maxPivots === 0) return NO_BOUND;
  const row = stagePart(part);
  row.appendNode(value);
  const probe = row.node(row.count - 1);
  probe.low = low;
  probe.high = high;
  beginSolving(row, row.count - 1);
  const bound = greatestOf(row.count - 1, sign);
  returnToPart(part);
  return bound;
}

/** The greatest that `sign` times an integer may be. Far below any value if the part is empty. */
export function greatestInPart(part: Part, value: Form, sign: f64): f64 {
  const bound = floor(boundWithin(part, value, sign, value.low, value.high));
  if (bound < (sign > 0 ? value.low : -value.high)) return -NO_BOUND;
  return lesserOf(bound, sign > 0 ? value.high : -value.low);
}

export function mayReach(part: Part, value: Form, low: f64, high: f64): bool {
  if (value.count === 0) return mayHoldAny(part);
  const first = greaterOf(low, value.low);
  return boundWithin(part, value, 1, first, lesserOf(high, value.high)) >= first;
}

/** False only if the part holds no environment. */
export function mayHoldAny(part: Part): bool {
  if (part.constrained < 0) return true;
  const constraint = part.slot(part.constrained);
  return boundWithin(part, constraint, 1, constraint.low, constraint.high) >= constraint.low;
}

/** False only if the row's own constraints contradict each other. */
export function mayBeConsistent(row: EnclosureRow): bool {
  if (enclosureShape().maxPivots === 0) return true;
  beginSolving(row, row.present());
  return !provesNoSolution();
}

/** Narrows the bounds of the row's last checkpoint as far as its constraints allow. Answers false if it is found empty. */
export function tightenRow(row: EnclosureRow): bool {
  if (enclosureShape().maxPivots === 0) return true;
  beginSolving(row, row.present());
  for (let sign: f64 = 1; sign >= -1; sign -= 2) {
    for (let index = row.present(); index < row.count; index++) {
      const node = row.node(index);
      if (node.count === 0 || node.isPoint()) continue;
      const bound = greatestOf(index, sign);
      if (!node.narrow(sign > 0 ? -NO_BOUND : -bound, sign > 0 ? bound : NO_BOUND)) return false;
    }
  }
  return true;
}
