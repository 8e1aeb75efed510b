import { fault } from '../arithmetic';
import { bankIsFull, dropLastRow, newRow, rowsEnd, rowsStart } from '../banks';
import { exhausts, failure, OVERFLOW } from '../status';
import { gather } from '../watch';
import { encloseValue, evaluationStack } from './evaluate';
import { Form } from './form';
import { EnclosureRow, spareRow, stagedRow } from './history';
import { beginParts, newPart, openPartSet, Part, PartSet } from './parts';
import { greaterOf, NO_BOUND } from './rounding';
import { codeAt, codeWord, enclosureShape, enclosureTable, takeUpEnclosure } from './shape';
import {
  greatestInPart,
  historyNodes,
  mayBeConsistent,
  mayHoldAny,
  returnToPart,
  stageHistory,
  stagePart,
  tightenRow,
} from './solve';
import { runEnclosedBlock } from './statements';

// What generated code calls. It gives the factor's table and working room, the rows, and the place in the table of a routine.
const BODY = 0;
const SLOTS = 1;
const WORK = 2;
/** Whether the block may drop environments. */
const FILTERS = 3;
/** For an update, the instruction of each tracked sum. For a query, that of its subject. */
const RESULTS = 4;

const TWO_TO_THE_63: f64 = 9.223372036854776e18;

export function firstEnclosure(table: usize, extent: usize, row: usize): void {
  takeUpEnclosure(table, 0);
  changetype<EnclosureRow>(row).reset();
  store<usize>(extent, row);
  store<usize>(extent, row + enclosureShape().rowBytes, 4);
}

/** What the routine's block makes of a row, whose nodes from `first` on are kept. */
function partsOf(routine: usize, row: EnclosureRow, first: i32): PartSet {
  const shape = enclosureShape();
  const slots = codeWord(routine, SLOTS);
  exhausts(codeWord(routine, WORK) + row.count * shape.maxTerms);
  stageHistory(row, first, slots);
  beginParts(slots);
  const part = newPart();
  part.constrained = -1;
  for (let index = shape.registers + slots - 1; index >= 0; index--) part.register(index).setRange(0, 0);
  for (let index = 0, node = stagedRow().present(); index < shape.cells; index++, node++) {
    part.register(index).setRange(stagedRow().node(node).low, stagedRow().node(node).high);
    part.register(index).setNode(node);
  }
  const parts = openPartSet();
  parts.add(part);
  runEnclosedBlock(codeAt(routine, BODY), parts);
  return parts;
}

/** Writes the new rows to the bank that `beginRows` has set up. */
export function updateEnclosure(table: usize, room: usize, start: usize, end: usize, place: i32): void {
  takeUpEnclosure(table, room);
  const routine = table + (place << 2);
  const resting = changetype<EnclosureRow>(start);
  writeRows(routine, start, end, resting.firstToKeep(codeWord(routine, SLOTS) + enclosureShape().checkpoint));
  // Readings that only extra environments agreed with may show as a contradiction later. It must not refuse every step.
  if (rowsEnd === rowsStart && !failure && areContradictory(start, end))
    writeRows(routine, start, end, resting.present());
}

function writeRows(routine: usize, start: usize, end: usize, first: i32): void {
  const rowBytes = enclosureShape().rowBytes;
  let isConstrained = false;
  for (let row = start; row < end && !failure; row += rowBytes) {
    const parts = partsOf(routine, changetype<EnclosureRow>(row), first);
    const mayJoin = parts.count > 1 || end > start + rowBytes;
    for (let at = 0; at < parts.count && !failure; at++) {
      if (!mayHoldAny(parts.at(at))) continue;
      isConstrained = isConstrained || parts.at(at).constrained >= 0;
      keep(routine, parts.at(at), mayJoin);
    }
  }
  if (isConstrained && codeWord(routine, FILTERS) && !failure) settleNewRows();
}

/** Bounds that are rounded to integers may show that a row is empty, and an `else` needs to know that at once. */
function settleNewRows(): void {
  const rowBytes = enclosureShape().rowBytes;
  for (let address = rowsEnd; address > rowsStart; ) {
    address -= rowBytes;
    const row = changetype<EnclosureRow>(address);
    if (tightenRow(row)) row.markSettled();
    else {
      dropLastRow(rowBytes);
      if (address < rowsEnd) row.copy(changetype<EnclosureRow>(rowsEnd), 0);
    }
  }
}

function areContradictory(start: usize, end: usize): bool {
  for (let row = start; row < end; row += enclosureShape().rowBytes)
    if (mayBeConsistent(changetype<EnclosureRow>(row))) return false;
  return true;
}

