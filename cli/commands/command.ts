import yargs, { type ArgumentsCamelCase, type Argv } from 'yargs';
import type { ExitCode } from '../exit.js';
import type { FlagNames } from '../words.js';

declare module 'yargs' {
  // Missing from yargs's type definitions.
  interface Argv<T> {
    usageConfiguration(configuration: { 'hide-types': boolean }): this;
    getOptions(): { boolean: string[]; string: string[]; alias: Record<string, string[]> };
  }
}

export interface Command {
  readonly name: string;
  flagNames(): FlagNames;
  addTo(parser: Argv, onEnd: (status: ExitCode) => void): void;
}

/** Describes a command to yargs. What `run` returns is the exit status. */
export function defineCommand<Flags>(command: {
  readonly usage: string;
  readonly describe: string;
  readonly flags: (yargs: Argv) => Argv<Flags>;
  readonly run: (flags: ArgumentsCamelCase<Flags>) => ExitCode | Promise<ExitCode>;
}): Command {
  return {
    name: command.usage.replace(/ .*/, ''),
    flagNames() {
      const { boolean, string, alias } = command.flags(yargs([])).getOptions();
      return { switches: boolean, valued: string.flatMap((name) => [name, ...(alias[name] ?? [])]) };
    },
    addTo(parser, onEnd) {
      parser.command(command.usage, command.describe, command.flags, async (flags) => onEnd(await command.run(flags)));
    },
  };
}

export const fileArgument = (describe: string): { type: 'string'; demandOption: true; describe: string } => ({
  type: 'string',
  demandOption: true,
  describe,
});
