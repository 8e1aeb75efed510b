import { buildModule } from '../../compiler/backend.js';
import { attachManifest, describeModule } from '../../compiler/emit/host/attach-manifest.js';
import { translateToJavaScript } from '../../compiler/emit/host/translate.js';
import { analyze } from '../../compiler/frontend.js';
import { createInterpreter } from '../../compiler/interpret/interpreter.js';
import { readBelief } from '../../compiler/plan/inspection.js';
import { createEngine } from '../../compiler/runtime/engine.js';
import { readingsFor } from './random-trace.js';
import { withoutFaults } from './without-faults.js';

const INTERPRETER_WORK = 200_000_000;

export function programOf(source) {
  const { program, diagnostics } = analyze(source);
  if (!program) throw new Error(diagnostics.map((each) => `${each.span.line}: ${each.message}`).join('\n'));
  return program;
}

/** `engineOn(target)` gives a fresh engine, not yet started. */
export async function build(program, options = {}) {
  const module = await buildModule(program, options);
  const wasm = attachManifest(module.wasm, await describeModule(module.wasm, module.interface));
  const engineOn = (target) =>
    createEngine(target === 'js' ? { wasm, translation: translateToJavaScript(module.wasm) } : wasm);
  return { module, engineOn };
}

const view = (engine, failure) => ({
  status: failure?.status ?? engine.status,
  rest: engine.rest,
  outputs: engine.outputs(),
  belief: Object.fromEntries(engine.watchNames.map((name) => [name, engine.belief(name)])),
});

/** Starts the engine or, given readings, steps it. After a failed start there is only the status to see. */
function advance(engine, readings) {
  const failure = readings ? engine.step(readings) : engine.start();
  return failure && !readings ? { status: failure.status } : view(engine, failure);
}

/** What the interpreter shows at the start and after each row. */
export function expectedRun(program, trace) {
  const interpreter = createInterpreter(program, { maxWork: INTERPRETER_WORK });
  const start = advance(interpreter);
  if (!isRest(start)) return [{ view: start }];
  const steps = [{ view: start, environments: interpreter.environments() }];
  for (const row of trace) {
    if (interpreter.status === 'done') break;
    const readings = readingsFor(interpreter, row);
    steps.push({ readings, view: advance(interpreter, readings), environments: interpreter.environments() });
  }
  return steps;
}

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const isRest = ({ status }) => status === 'waiting' || status === 'done';

/**
 * The first difference between a compiled engine and the interpreter, if there is one. `excuses` names the statuses
 * at which the comparison may stop instead: an `arithmetic` fault that cannot affect any result, or a `limit`.
 */
export function difference(program, engine, module, expected, { excuses = [], onExcuse = () => {} } = {}) {
  const counts = (variable) => !module.inspection.saturated.includes(variable);
  for (const [step, { readings, view: wanted, environments }] of expected.entries()) {
    if (wanted.status === 'limit') return undefined;
    const got = advance(engine, readings);
    const before = expected[step - 1]?.view;
    const intact = !before || same({ ...got, status: 0 }, { ...before, status: 0 });
    if (!same(got, wanted)) {
      const excuse =
        got.status === 'limit' && intact
          ? 'limit'
          : wanted.status === 'arithmetic' && isHarmless(program, expected.slice(0, step + 1), got) && 'arithmetic';
      if (!excuses.includes(excuse))
        return `step ${step}: wanted ${JSON.stringify(wanted)}, got ${JSON.stringify(got)}`;
      onExcuse(excuse, got.status);
      return undefined;
    }
    const joint =
      environments &&
      jointDifference(readBelief(module.inspection, module.interface, engine.memory), environments, counts);
    if (joint) return `step ${step}: ${joint}`;
  }
  return undefined;
}

/** Whether the last step gives what the engine `got`, whatever values stand in for its faults. */
function isHarmless(program, steps, got) {
  const taken = steps.filter((step, at) => isRest(step.view) || at === steps.length - 1);
  return [0, 1, -77].every((filler) => {
    const interpreter = createInterpreter(withoutFaults(program, filler), { maxWork: INTERPRETER_WORK });
    const last = taken.map(({ readings }) => advance(interpreter, readings)).at(-1);
    return last.status === 'limit' || same(last, got);
  });
}

/**
 * Compares whole environments, so that a lost correlation shows even where every variable's own values are right.
 * A saturated counter is left out: it stands at its cap, where the interpreter's goes on.
 */
function jointDifference({ known, factors }, environments, counts) {
  const stray = known.find(({ variable, value }) =>
    environments.some((environment) => environment[variable] !== value),
  );
  if (stray) return `variable ${stray.variable} is not ${stray.value} everywhere`;
  const project = (variables) =>
    new Set(
      environments.map((environment) =>
        variables
          .filter(counts)
          .map((each) => environment[each])
          .join(),
      ),
    );
  const valuesOf = ([low, high]) => Array.from({ length: high - low + 1 }, (_, offset) => low + offset);
  let product = 1;
  for (const { variables, boxes } of factors) {
    const members = (box) =>
      box
        .filter((_, at) => counts(variables[at]))
        .reduce((heads, run) => heads.flatMap((head) => valuesOf(run).map((value) => head.concat(value))), [[]]);
    const [got, wanted] = [new Set(boxes.flatMap(members).map(String)), project(variables)];
    if (got.size !== wanted.size || [...got].some((member) => !wanted.has(member)))
      return `the factor of variables ${variables} has ${got.size} members, not the ${wanted.size} wanted`;
    product *= got.size;
  }
  const whole = project(factors.flatMap(({ variables }) => variables)).size;
  return product === whole ? undefined : `the factors make ${product} environments, not ${whole}`;
}

/** Compiles `source` and compares it with the interpreter on `trace`, excusing nothing. Gives the interpreter's views. */
export async function checkAgainstInterpreter(source, trace = [], { targets = ['wasm'], ...options } = {}) {
  const program = programOf(source);
  const expected = expectedRun(program, trace);
  if (expected.some(({ view }) => view.status === 'limit')) throw new Error('too large for the interpreter');
  const { module, engineOn } = await build(program, options);
  for (const target of targets) {
    const found = difference(program, engineOn(target), module, expected);
    if (found) throw new Error(`${target}, ${found}`);
  }
  return expected.map(({ view }) => view);
}
