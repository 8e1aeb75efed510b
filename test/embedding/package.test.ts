import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { VERSION } from '../../compiler/version.js';
import { node, root, run, scratchFolder } from './support.js';

const GAUGE =
  'output low; watch x; x = choose(0, 9); low = 0;\nwhile true { y = choose(x - 1, x + 1); observe y; low = lowest(x) }';
const folder = scratchFolder();
const here = { cwd: folder, env: { ...process.env, BLIMP_CACHE_DIR: join(folder, 'cache') } };
// Through a shell, because on Windows npm is a batch file.
const shell = (command, options = here) => run(command, [], { ...options, shell: true });
// The package's declarations are checked, but not those that come with TypeScript, which take seconds.
const tsc = (words) => shell(`npm exec --no -- tsc --strict --skipDefaultLibCheck ${words}`);

beforeAll(() => {
  shell(`npm pack --ignore-scripts --pack-destination "${folder}"`, { cwd: root });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  // With another Binaryen in the project, npm gives blimp and AssemblyScript a copy each.
  mkdirSync(join(folder, 'other'));
  writeFileSync(join(folder, 'other/package.json'), '{ "name": "binaryen", "version": "1.0.0" }');
  shell(`npm install --prefer-offline --no-audit --no-fund ./other ./blimp-compiler-${VERSION}.tgz`);
  writeFileSync(join(folder, 'gauge.blimp'), GAUGE);
  shell('npm exec --no -- blimp compile gauge.blimp -o out');
}, 240_000);

test('the installed command compiles a controller that runs, alone and through the typed runtime', () => {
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
  tsc('--module nodenext --lib es2022 host.ts');
  const main = "console.log(JSON.stringify((await import('./host.js')).fly(fs.readFileSync('out/gauge.wasm'))))";
  expect(JSON.parse(node(['--input-type=module', '-e', main], here))).toEqual([[4, 8], [[8, 9]], 'function']);
});

test('a controller renamed to .mjs and .d.mts keeps its types', () => {
  copyFileSync(join(folder, 'out/gauge.js'), join(folder, 'renamed.mjs'));
  copyFileSync(join(folder, 'out/gauge.d.ts'), join(folder, 'renamed.d.mts'));
  writeFileSync(
    join(folder, 'renamed-host.mts'),
    `import { createController } from './renamed.mjs';
     export const misspelt = () => {
       // @ts-expect-error
       createController().step({ z: 5 });
     };
     console.log(createController().step({ y: 5 }).low);`,
  );
  tsc('--module nodenext renamed-host.mts');
  expect(node(['renamed-host.mjs'], here).trim()).toBe('4');
});

test('a project that does not read `exports` finds the types', () => {
  writeFileSync(
    join(folder, 'older.ts'),
    `import { check } from 'blimp-compiler';
     import { readManifest } from 'blimp-compiler/runtime';
     export const found: [boolean, number] = [check('').ok, readManifest(new Uint8Array()).abi];`,
  );
  const older = '--moduleResolution node10 --ignoreDeprecations 6.0';
  expect(tsc(`--noEmit --module esnext ${older} older.ts`)).toBe('');
});

test('the runtime entry imports nothing of the compiler, and no package', () => {
  const files = new Set([join(folder, 'node_modules/blimp-compiler/dist/compiler/runtime/index.js')]);
  for (const file of files) {
    expect(file).toMatch(/compiler.(runtime.|abi.)/);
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
