import { spawnSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import { buildOnBuddy, timed } from './contestants.js';
import { formatTime, generate, quantile } from './controllers.js';
import { type Row, readProjectFile, rowOf } from './workloads.js';

const WARM_ROUNDS = 3;
const ROUNDS = 11;
/** The seed with which the peers play the runs that the traces record. */
const SEED = 1;
const MANIFOLD_STEPS = 100;

const mines = (W: number, H: number, MINES: number) => ({
  name: `mines-${W}x${H}`,
  program: 'mines',
  defines: { W, H, MINES } as Record<string, number>,
  peerArguments: [W, H, MINES, SEED],
});
const manifold = (LINES: number) => ({
  name: `manifold-${LINES}`,
  program: 'manifold',
  defines: { LINES } as Record<string, number>,
  peerArguments: [LINES, MANIFOLD_STEPS, SEED],
});
const MODELS = [mines(9, 9, 10), mines(16, 16, 40), manifold(8), manifold(24)];

const jsonLines = <T>(text: string): T[] => text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));

/** Models of many flags, each beside the same on BuDDy, which must give the same outputs. */
export async function measureFlags(only: readonly string[], scratch: string): Promise<void> {
  const models = MODELS.filter(({ name }) => only.length === 0 || only.includes(name));
  const programs = [...new Set(models.map(({ program }) => program))];
  const peers = new Map(programs.map((program) => [program, buildOnBuddy(program, scratch)]));
  if ([...peers.values()].includes(undefined)) console.log('BuDDy is skipped: it needs g++ and libbdd-dev.\n');
  console.log('| Model | Mean step | On BuDDy | Ratio |\n|---|---|---|---|');
  for (const { name, program, defines, peerArguments } of models) {
    const trace: Row[] = jsonLines<Row>(readProjectFile(`bench/programs/flags/${name}.trace.jsonl`)).map(rowOf);
    const source = readProjectFile(`bench/programs/flags/${program}.blimp`);
    const controller = (await generate(source, defines)).createController();
    const outputs = trace.map((row) => {
      controller.step(row);
      return { ...controller.outputs };
    });
    const own = timed(controller, trace, 'subject.step(row)', () => controller.reset());
    const peer = peers.get(program);
    const other = (): number => {
      if (!peer) return Number.NaN;
      const { stdout, stderr } = spawnSync(peer, peerArguments.map(String), { encoding: 'utf8' });
      const played = jsonLines<{ outputs: unknown }>(stdout).map((step) => step.outputs);
      if (!isDeepStrictEqual(played, outputs)) throw new Error(`${name} on BuDDy gives other outputs`);
      return JSON.parse(stderr).meanNs;
    };
    const rounds = Array.from({ length: WARM_ROUNDS + ROUNDS }, () => [own(), other()] as const).slice(WARM_ROUNDS);
    const medianOf = (at: 0 | 1): number =>
      quantile(
        rounds.map((round) => round[at]),
        0.5,
      );
    const [mean, onBuddy] = [medianOf(0), medianOf(1)];
    console.log(
      `| ${name} | ${formatTime(mean)} | ${peer ? `${formatTime(onBuddy)} | ${(mean / onBuddy).toFixed(2)}` : ' | '} |`,
    );
  }
}
