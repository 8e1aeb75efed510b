import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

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

/** A folder, with a space in its name, that holds these files and its own cache; and `blimp` run inside it. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'blimp test '));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  const options = { cwd: folder, env: { ...process.env, BLIMP_CACHE_DIR: path('cache') } };

  function blimp(words: string | string[], { input = '', env = {}, node = [] as string[] } = {}) {
    const args = [...node, MAIN, ...(typeof words === 'string' ? words.split(' ') : words)];
    return new Promise<{ code: unknown; stdout: string; stderr: string }>((done) => {
      const settings = { ...options, env: { ...options.env, ...env } };
      const child = execFile(process.execPath, args, settings, (error, stdout, stderr) =>
        done({ code: error?.code ?? 0, stdout, stderr }),
      );
      child.stdin?.on('error', () => {}).end(input);
    });
  }
  return { path, options, blimp };
}

export const jsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
