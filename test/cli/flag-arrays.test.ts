import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from './blimp.js';

const { blimp, path } = workspace({
  'flags.blimp': `var f[11]; watch f; output n; n = 0
    f[0] = 1; f[3] = choose(0, 1); f[10] = choose(0, 1)
    while true { input u; r = f[3]; observe r; if u { f[1] = 7 }; n += 1 }`,
  'flags.csv': 'u,r\n0,1\n',
  'more.csv': 'u,r\n0,1\n1,1\n',
});
const run = (trace: string) => blimp(`run flags.blimp --engine interpreter --trace ${trace}.csv --plot ${trace}.html`);

test('a watched array of flags is one strip in the table, and one panel in the plot', async () => {
  const lines = (await run('flags')).stdout.split('\n');
  expect(lines.slice(2, 5).map((line) => line.split(' | ').at(-1))).toEqual(['f', '#..?...... ?', '#..#...... ?']);
  const page = readFileSync(path('flags.html'), 'utf8');
  expect(page).toContain('f must be 1 at 0 3\nf may be 1 at 0 3 10');
  expect(page).not.toMatch(/f\[|Not drawn|NaN/);
});

test('an array that proves to be no flags gets its columns and panels back', async () => {
  const lines = (await run('more')).stdout.trim().split('\n');
  expect(lines.at(-3)).toMatch(/f\[0\] +f\[1\] .* f\[10\]$/);
  expect(lines.at(-2)).toMatch(/\| 1 +7 +0 +1 .* 0\.\.1$/);
  expect(readFileSync(path('more.html'), 'utf8')).toContain('f[1]: 7');
});
