import type { InferredOptionTypes } from 'yargs';
import { InputError } from '../../cli/exit.js';
import { sourceFlags } from '../../cli/flags.js';
import { simulationFlags } from '../../cli/simulation-flags.js';
import { quote } from '../../cli/terminal.js';
import { traceFlags } from '../../cli/traces/flags.js';

const { trace: _trace, ...readerFlags } = traceFlags;
const FLAGS = { define: sourceFlags.define, watch: sourceFlags.watch, ...simulationFlags, ...readerFlags };

export type Flags = Partial<InferredOptionTypes<typeof FLAGS>>;

/** The command line's flags, in one text. A value runs up to the next flag, so it needs no quotes. */
export function parseFlags(text: string): Flags {
  const given = new Map<keyof typeof FLAGS, string[]>();
  for (const part of text.split(/(?:^|\s)(?=--)/).filter((each) => each.trim())) {
    const [, no, name = '', value = ''] = /^--(no-)?([\w-]+)[=\s]*(.*)$/s.exec(part.trim()) ?? [];
    if (!Object.hasOwn(FLAGS, name)) {
      const hint = `its flags are --${Object.keys(FLAGS).join(', --')}`;
      throw new InputError(`the playground has no flag ${quote(part.trim())}`, { hint });
    }
    const key = name as keyof typeof FLAGS;
    given.set(key, [...(given.get(key) ?? []), no ? 'false' : value.replace(/["']/g, '')]);
  }
  return Object.fromEntries(
    [...given].map(([name, values]) => {
      const flag = FLAGS[name];
      return [name, 'coerce' in flag ? flag.coerce(values) : values.at(-1) !== 'false'];
    }),
  );
}
