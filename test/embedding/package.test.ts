import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { VERSION } from '../../compiler/version.js';
import { node, root, run, scratchFolder } from './support.js';

const folder = scratchFolder();
const here = { cwd: folder, env: { ...process.env, BLIMP_CACHE_DIR: join(folder, 'cache') } };
// Through a shell, because on Windows npm is a batch file.
const shell = (command, options = here) => run(command, [], { ...options, shell: true });

beforeAll(() => {
  shell(`npm pack --ignore-scripts --pack-destination "${folder}"`, { cwd: root });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  shell(`npm install --prefer-offline --no-audit --no-fund ./blimp-compiler-${VERSION}.tgz`);
}, 240_000);

test('the installed command compiles a controller that runs, alone and through the typed runtime', () => {
  const source =
    'output low; watch x; x = choose(0, 9); low = 0;\nwhile true { y = choose(x - 1, x + 1); observe y; low = lowest(x) }';
  writeFileSync(join(folder, 'gauge.blimp'), source);
  shell('npm exec --no -- blimp compile gauge.blimp -o out');
  writeFileSync(
    join(folder, 'host.ts'),
    `import * as library from 'blimp-compiler';
     import * as runtime from 'blimp-compiler/runtime';
     import { createController, type Outputs, type Readings } from './out/gauge.js';
     export function fly(wasm: Uint8Array): unknown[] {
       const loaded = runtime.createController<Readings, Outputs>(wasm);
       const lows: number[] = [createController().step({ y: 5 }).low, loaded.step({ y: 9 }).low];
       return [lows, loaded.belief('x'), typeof library.compile];
     }`,
  );
  shell('npm exec --no -- tsc --strict --module nodenext --lib es2022 host.ts');
  const main = "console.log(JSON.stringify((await import('./host.js')).fly(fs.readFileSync('out/gauge.wasm'))))";
  expect(JSON.parse(node(['--input-type=module', '-e', main], here))).toEqual([[4, 8], [[8, 9]], 'function']);
});

test('the runtime entry imports nothing of the compiler, and no package', () => {
  const files = new Set([join(folder, 'node_modules/blimp-compiler/dist/compiler/runtime/index.js')]);
  for (const file of files) {
    expect(file).toMatch(/compiler.(runtime.|emit.abi\.js)/);
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from|import\(?) ?'(.*?)'/g)) {
      expect(path).toMatch(/^\./);
      files.add(join(file, '..', path));
    }
  }
  expect(files.size).toBeGreaterThan(3);
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
