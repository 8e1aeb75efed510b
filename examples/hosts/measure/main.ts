// Prints the table of hosts in docs/embedding.md.
import { cpus } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { duktape } from '../embedded-js/duktape.js';
import { quickjs } from '../embedded-js/quickjs.js';
import { formatDuration } from '../simulator/format.js';
import { c } from './c.js';
import { chromium } from './chromium.js';
import { referenceDescent } from './descent.js';
import { type Host, MissingHost } from './host.js';
import { nodePlain, nodeWasm } from './node.js';

const BUDGET_MS = 10;

/** This QuickJS is WebAssembly, which Node compiles as it runs. A rehearsal in another context gets that over with. */
const compiledQuickjs: Host = (trace, forMs) => quickjs(trace, forMs).then(() => quickjs(trace, forMs));

const HOSTS: [name: string, artifact: string, host: Host][] = [
  ['Node', 'WebAssembly', nodeWasm],
  ['Chromium', 'WebAssembly', chromium],
  ['C (wasm2c, gcc -O2)', '`--no-simd`', c],
  ['Node', '`--target js`', nodePlain],
  ['QuickJS (itself in WebAssembly)', '`--target js`', compiledQuickjs],
  ['Duktape', '`--target js`', duktape],
];

const { trace, steps } = referenceDescent();
console.log(`${trace.length} steps; ${cpus().length} cores of ${cpus()[0]?.model}; Node ${process.versions.node}\n`);
console.log(
  `| Host | Controller | Mean step | Costliest step | Slowest seen | Within ${BUDGET_MS} ms |\n|---|---|--:|--:|--:|---|`,
);
for (const [name, artifact, host] of HOSTS) {
  try {
    const replay = await host(trace, 1000);
    if (!isDeepStrictEqual(replay.steps, steps)) throw new Error(`${name} gave other outputs or beliefs`);
    const figures = [replay.meanMs, replay.costliestMs, replay.slowestMs]
      .map((ms) => (ms > 0 ? formatDuration(ms) : 'under a tick'))
      .join(' | ');
    console.log(`| ${name} | ${artifact} | ${figures} | ${replay.slowestMs < BUDGET_MS ? 'yes' : 'no'} |`);
  } catch (error) {
    if (!(error instanceof MissingHost)) throw error;
    console.error(`skipped ${name}: ${error.message}`);
  }
}
