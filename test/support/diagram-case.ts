import { COMMANDS, TERMS } from '../../compiler/belief/diagram/codes.js';
import { build, difference, expectedRun, subjectOf } from './differential.js';
import { FAULT_EXCUSES, MAX_WORK } from './fuzz-case.js';
import { randomCase } from './random-program.js';

/** Where a factor counts its collections: see runtime-as/diagram/layout.ts. */
const COLLECTIONS = 48;

export const DIAGRAM_PATHS = [
  'diagram',
  'nodes collected in mid-step',
  'nodes ran out',
  ...Object.keys(COMMANDS).map((code) => `command ${code}`),
  ...Object.keys(TERMS).map((code) => `term ${code}`),
];

/** Two seeds in five are of flags, one of wide quantities, and the others of the whole language. */
export const diagramCase = (seed, features = {}) =>
  randomCase(seed, { features, flags: seed % 5 < 2, fleet: seed % 5 === 2, small: seed % 5 > 2 && seed % 2 === 0 });

/** Forces diagrams on. Every third seed has room for only a few nodes, and every eighth also runs as JavaScript. */
export async function findDiagramFault({ program, trace }, seed, tally) {
  const maxRows = seed % 3 === 0 ? Math.round(2 ** (2 + (seed % 13) / 2)) : undefined;
  const targets = seed % 8 === 0 ? ['wasm', 'js'] : ['wasm'];
  const options = { representation: 'diagram', maxWork: MAX_WORK, maxRows, targets, rollAlways: seed % 7 === 0 };
  const expected = expectedRun(program, trace);
  try {
    const { module, engineOn } = await build(program, options);
    const factors = [...module.assemblyScript.matchAll(/\$DIAGRAM\w*: usize = (\d+)/g)].map(([, at]) => Number(at));
    if (factors.length > 0) tally.reach('diagram');
    for (const path of pathsIn(module.assemblyScript)) tally.reach(path);
    const onExcuse = (excuse) => {
      if (excuse !== 'limit') tally.excuse(excuse);
      else if (maxRows) tally.reach('nodes ran out');
      else tally.excuse('limit with ample memory');
    };
    for (const target of targets) {
      const engine = engineOn(target);
      const subject = subjectOf(engine, module);
      const factorsAtRest = () => {
        const words = new Int32Array(engine.memory);
        if (factors.some((factor) => words[(factor + COLLECTIONS) / 4])) tally.reach('nodes collected in mid-step');
        return subject.factors();
      };
      const excuses = [...FAULT_EXCUSES, 'limit'];
      const found = difference(program, { ...subject, factors: factorsAtRest }, expected, { excuses, onExcuse });
      if (found) return { message: `${target} ${JSON.stringify(options)}: ${found}` };
    }
  } catch (error) {
    return { message: `${JSON.stringify(options)}: ${error.stack}` };
  }
  return undefined;
}

/** The codes in a module's scripts. */
function pathsIn(source) {
  const nameOf = (codes, code) => Object.keys(codes).find((each) => codes[each] === code);
  return [...source.matchAll(/\$script\w*: usize = memory\.data<i32>\(\[(.*?)\]/g)].flatMap(([, list]) => {
    const [count, , ...words] = list.split(',').map(Number);
    const every = (some, stride) => some.filter((_, at) => at % stride === 0);
    return [
      ...every(words.slice(0, 4 * count), 4).map((code) => `term ${nameOf(TERMS, code)}`),
      ...every(words.slice(5 * count), 3).map((code) => `command ${nameOf(COMMANDS, code)}`),
    ];
  });
}
