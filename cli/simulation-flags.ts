import type { InferredOptionTypes } from 'yargs';
import type { Run } from '../compiler/ir/engine.js';
import type { Program } from '../compiler/ir/program.js';
import { inputNamesOf, SIMULATION_DEFAULTS, type SimulationOptions } from '../compiler/simulate/simulation.js';
import { valued } from './flags.js';
import { byVariable } from './names.js';
import { complain } from './terminal.js';
import { badValue, integer, last, oneOf, pairs, parseInt32 } from './values.js';

const GROUP = 'True environment:';
const { seed, dropout } = SIMULATION_DEFAULTS;

function parseRange(text: string): Run | undefined {
  const ends = text.split('..').map(parseInt32);
  const [low, high] = [ends[0], ends.at(-1)];
  return ends.length <= 2 && low !== undefined && high !== undefined && low <= high ? [low, high] : undefined;
}

function chance(given: string | string[]): number {
  const value = Number.parseFloat(last(given)) === Number(last(given)) ? Number(last(given)) : Number.NaN;
  if (!(value >= 0 && value <= 1)) throw badValue('dropout', last(given), 'a chance from 0 to 1');
  return value;
}

export const simulationFlags = {
  seed: valued(`The same seed gives the same run (${seed})`, integer('seed', 0, 2 ** 48), GROUP),
  strategy: valued(
    'uniform (default), or edges to prefer extreme values',
    oneOf('strategy', ['uniform', 'edges']),
    GROUP,
  ),
  input: valued(
    "An input's value, or the range to draw it from: wind=-5..5",
    pairs('input', 'wind=3 or wind=-5..5', parseRange),
    GROUP,
  ),
  dropout: valued(`The chance that an observe? is missed (${dropout})`, chance, GROUP),
  redraw: { type: 'boolean', describe: 'At a choice with no value, draw the step again', group: GROUP },
} as const;

export type SimulationFlags = Partial<InferredOptionTypes<typeof simulationFlags>>;

export function simulationOptionsOf(flags: SimulationFlags, program: Program): SimulationOptions & { seed: number } {
  const names = inputNamesOf(program);
  const inputs = byVariable('input', flags.input, names, 'input');
  const unset = names.filter((name) => !inputs.has(name));
  if (unset.length > 0) {
    const listed = `${unset.slice(0, 8).join(', ')}${unset.length > 8 ? ', ...' : ''}`;
    const hint = `--input ${unset[0]}=3 sets one, and --input ${unset[0]}=0..9 draws it at each step`;
    complain('warning', { message: `these inputs are always 0: ${listed}`, hint });
  }
  return {
    seed: flags.seed ?? seed,
    strategy: flags.strategy,
    dropout: flags.dropout,
    redraw: flags.redraw,
    inputs: Object.fromEntries(inputs),
  };
}
