import { timed } from './contestants.js';
import { formatTime, generate, quantile } from './controllers.js';
import { readProjectFile, traceOf } from './workloads.js';

const MODELS = ['uav', 'mpl', 'mpl-cm', 'tanks', 'hopper', 'rover', 'valves'];
const ROUNDS = 15;
const TARGET = 2;

/** What an `else` on every `observe` costs, on readings that all agree. */
export async function measureRecovery(): Promise<void> {
  console.log('| Model | Mean step | With `else` | Multiple |\n|---|---|---|---|');
  for (const name of MODELS) {
    const source = readProjectFile(`examples/${name}.blimp`);
    const versions = [source, source.replace(/\bobserve \w+(, \w+)*/g, '$& else {}')];
    const controllers = (await Promise.all(versions.map((each) => generate(each)))).map((each) =>
      each.createController(),
    );
    const runs = controllers.map((each) => timed(each, traceOf(name), 'subject.step(row)', () => each.reset()));
    const rounds = Array.from({ length: ROUNDS }, () => runs.map((round) => round()));
    const [plain = 0, guarded = 0] = runs.map((_, at) =>
      quantile(
        rounds.map((times) => times[at] ?? 0),
        0.25,
      ),
    );
    const ratio = guarded / plain;
    console.log(
      `| ${name} | ${formatTime(plain)} | ${formatTime(guarded)} | ${ratio.toFixed(2)}${ratio > TARGET ? ' (missed)' : ''} |`,
    );
  }
}
