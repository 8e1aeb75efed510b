import { examplePath, type Host } from './host.js';
import { findProgram, run } from './programs.js';

export const c: Host = async (trace, forMs) => {
  const built = (name: string) => examplePath(`build/c/${name}`);
  run(findProgram(['wasm2c'], 'wabt'), [built('mpl.wasm'), '--module-name', 'mpl', '-o', built('mpl-module.c')]);
  const sources = [examplePath('c/main.c'), built('mpl-module.c')];
  run(findProgram(['gcc', 'cc'], 'gcc'), [
    '-O2',
    '-I',
    built(''),
    ...sources,
    '-lwasm-rt-impl',
    '-lm',
    '-o',
    built('lander'),
  ]);
  const lines = trace.map(({ radar, leg_1, leg_2 }) => `${radar} ${leg_1} ${leg_2}\n`);
  return JSON.parse(run(built('lander'), [String(forMs)], lines.join('')));
};
