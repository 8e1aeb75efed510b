import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { jsonLines, workspace } from './blimp.js';
import { attempt, refusal } from './read-trace.js';

const unit = (name: string, counts = 100) => ({ kind: 'unit', name, counts });
const PHASE = { kind: 'enum', name: 'Phase', members: ['PAD', 'BOOST', 'MAIN_CHUTE', 'NONE', 'A', 'null'] };

describe('a log in units', () => {
  const steps = async (text: string, measure, more = {}) => {
    const { steps, said, error } = await attempt(text, { names: ['x'], measures: { x: measure }, ...more });
    return error ? error.message : said || steps.flat();
  };

  test.each([
    ['x\n1\n1.005\n-1.005\n2e-2', unit('m'), {}, [100, 101, -101, 2]],
    ['{"x": 12.404}\n{"x": "3 m"}', unit('m'), {}, expect.stringContaining('has the unit "m", and line 1 has no unit')],
    ['x\n1m\n2 m', unit('m'), {}, [100, 200]],
    ['x\n21.5°C', unit('degC', 10), {}, [215]],
    ['x\n3 m/s', unit('m_per_s', 1), {}, [3]],
    ['x\n3 mps', unit('m_per_s', 1), {}, [3]],
    ['x\n50%', unit('percent', 1), {}, [50]],
    ['x\n3 furlong\n4 furlong', unit('furlong', 8), {}, [24, 32]],
    ['x\n100 ft', unit('m'), { scale: { x: 0.3048 } }, [3048]],
    ['x\n300.15', unit('C'), { offset: { x: 273.15 } }, [2700]],
    ['x\n70.5F', unit('C'), {}, expect.stringContaining('"70.5F" is in "F", but x is declared in C')],
    ['x\n5 mV', unit('V'), {}, expect.stringContaining('declared in V')],
    ['x\n5 MW', unit('mW'), {}, expect.stringContaining('declared in mW')],
    ['x\n3e7', unit('m'), {}, expect.stringContaining('at 100 counts to the m, does not fit')],
    ['alt (m)\n1', unit('m'), { column: { x: 'alt (m)' } }, [100]],
    [
      'alt (ft)\n1',
      unit('m'),
      { column: { x: 'alt (ft)' } },
      expect.stringContaining('t:1: warning: this says that x is in "ft"'),
    ],
    ['t,x\ns,[ft]\n0,1', unit('m'), {}, expect.stringContaining('t:2: warning: this says that x is in "ft"')],
  ])('%j in %j', async (text, measure, flags, expected) => expect(await steps(text, measure, flags)).toEqual(expected));

  test.each([
    ['x\nboost\nPAD\nMain chute\n2', ['x'], {}, [1, 0, 2, 2]],
    ['x\nMain chute\nboost', ['x?'], {}, [2, 1]],
    ['t,x\n0,None\n1,NaN\n2,boost', ['x?'], {}, [3, null, 1]],
    ['x,t\nA,s\nboost,1', ['x'], {}, [4, 1]],
    [
      'x,note\nboost,lift off\npad,x\nboost',
      ['x?'],
      { chunk: 1 << 16 },
      expect.stringContaining('may have been cut off'),
    ],
    ['t x\n0 boost\n1 pad', ['x'], {}, [1, 0]],
    ['x y\nboost pad\npad boost', ['x', 'y'], {}, [1, 0, 0, 1]],
    ['t,x\n#,boost\n1,pad', ['x'], {}, [1, 0]],
    ['boost,7\npad,8', ['x'], { column: { x: 1 } }, [1, 0]],
    ['boost\npad', ['x'], { column: { x: 1 } }, [1, 0]],
    ['state,pad\nboost,7', ['x'], { column: { x: 1 } }, [1]],
    ['{"x": "boost"}\n{"x": 2}\n{"x": null}\n{"x": "null"}', ['x?'], {}, [1, 2, null, 5]],
    ['x\nboost\ncoast', ['x'], {}, expect.stringContaining('"coast" is neither a number nor a name of the enum Phase')],
  ])('state words in %j', async (text, names, flags, expected) => {
    expect(await steps(text, PHASE, { names, measures: { x: PHASE, y: PHASE }, ...flags })).toEqual(expected);
  });

  test('a word for a plain variable says how to declare it', async () => {
    expect(await refusal('t,x\n0,boost', { names: ['x'] })).toContain('name them in an `enum`');
  });
});

