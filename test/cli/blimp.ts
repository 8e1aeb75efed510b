import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import { type Outcome, runInProcess } from './in-process.js';

export const MAIN = resolve('dist/cli/main.js');

export const DRIFT = `output up; watch h;
h = 500; up = 0;
while true {
  h = choose(h - 25, h + 25);
  r = choose(h - 25, h + 25);
  observe r;
  infer always(h >= 500) { up = 0 } else { up = 1 }
}
`;

/** These start threads or processes from the built files. */
const NEED_A_PROCESS = ['verify', 'bench', 'lsp'];

type Words = string | string[];
const listed = (words: Words) => (typeof words === 'string' ? words.split(' ') : words);

/** A folder, with a space in its name, that holds these files and its own cache; and `blimp` run inside it. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'blimp test '));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  const options = { cwd: folder, env: { ...process.env, BLIMP_CACHE_DIR: path('cache') } };

  /** Runs the built command in a process of its own, with `node` as Node's flags. */
  function spawned(words: Words, { input = '', node = [] as string[] } = {}) {
    return new Promise<Outcome>((done) => {
      const child = execFile(process.execPath, [...node, MAIN, ...listed(words)], options, (error, stdout, stderr) =>
        done({ code: error?.code ?? 0, stdout, stderr }),
      );
      child.stdin?.on('error', () => {}).end(input);
    });
  }

  /** Runs the command in this process if it can, which saves loading the compiler again. */
  function blimp(words: Words, { input = '' } = {}) {
    if (listed(words).some((word) => NEED_A_PROCESS.includes(word))) return spawned(words, { input });
    return runInProcess(listed(words), { folder, cache: path('cache'), input });
  }
  return { path, options, blimp, spawned };
}

export const jsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
