import type { Random } from '../../simulate/random.js';
import type { Grid, Position } from './grid.js';
import { anyOf } from './habits.js';
import type { Saved } from './runner.js';

interface Entry extends Position {
  readonly saved: Saved;
  score: number;
  /** How often runs have come to its cell, or gone on from it. */
  visits: number;
}

const GREEDY_SHARE = 0.15;
const BEST_FEW = 2;
/** Added to a rank from 0 to 1, so that the best entry is worth about twenty times the visits of the worst. */
const RANK_OFFSET = 0.05;
const VISITS_PER_PICK = 5;
const MAX_ENTRIES = 6000;
const MAX_BYTES = 128 * 1024 * 1024;
/** About how many cells a grid has. */
const GRID_SIZES = [1000, 3000];

/**
 * The best position in each cell of a grid (as in MAP-Elites and Go-Explore). Keeping the best few overall would not do:
 * a run must often go away from a claim's edge, to gather speed or to get round something.
 */
export class Archive {
  private cells = new Map<number, Entry>();
  private bytes = 0;
  /** Until there is something to lay a grid over, everything is kept. */
  private grid: Grid = { cellOf: () => this.cells.size, score: () => 0 };

  constructor(
    private readonly newGrid: (seen: readonly Position[], cells: number, random: Random) => Grid,
    private readonly random: Random,
  ) {}

  /** Keeps the position if it is the best in its cell. Only then is `save` called. */
  offer(position: Position, save: () => Saved): void {
    const [cell, score] = [this.grid.cellOf(position), this.grid.score(position)];
    const rival = this.cells.get(cell);
    if (rival) rival.visits++;
    if (rival ? rival.score <= score : this.isFull) return;
    const saved = save();
    this.bytes += saved.bytes - (rival?.saved.bytes ?? 0);
    this.cells.set(cell, {
      state: position.state,
      errors: position.errors,
      margins: position.margins,
      saved,
      score,
      visits: rival?.visits ?? 1,
    });
  }

  /** Some places to go on from: of a few taken at random, one that is good and little visited. */
  pick(count: number): Saved[] {
    const { random } = this;
    const entries = [...this.cells.values()].sort((a, b) => a.score - b.score);
    const ranks = new Map(entries.map((each, rank) => [each, rank / entries.length]));
    const staleness = (entry: Entry): number => ((ranks.get(entry) as number) + RANK_OFFSET) * entry.visits;
    return Array.from({ length: entries.length > 0 ? count : 0 }, () => {
      if (random() < GREEDY_SHARE) return (anyOf(entries.slice(0, BEST_FEW), random) as Entry).saved;
      const some = Array.from({ length: anyOf([4, 16, 64], random) }, () => anyOf(entries, random));
      const chosen = some.reduce((best, each) => (staleness(each) < staleness(best) ? each : best));
      chosen.visits += VISITS_PER_PICK;
      return chosen.saved;
    });
  }

  /** Lays a new grid over what has been reached. */
  regrid(): void {
    const entries = [...this.cells.values()];
    const cells = this.isFull ? entries.length / 4 : anyOf(GRID_SIZES, this.random);
    const grid = this.newGrid(entries, cells, this.random);
    for (const entry of entries) entry.score = grid.score(entry);
    this.grid = grid;
    this.cells = new Map(entries.sort((a, b) => b.score - a.score).map((entry) => [grid.cellOf(entry), entry]));
    this.bytes = [...this.cells.values()].reduce((sum, { saved }) => sum + saved.bytes, 0);
  }

  private get isFull(): boolean {
    return this.cells.size >= MAX_ENTRIES || this.bytes >= MAX_BYTES;
  }
}
