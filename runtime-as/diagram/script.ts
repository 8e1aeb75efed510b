import { ARITHMETIC, fail, failure, LIMIT, MEMORY, WORK } from '../status';
import { audit, isOverBudget, limitTurns, newStamp, turns } from './cache';
import { extremeOfSum } from './extreme';
import { firstFrame } from './frames';
import {
  allBits,
  FACTOR_SIZE,
  isTerminal,
  LEVEL_FATE,
  LEVEL_POSSIBLE,
  LEVEL_REACH,
  numberIn,
  ONE,
  RELEASED,
  ZERO,
} from './layout';
import { connect } from './logic';
import { operandValue } from './terms';
import { GO_HOME, MEET, MOVE, RELEASE, walk } from './walk';
import {
  beliefSize,
  closeScript,
  evaluate,
  filtered,
  makesRoom,
  openScript,
  pending,
  setBelief,
  spareWords,
  tidyUp,
} from './workspace';

// The commands of compiler/belief/diagram/codes.ts. Each is a code and two words.
const COMMAND_BYTES: usize = 12;
const END: u32 = 0;
const SET_MOVE: u32 = 1;
const MOVE_FLAGS: u32 = 2;
const DROP: u32 = 3;
const DROP_IF_TESTED: u32 = 4;
const ASSUME: u32 = 5;
const FLUSH: u32 = 6;
const BRING_HOME: u32 = 7;
const REFUSE: u32 = 8;
const POSSIBLY: u32 = 9;
const ADDEND: u32 = 10;
const HIGHEST: u32 = 12;

/** Conditions are gathered into one while that takes fewer turns than this, and a share of the belief's size. */
const MIN_TURNS_TO_GATHER: u32 = 32;

/** The deepest level that has been released since the belief was last filtered, or 0. */
let deepestReleased: usize = 0;
/** The conditions in hand are too large to gather more. They wait only for the levels that they release. */
let isFlushDue: bool = false;
let answer: i64 = 0;

/** Says whether any environment is left. */
export function updateDiagram(factor: usize, script: usize, line: i32): bool {
  runScript(factor, script, line);
  store<u32>(factor, 0, FACTOR_SIZE);
  return filtered !== ZERO;
}

export function askDiagram(factor: usize, script: usize, line: i32): i64 {
  runScript(factor, script, line);
  return failure ? 0 : answer;
}

function runScript(factor: usize, script: usize, line: i32): void {
  deepestReleased = 0;
  isFlushDue = false;
  let command = openScript(factor, script);
  let goesOn = true;
  for (; goesOn && load<u32>(command) !== END && filtered !== ZERO; command += COMMAND_BYTES)
    goesOn = obey(command, line);
  if (!audit() || !goesOn) fail(LIMIT, isOverBudget ? WORK : MEMORY, line);
  closeScript();
}

/** Says whether the script may go on. */
function obey(command: usize, line: i32): bool {
  const code = load<u32>(command);
  const a = load<usize>(command, 4);
  const b = load<u32>(command, 8);
  switch (code) {
    case SET_MOVE:
      store<u32>(a, b, LEVEL_FATE);
      store<u32>(a, allBits(a), LEVEL_POSSIBLE);
      return true;
    case DROP:
    case DROP_IF_TESTED:
      if (code === DROP_IF_TESTED && !load<usize>(a, LEVEL_REACH)) return true;
      store<u32>(a, RELEASED, LEVEL_FATE);
      deepestReleased = max(deepestReleased, a);
      return true;
    case ASSUME:
      return assume(a, command);
    case REFUSE:
      if (!evaluate(a, command) || !perform(POSSIBLY, command)) return false;
      if (answer) fail(ARITHMETIC, b & 7, b >> 3 ? b >> 3 : line);
      return !answer;
    case POSSIBLY:
      return evaluate(a, command) && perform(POSSIBLY, command);
    case ADDEND:
      return evaluate(a, command);
    default:
      return perform(code, command);
  }
}

/** Several small conditions take one pass over the belief between them. */
function assume(condition: usize, command: usize): bool {
  const allowed = MIN_TURNS_TO_GATHER + beliefSize / 4;
  if (isFlushDue && !perform(FLUSH, command)) return false;
  if (filtered === ZERO) return true;
  const before = turns;
  if (!evaluate(condition, command)) return false;
  limitTurns(allowed);
  const gathered = connect(ZERO, pending, operandValue(condition), firstFrame);
  limitTurns(0);
  if (!gathered && !perform(FLUSH, command)) return false;
  setBelief(filtered, gathered ? gathered : operandValue(condition));
  isFlushDue = turns - before > allowed || pending === ZERO;
  return true;
}

/** If memory runs out, collects garbage and tries once more. */
function perform(code: u32, command: usize): bool {
  return (attempt(code, command) || (makesRoom(command) && attempt(code, command))) && tidyUp(command);
}

function attempt(code: u32, command: usize): bool {
  const a = load<usize>(command, 4);
  if (code > ADDEND) return findExtreme(command - a * COMMAND_BYTES, command, code === HIGHEST);
  if (code === POSSIBLY) {
    const met = walk(MEET, filtered, operandValue(a), 0, 0);
    answer = i64(met === ONE);
    return met !== 0;
  }
  let result: usize;
  if (code === MOVE_FLAGS) result = walk(MOVE, filtered, ONE, newStamp(), a);
  else if (code === BRING_HOME) result = walk(GO_HOME, filtered, ONE, a, a);
  else result = walk(RELEASE, filtered, pending, newStamp(), deepestReleased);
  if (!result) return false;
  setBelief(result, ONE);
  deepestReleased = 0;
  isFlushDue = false;
  return true;
}

function findExtreme(firstAddend: usize, end: usize, isGreatest: bool): bool {
  let parts = spareWords();
  answer = 0;
  for (let addend = firstAddend; addend < end; addend += COMMAND_BYTES) {
    const part = operandValue(load<usize>(addend, 4));
    if (isTerminal(part)) answer += numberIn(part);
    else {
      store<usize>(parts, part);
      parts += 4;
    }
  }
  const extreme = parts === spareWords() ? ZERO : extremeOfSum(filtered, spareWords(), parts - 4, isGreatest);
  if (extreme) answer += numberIn(extreme);
  return extreme !== 0;
}
