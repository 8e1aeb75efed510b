import { type Host, replayScript } from '../measure/host.js';
import { findProgram, run } from '../measure/programs.js';

export const duktape: Host = async (trace, forMs) => {
  const script = `${replayScript(trace, 'function () { return performance.now(); }', forMs)}print(result);`;
  return JSON.parse(run(findProgram(['duk'], 'duktape'), ['--run-stdin'], script));
};
