import { buddy, type Contestant, compiled, handWritten, interpreted } from './contestants.js';
import { formatTime, quantile } from './controllers.js';
import { traceOf, workloads } from './workloads.js';

const WARM_ROUNDS = 40;
const ROUNDS = 200;
const SLOW_EVERY = 40;

/** The mean step of every model, or of those named, against the hand-written lander's. */
export async function measureSteps(only: readonly string[], scratch: string): Promise<void> {
  const chosen = await workloads(only);
  const contestants: Contestant[] = [await handWritten(traceOf('mpl'))];
  for (const workload of chosen) contestants.push(await compiled(workload));
  if (only.length === 0) {
    const decisionDiagrams = buddy(traceOf('mpl'), scratch);
    if (decisionDiagrams) contestants.push(decisionDiagrams);
    else console.log('BuDDy is skipped: it needs g++ and libbdd-dev.\n');
    contestants.push(...chosen.filter((workload) => workload.interpreted).map(interpreted));
  }

  const times = contestants.map((): number[] => []);
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    for (const [at, contestant] of contestants.entries()) {
      if (contestant.slow && round % SLOW_EVERY !== 0) continue;
      const time = contestant.round();
      if (round >= 0) times[at]?.push(time);
    }
  }

  const medians = new Map(contestants.map(({ name }, at) => [name, quantile(times[at] ?? [], 0.5)]));
  const [hand = Number.NaN] = medians.values();
  console.log('| Model | Mean step | Multiple of H | Target |\n|---|---|---|---|');
  for (const { name, target } of contestants) {
    const ratio = (medians.get(name) ?? Number.NaN) / hand;
    const verdict = target === undefined ? '' : `${target}${ratio > target ? ' (missed)' : ''}`;
    console.log(
      `| ${name} | ${formatTime(ratio * hand)} | ${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))} | ${verdict} |`,
    );
  }
  const growth = (medians.get('tank-arrays-80') ?? Number.NaN) / (medians.get('tank-arrays-8') ?? Number.NaN);
  if (growth) console.log(`\n80 tanks cost ${growth.toFixed(1)} times what 8 do.`);
}
