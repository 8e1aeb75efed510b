import { buildModule } from '../../compiler/backend.js';
import { attachManifest, describeModule } from '../../compiler/emit/host/attach-manifest.js';
import { translateToJavaScript } from '../../compiler/emit/host/translate.js';
import { analyze } from '../../compiler/frontend.js';
import { createInterpreter } from '../../compiler/interpret/interpreter.js';
import { readBelief } from '../../compiler/plan/inspection.js';
import { createEngine } from '../../compiler/runtime/engine.js';
import { readingsFor } from './random-trace.js';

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

/** What the interpreter shows at the start and after each row. */
export function expectedRun(program, trace) {
  const interpreter = createInterpreter(program, { maxWork: 20_000_000 });
  const failure = interpreter.start();
  if (failure) return [{ view: { status: failure.status } }];
  const steps = [{ view: view(interpreter), environments: interpreter.environments() }];
  for (const row of trace) {
    if (interpreter.status === 'done') break;
    const readings = readingsFor(interpreter, row);
    steps.push({
      readings,
      view: view(interpreter, interpreter.step(readings)),
      environments: interpreter.environments(),
    });
  }
  return steps;
}

/**
 * The first difference between a compiled engine and the interpreter, if there is one. `excuses` names the statuses
 * at which the comparison may stop instead: an `arithmetic` fault need not be reported in dead code or in an
 * environment that is ruled out anyway, and `limit` is allowed where memory was made scarce.
 */
export function difference(engine, module, expected, { excuses = ['arithmetic'], onExcuse = () => {} } = {}) {
  for (const [step, { readings, view: wanted, environments }] of expected.entries()) {
    if (wanted.status === 'limit') return undefined;
    const failure = readings ? engine.step(readings) : engine.start();
    const got = failure && !readings ? { status: failure.status } : view(engine, failure);
    const excuse =
      got.status === wanted.status
        ? undefined
        : got.status === 'limit'
          ? 'limit'
          : wanted.status === 'arithmetic'
            ? 'arithmetic'
            : undefined;
    if (excuse && excuses.includes(excuse)) {
      onExcuse(excuse, got.status);
      // A step that ran out of room must still have changed nothing.
      const before = expected[step - 1]?.view;
      const intact =
        excuse !== 'limit' ||
        !before ||
        JSON.stringify({ ...got, status: 0 }) === JSON.stringify({ ...before, status: 0 });
      return intact ? undefined : `step ${step}: a limit changed the controller`;
    }
    if (JSON.stringify(got) !== JSON.stringify(wanted))
      return `step ${step}: wanted ${JSON.stringify(wanted)}, got ${JSON.stringify(got)}`;
    const joint =
      environments &&
      jointDifference(
        readBelief(module.inspection, module.interface, engine.memory),
        environments,
        (variable) => !module.inspection.saturated.includes(variable),
      );
    if (joint) return `step ${step}: ${joint}`;
  }
  return undefined;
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
    const found = difference(engineOn(target), module, expected, { excuses: [] });
    if (found) throw new Error(`${target}, ${found}`);
  }
  return expected.map(({ view }) => view);
}
