import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, lineOf, plantSource, run, scratchFolder } from '../embedding/support.js';

const { files, js } = await compile(plantSource, { target: 'js', format: 'script', emit: ['h'] });

test('Duktape has the whole controller API', () => {
  const use = `
    var plant = blimp_plant.createController(), saved = plant.snapshot(), seen = [];
    function attempt(action) { try { action(); } catch (error) { seen.push([error.name, error.status, error.line]); } }
    seen.push(JSON.stringify(plant.step({ gauge: [44, 58], toString: null })), plant.belief('level'), plant.pending);
    attempt(function () { plant.step({ then: 1, class: 0 }); });
    attempt(function () { plant.step({ then: 1.5, class: 1 }); });
    plant.restore(saved);
    saved[30] ^= 1;
    attempt(function () { plant.restore(saved); });
    print(JSON.stringify(seen.concat([plant.belief('level[0]')])));`;
  expect(JSON.parse(run('duk', ['--run-stdin'], { input: js + use }))).toEqual([
    '{"then":1,"constructor":2,"memory":3,"__proto__":4,"pump":[5,0]}',
    [[[46, 52]], [[55, 60]]],
    ['then', 'class'],
    ['StepError', 'arithmetic', lineOf('100 / class')],
    ['RangeError', null, null],
    ['RangeError', null, null],
    [[40, 60]],
  ]);
});

const folder = scratchFolder();

test('C drives any names, arrays, missed readings and failures through the header', () => {
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  const main = `
    #include <stdio.h>
    #include "module.h"
    #include "plant.h"
    int main(void) {
      static const char *const statuses[] = BLIMP_PLANT_STATUS_NAMES, *const readings[] = BLIMP_PLANT_READING_NAMES;
      Z_plant_instance_t plant;
      wasm_rt_init(); Z_plant_init_module(); Z_plant_instantiate(&plant);
      uint8_t *memory = Z_plantZ_memory(&plant)->data;
      Z_plantZ_reset(&plant);
      blimp_plant_set_reading(memory, BLIMP_PLANT_READING_AT_gauge_0, 44);
      blimp_plant_set_reading(memory, BLIMP_PLANT_READING_AT_gauge_1, 58);
      blimp_plant_miss_reading(memory, BLIMP_PLANT_READING_AT_toString);
      printf("%s ", statuses[Z_plantZ_step(&plant)]);
      Z_plantZ_belief(&plant, BLIMP_PLANT_WATCH_AT_int, 199);
      printf("%d %d %d ", blimp_plant_output(memory, BLIMP_PLANT_OUTPUT_AT_pump_0),
             blimp_plant_output(memory, BLIMP_PLANT_OUTPUT_AT___proto__), blimp_plant_run_low(memory, 0));
      for (int at = 0; at < BLIMP_PLANT_READING_COUNT; at++) if (blimp_plant_is_pending(memory, at)) printf("%s ", readings[at]);
      blimp_plant_set_reading(memory, BLIMP_PLANT_READING_AT_class, 0);
      printf("%s ", statuses[Z_plantZ_step(&plant)]);
      printf("%d %d", blimp_plant_line(memory), blimp_plant_cause(memory) == BLIMP_PLANT_CAUSE_DIVISION);
    }`;
  writeFileSync(join(folder, 'main.c'), main);
  const here = { cwd: folder };
  run('gcc', ['-std=c99', '-Wall', '-Wextra', '-pedantic', '-Werror', '-fsyntax-only', '-x', 'c', 'plant.h'], here);
  run('wasm2c', ['plant.wasm', '--module-name', 'plant', '-o', 'module.c'], here);
  run('gcc', ['main.c', 'module.c', '-lwasm-rt-impl', '-lm', '-o', 'plant'], here);
  expect(run('./plant', [], here)).toBe(`waiting 5 4 200 then class arithmetic ${lineOf('100 / class')} 1`);
});
