import { createController } from '../mpl.js';
import { type Host, readExample, replayScript } from './host.js';

export const nodeWasm: Host = async (trace, forMs) => {
  const replay = new Function(`${readExample('embedded-js/replay.js')}\nreturn replay;`)();
  return JSON.parse(replay(createController, trace, () => performance.now(), forMs));
};

export const nodePlain: Host = async (trace, forMs) =>
  JSON.parse(new Function(`${replayScript(trace, '() => performance.now()', forMs)}return result;`)());