function keep(routine: usize, part: Part, mayJoin: bool): void {
  const shape = enclosureShape();
  const row = stagePart(part);
  const present = row.count;
  for (let index = 0; index < shape.cells; index++) {
    row.appendNode(part.register(index));
    part.register(index).setNode(present + index);
  }
  row.enter();
  let isLive = true;
  for (let sum = 0; sum < shape.checkpoint - shape.cells; sum++) {
    isLive = encloseValue(evaluationStack(), codeAt(routine, RESULTS + sum), part, false) && isLive;
    row.appendNode(evaluationStack());
  }
  row.markCheckpoint();
  if (isLive && mayJoin && shape.tightensParts && part.constrained >= 0) isLive = tightenRow(row);
  if (isLive) addRow(row);
  returnToPart(part);
}

/** Joins it to the row with the same key, or if there is no room for another key, to the nearest. */
function addRow(row: EnclosureRow): void {
  const rowBytes = enclosureShape().rowBytes;
  let nearest = rowsStart;
  let distance = i32.MAX_VALUE;
  for (let other = rowsStart; other < rowsEnd && distance > 0; other += rowBytes) {
    const apart = row.keysApartFrom(changetype<EnclosureRow>(other));
    if (apart >= distance) continue;
    nearest = other;
    distance = apart;
  }
  if (distance > 0 && !bankIsFull()) changetype<EnclosureRow>(newRow(rowBytes)).copy(row, 0);
  else {
    spareRow().copy(row, 0);
    changetype<EnclosureRow>(nearest).join(spareRow());
  }
}

/** Before a rest. Rows that are not yet settled were written by this step, so they may be changed in place. */
export function settleEnclosure(table: usize, room: usize, start: usize, end: usize): void {
  takeUpEnclosure(table, room);
  if (changetype<EnclosureRow>(start).isSettled()) return;
  let isLive = false;
  for (let row = start; row < end; row += enclosureShape().rowBytes) {
    isLive = tightenRow(changetype<EnclosureRow>(row)) || isLive;
    changetype<EnclosureRow>(row).markSettled();
  }
  // No reading of this step is to blame, so it goes on from a set that can be asked about.
  if (!isLive) changetype<EnclosureRow>(start).keepOnlyBounds();
}

function partsForQuery(place: i32, row: usize): PartSet {
  return partsOf(enclosureTable + (place << 2), changetype<EnclosureRow>(row), 0);
}

export function enclosureAllows(table: usize, room: usize, start: usize, end: usize, place: i32, line: i32): bool {
  takeUpEnclosure(table, room, line);
  for (let row = start; row < end && !failure; row += enclosureShape().rowBytes) {
    const parts = partsForQuery(place, row);
    for (let at = 0; at < parts.count; at++) if (mayHoldAny(parts.at(at))) return true;
  }
  return false;
}

/** `highest` if `sign` is 1, and `lowest` if it is -1. */
export function enclosureExtreme(
  table: usize,
  room: usize,
  start: usize,
  end: usize,
  place: i32,
  line: i32,
  sign: i32,
  mayOverflow: i32,
): i64 {
  takeUpEnclosure(table, room, line);
  const value = evaluationStack();
  let best = -NO_BOUND;
  for (let row = start; row < end && !failure; row += enclosureShape().rowBytes) {
    const parts = partsForQuery(place, row);
    for (let at = 0; at < parts.count; at++) {
      const part = parts.at(at);
      if (!encloseValue(value, codeAt(table + (place << 2), RESULTS), part, true)) continue;
      const most = sign > 0 ? value.high : -value.low;
      if (most <= best) continue;
      const isTight =
        value.count === 0 || (value.count === 1 && part.constrained < 0 && isSettledCell(row, value.node(0)));
      best = greaterOf(best, isTight ? (mayHoldAny(part) ? most : best) : greatestInPart(part, value, sign));
    }
  }
  if (mayOverflow && best >= TWO_TO_THE_63) fault(OVERFLOW, line);
  const answer = best * sign;
  if (abs(answer) < TWO_TO_THE_63) return i64(answer);
  return answer > 0 ? i64.MAX_VALUE : i64.MIN_VALUE;
}

function isSettledCell(row: usize, node: i32): bool {
  return node < historyNodes && changetype<EnclosureRow>(row).isSettled();
}

/** The words are the factor's extent, the bytes of a row and of a node, and how far the cell's node is from the last. */
export function gatherEnclosure(watch: usize): void {
  const extent = load<usize>(watch);
  for (let row = load<usize>(extent); row < load<usize>(extent, 4); row += load<usize>(watch, 4)) {
    const nodes = changetype<EnclosureRow>(row);
    const node = changetype<Form>(nodes.nodes() + (nodes.count - load<i32>(watch, 12)) * load<i32>(watch, 8));
    gather(i32(node.low), i32(node.high));
  }
}
