import type { ArgumentsCamelCase, Argv, CommandModule } from 'yargs';
import type { ExitCode } from '../exit.js';

/** Describes a command to yargs. What `run` returns is the exit status. */
export function defineCommand<Flags>(command: {
  readonly usage: string;
  readonly describe: string;
  readonly flags: (yargs: Argv) => Argv<Flags>;
  readonly run: (flags: ArgumentsCamelCase<Flags>) => ExitCode | Promise<ExitCode>;
}): CommandModule<object, Flags> {
  return {
    command: command.usage,
    describe: command.describe,
    builder: command.flags,
    async handler(flags) {
      process.exitCode = await command.run(flags);
    },
  };
}

export const fileArgument = (describe: string): { type: 'string'; demandOption: true; describe: string } => ({
  type: 'string',
  demandOption: true,
  describe,
});