describe('the commands', () => {
  const { path, blimp } = workspace({
    'drop.blimp': `import "lib/parts.blimp"
var height: m, radar: m, wind: m, gear: Gear, lever: Gear, low: m
output low, gear
watch height, gear
height = choose(10 m, 12.5 m)
while true { height > 9 m } {
  input wind, lever
  gear = lever; height -= choose(wind, wind + FALL)
  radar = choose(height - 0.25 m, height + 0.25 m)
  observe radar
  low = lowest(height)
}
`,
    'log.csv': 'wind,lever,radar\n0,down,12.404\n0,up,99\n',
  });
  mkdirSync(path('lib'));
  const writeParts = (fall: string) =>
    writeFileSync(path('lib/parts.blimp'), `unit m = 300\nenum Gear { UP, DOWN }\nconst FALL = ${fall}\n`);
  writeParts('0.5 m');

  test('a table, a plot and an explanation show units and names', async () => {
    const { stdout, stderr } = await blimp('run drop.blimp -t log.csv --plot p.html');
    expect(
      stdout
        .split('\n')[3]
        .split(/ *\| *| {2,}/)
        .slice(2),
    ).toEqual(['0 m', 'DOWN', '12.40333 m', '12.15333 m', 'DOWN', '12.15333..12.5 m', 'DOWN']);
    expect(stderr).toContain('the reading radar = 99 m is impossible: the model allows 11.40333 to 12.75 m');
    expect(readFileSync(path('p.html'), 'utf8')).toMatch(/>40 m<.*>UP<.*>DOWN<.*height: 12.15333..12.5 m/s);
  });

  test('JSON has amounts and numbers, from the source or from a module, and CSV has names', async () => {
    await blimp('compile drop.blimp -o out');
    for (const file of ['drop.blimp', 'out/drop.wasm']) {
      const [, first, second] = jsonLines((await blimp(`run ${file} -t log.csv --json`)).stdout);
      expect(first).toMatchObject({ outputs: { low: 3646 / 300, gear: 1 }, belief: { height: [[3646 / 300, 12.5]] } });
      expect(second.message).toMatch(/ = -?[\d.]+ m /);
      if (file === 'drop.blimp') expect(second).toMatchObject({ value: 99, allowed: [[3421 / 300, 12.75]] });
    }
    const { stdout } = await blimp('run drop.blimp -t log.csv --csv');
    expect(stdout.split('\n')[2]).toBe(
      '1,waiting,0,DOWN,12.40333,12.15333,DOWN,12.15333,12.5,{12.15333..12.5},DOWN,DOWN,{DOWN},',
    );
  });

  test.each(['s.jsonl', 's.csv'])('a simulation saved as %s replays', async (trace) => {
    const flown = await blimp(`simulate drop.blimp --json --input wind=-0.1..0.1,lever=up..DOWN --save-trace ${trace}`);
    const steps = jsonLines(flown.stdout).map(({ readings, truth, ...step }) => step);
    expect(steps.at(-1).message).toMatch(/^the claim height > 9 m is false where height = [\d.]+ m, gear = (UP|DOWN)$/);
    expect(jsonLines((await blimp(`run drop.blimp --json -t ${trace}`)).stdout)).toEqual(steps);
  });

  test('a counterexample is in units, and replays', async () => {
    const { stdout, stderr } = await blimp('verify drop.blimp');
    expect(stdout, stderr).toMatch(/step 1: wind = -?[\d.]+ m, lever = \S+, radar = -?[\d.]+ m/);
    const { counterexample } = JSON.parse((await blimp('verify drop.blimp --json --save-trace c.jsonl')).stdout);
    expect(jsonLines(readFileSync(path('c.jsonl'), 'utf8'))).toEqual(counterexample.trace);
    expect(jsonLines((await blimp('run drop.blimp --json -t c.jsonl')).stdout).at(-1).status).toBe(
      counterexample.failure.status,
    );
  });

  test('the cache notices a changed import, and no output replaces one', async () => {
    const low = async () =>
      jsonLines((await blimp('run drop.blimp --json', { input: '{"wind":0,"lever":0,"radar":10}' })).stdout)[1].outputs
        .low;
    expect(await low()).toBe(9.75);
    writeParts('0.1 m');
    expect(await low()).toBe(9.9);
    expect((await blimp('simulate drop.blimp --save-trace lib/parts.blimp')).stderr).toContain(
      'will not be overwritten',
    );
  });

  test('an error in an import names that file', async () => {
    writeParts('0.5 km');
    const { code, stdout, stderr } = await blimp('check drop.blimp --json');
    expect([code, stderr]).toEqual([1, expect.stringContaining('lib/parts.blimp:3:18: error: km is not a unit')]);
    expect(JSON.parse(stdout).diagnostics[0]).toMatchObject({ file: 'lib/parts.blimp', line: 3 });
    writeFileSync(path('folder.blimp'), 'import "lib"');
    expect((await blimp('check folder.blimp')).stderr).toContain('cannot import `lib`: it is a folder');
  });
});

test('verify lists a counter that will overflow, and not a drift that is nowhere near it', async () => {
  const { stdout } = await overflows.blimp('verify p.blimp --timeout 20s');
  expect(stdout.match(/\d+:\d+: overflow/g)).toEqual(['4:1: overflow']);
});

const overflows = workspace({ 'p.blimp': 'x = 0; n = 0; while true {\nx += choose(-5, 5)\nobserve x\nn += 1 }' });
