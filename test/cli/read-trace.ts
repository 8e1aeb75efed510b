import { vi } from 'vitest';
import { traceFlags, traceOptionsOf } from '../../cli/traces/flags.js';
import { readTrace } from '../../cli/traces/read.js';
import { createRowReader } from '../../cli/traces/readings.js';

/** Reads a trace for the readings `names`, of which `a?` is optional. `said` is what went to standard error. */
export async function attempt(content, { names = ['radar', 'leg'], chunk = 1 << 16, measures = {}, ...flags } = {}) {
  const bytes = Buffer.from(content);
  const first = names.map((name) => ({ name: name.replace('?', ''), optional: name.endsWith('?') }));
  for (const flag of ['column', 'offset', 'scale']) {
    flags[flag] &&= traceFlags[flag].coerce(Object.entries(flags[flag]).map((pair) => pair.join('=')));
  }
  const readings = first.map(({ name }) => name);
  const options = { ...traceOptionsOf({ trace: 't', ...flags }, readings, new Map(Object.entries(measures))), first };
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunk) yield bytes.subarray(at, at + chunk);
  }

  const outcome = { steps: [], said: '', error: undefined };
  const stderr = vi.spyOn(process.stderr, 'write').mockImplementation((text) => {
    outcome.said += text;
    return true;
  });
  const readingsOf = createRowReader(options);
  try {
    for await (const rows of readTrace(chunks(), options))
      for (const row of rows) outcome.steps.push(readingsOf(row, first));
  } catch (error) {
    outcome.error = error;
  }
  stderr.mockRestore();
  return outcome;
}

export async function read(content, options = {}) {
  const { steps, error } = await attempt(content, options);
  if (error) throw error;
  return steps;
}

export const refusal = (content, options = {}) =>
  read(content, options).then(JSON.stringify, ({ place, message, hint }) => `${place}: ${message} | ${hint}`);
