import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findFault, variantOf } from '../support/fuzz-case.js';
import { randomCase } from '../support/random-program.js';
import { shrinkCase } from '../support/random-shrink.js';

const first = Number(process.env.FUZZ_FROM ?? 1);
const count = Number(process.env.FUZZ_COUNT ?? 5000);
const mostFaults = Number(process.env.FUZZ_FAULTS ?? 5);
const features = Object.fromEntries((process.env.FUZZ_FEATURES?.split(',') ?? []).map((feature) => [feature, true]));
const FINDINGS = 'fuzz-findings';

const say = (text) => process.stdout.write(`${text}\n`);

test(`programs ${first} to ${first + count - 1} agree with the interpreter`, { timeout: 0 }, async () => {
  const faults = [];
  const tally = { programs: 0, steps: 0, excused: {} };
  const onExcuse = (options, wanted, got) => {
    const key = wanted === 'limit' ? 'limit' : `arithmetic as ${got}`;
    tally.excused[key] = (tally.excused[key] ?? 0) + 1;
    if (process.env.FUZZ_VERBOSE) say(`seed ${first + tally.programs}, ${JSON.stringify(options)}: ${key}`);
  };
  for (let seed = first; seed < first + count && faults.length < mostFaults; seed++, tally.programs++) {
    const copies = seed % 4 === 0 || features.copies;
    const generated = randomCase(seed, { features, copies });
    tally.steps += generated.trace.length;
    // Building is nearly all of the cost, so each program gets one build, and every other one the default.
    const options = { ...(seed % 2 === 1 && variantOf(seed >> 1)), ...(copies && { rollAlways: true }) };
    const fault = await findFault(
      generated,
      [{ targets: seed % 8 < 2 ? ['wasm', 'js'] : ['wasm'], ...options }],
      onExcuse,
    );
    if (tally.programs % 250 === 249) say(JSON.stringify(tally));
    if (!fault) continue;
    const attempts = Number(process.env.FUZZ_SHRINK ?? 400);
    const small = await shrinkCase(
      generated,
      async (candidate) => (await findFault(candidate, [fault.build])) !== undefined,
      { attempts },
    );
    const { message } = (await findFault(small, [fault.build])) ?? fault;
    mkdirSync(FINDINGS, { recursive: true });
    writeFileSync(`${FINDINGS}/${seed}.blimp`, small.source);
    writeFileSync(`${FINDINGS}/${seed}.trace.jsonl`, small.trace.map((row) => `${JSON.stringify(row)}\n`).join(''));
    faults.push(`${FINDINGS}/${seed}.blimp: ${message}`);
    say(faults.at(-1).slice(0, 1500));
  }
  say(JSON.stringify(tally));
  expect(faults.length).toBe(0);
});
