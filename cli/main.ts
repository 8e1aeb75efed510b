#!/usr/bin/env node
import yargs from 'yargs';
import { BackendError } from '../compiler/plan/backend-error.js';
import { VERSION } from '../compiler/version.js';
import { benchCommand } from './commands/bench.js';
import { checkCommand } from './commands/check.js';
import { compileCommand } from './commands/compile.js';
import { fmtCommand } from './commands/fmt.js';
import { lspCommand } from './commands/lsp.js';
import { runCommand } from './commands/run.js';
import { simulateCommand } from './commands/simulate.js';
import { verifyCommand } from './commands/verify.js';
import { EXIT, type ExitCode, InputError, messageOf, Stop } from './exit.js';
import { flush } from './output.js';
import { complain } from './terminal.js';
import { usageError } from './usage.js';
import { plainWords } from './words.js';

function report(error: unknown): ExitCode {
  if (error instanceof Stop) return error.code;
  if (error instanceof InputError || error instanceof BackendError) {
    complain('error', error);
    return EXIT.badInput;
  }
  if (process.env.BLIMP_DEBUG) console.error(error);
  const message = messageOf(error);
  if (/call stack/i.test(message)) complain('error', { message: 'the program is nested too deeply to compile' });
  else complain('error', { message, hint: 'this is a fault in blimp; BLIMP_DEBUG=1 shows where, for a bug report' });
  return EXIT.failed;
}

process.on('uncaughtException', (error) => process.exit(report(error)));
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no error.
  if (error.code === 'EPIPE') process.exit();
  process.exit(report(new InputError(`cannot write the output: ${error.message}`)));
});

const COMMANDS = [
  checkCommand,
  compileCommand,
  runCommand,
  simulateCommand,
  benchCommand,
  verifyCommand,
  fmtCommand,
  lspCommand,
];
const NAMES = COMMANDS.map(({ name }) => name);

async function perform(given: readonly string[]): Promise<void> {
  const command = given.map((word) => COMMANDS.find(({ name }) => name === word)).find(Boolean);
  const words = plainWords(given, command?.flagNames() ?? { switches: [], valued: [] });
  const parser = yargs(words);
  for (const each of COMMANDS) each.addTo(parser);
  await parser
    .scriptName('blimp')
    .usage('$0 <command>\n\nCompiles belief programs to controllers that act on what they cannot see.')
    .demandCommand()
    .strict()
    .parserConfiguration({ 'dot-notation': false, 'parse-numbers': false, 'parse-positional-numbers': false })
    .usageConfiguration({ 'hide-types': true })
    .locale('en')
    .version(VERSION)
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      throw usageError(message ?? error.message, words, NAMES);
    })
    .parseAsync();
}

try {
  await perform(process.argv.slice(2));
  await flush();
} catch (error) {
  await flush();
  process.exitCode = report(error);
}
