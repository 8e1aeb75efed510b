import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, run, scratchFolder } from '../embedding/support.js';

const source = 'output twice; twice = -70000; while true { input x; twice = 2 * x }';
const { wasm, files } = await compile(source, { emit: ['h'] });
const folder = scratchFolder();
const here = { cwd: folder };
writeFileSync(join(folder, 'plant.h'), files['plant.h']);

test('the header reads and writes a memory that is back to front, as wasm2c keeps it on a big-endian machine', () => {
  const main = `
    #include <stdio.h>
    #include "plant.h"
    static uint8_t memory[BLIMP_PLANT_MEMORY_BYTES];
    int main(void) {
      FILE *image = fopen("memory", "r+b");
      if (fread(memory, sizeof memory, 1, image) != 1) return 1;
      printf("%d", blimp_plant_output(memory, BLIMP_PLANT_OUTPUT_AT_twice));
      blimp_plant_set_reading(memory, BLIMP_PLANT_READING_AT_x, 0x01020304);
      rewind(image);
      return fwrite(memory, sizeof memory, 1, image) != 1;
    }`;
  writeFileSync(join(folder, 'main.c'), main);
  run('gcc', ['-DWABT_BIG_ENDIAN=1', 'main.c', '-o', 'host'], here);

  const { memory, reset, step } = new WebAssembly.Instance(new WebAssembly.Module(wasm)).exports;
  const bytes = new Uint8Array(memory.buffer);
  function visit() {
    writeFileSync(join(folder, 'memory'), bytes.toReversed());
    const output = run('./host', [], here);
    bytes.set(readFileSync(join(folder, 'memory')).reverse());
    return Number(output);
  }
  reset();
  expect(visit()).toBe(-70000);
  step();
  expect(visit()).toBe(0x02040608);
});

test('on a big-endian machine, the build stops if wasm2c has not been told so', () => {
  const check = (...flags) => run('gcc', ['-D__BIG_ENDIAN__', ...flags, '-fsyntax-only', '-x', 'c', 'plant.h'], here);
  expect(() => check('-include', 'wasm-rt.h')).toThrow('needs -DWABT_BIG_ENDIAN=1');
  expect(check('-include', 'wasm-rt.h', '-DWABT_BIG_ENDIAN=1')).toBe('');
  expect(check()).toBe('');
});
