import { chmodSync, lstatSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../cli/blimp.js';

const [UNTIDY, TIDY] = ['x=1 // 5 €\n', 'x = 1   // 5 €\n'];
const ENCODINGS = {
  'plain.blimp': (text) => Buffer.from(text),
  'marked.blimp': (text) => Buffer.from(`\ufeff${text}`),
  'little.blimp': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big.blimp': (text) => Buffer.from(text, 'utf16le').swap16(),
  'windows.blimp': (text) => Buffer.from(text.replace('€', '\x80').replace('\n', '\r\n'), 'latin1'),
};
const encoded = Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(UNTIDY)]));
const { blimp, spawned, path } = workspace({ ...encoded, 'broken.blimp': 'x=(1', 'target.txt': UNTIDY });

test('--check lists what would change, and writes nothing', async () => {
  expect(await blimp('fmt --check plain.blimp')).toEqual({ code: 1, stdout: 'plain.blimp\n', stderr: '' });
  expect(readFileSync(path('plain.blimp'), 'utf8')).toBe(UNTIDY);
});

test('files keep their encoding, permissions and links, and one with an error is left alone', async () => {
  chmodSync(path('plain.blimp'), 0o600);
  symlinkSync('target.txt', path('link.blimp'));
  const { code, stderr } = await blimp(['fmt', 'broken.blimp', 'link.blimp', ...Object.keys(ENCODINGS)]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('broken.blimp:1:5: error: expected `)`')]);
  expect(readFileSync(path('broken.blimp'), 'utf8')).toBe('x=(1');
  for (const [name, encode] of Object.entries(ENCODINGS)) expect(readFileSync(path(name)), name).toEqual(encode(TIDY));
  expect(statSync(path('plain.blimp')).mode & 0o777).toBe(0o600);
  expect(lstatSync(path('link.blimp')).isSymbolicLink()).toBe(true);
  expect(readFileSync(path('target.txt'), 'utf8')).toBe(TIDY);
});

test('a folder stands for its programs, and a file that cannot be read does not stop the others', async () => {
  for (const folder of ['models/parts', 'models/node_modules']) {
    mkdirSync(path(folder), { recursive: true });
    writeFileSync(path(`${folder}/a.blimp`), UNTIDY);
  }
  const { code, stdout, stderr } = await blimp('fmt absent.blimp models');
  expect([code, stdout]).toEqual([2, `${join('models/parts/a.blimp')}\n`]);
  expect(stderr).toContain('cannot read absent.blimp');
});

test('standard input goes to standard output', async () => {
  expect(await spawned('fmt -', { input: UNTIDY })).toEqual({ code: 0, stdout: TIDY, stderr: '' });
  expect(await blimp('fmt --check', { input: TIDY })).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(await blimp('fmt', { input: 'x =' })).toMatchObject({ code: 1, stdout: '' });
});
