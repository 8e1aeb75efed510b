import { EXIT, type ExitCode, InputError } from '../exit.js';
import { type SourceFlags, sourceFlags } from '../flags.js';
import { print } from '../output.js';
import { analyzeFile, exitFor, showDiagnostic } from '../source.js';
import { complain } from '../terminal.js';
import { defineCommand } from './command.js';

export const checkCommand = defineCommand({
  usage: 'check <files..>',
  describe: 'Report the errors and warnings in programs',
  flags: (yargs) =>
    yargs
      .positional('files', { type: 'string', array: true, demandOption: true, describe: 'Programs' })
      .options({ json: { type: 'boolean', describe: 'Print one JSON object for each file' }, ...sourceFlags }),
  run: (flags) => Math.max(...flags.files.map((file) => check(file, flags))) as ExitCode,
});

function check(file: string, flags: SourceFlags & { json?: boolean | undefined }): ExitCode {
  try {
    const { program, diagnostics, ...source } = analyzeFile(file, flags);
    for (const diagnostic of diagnostics) showDiagnostic(diagnostic, source);
    if (flags.json) {
      const listed = diagnostics.map(({ severity, span, message, hint }) => {
        return { severity, file: span.file?.path, line: span.line, column: span.column, message, hint };
      });
      print(JSON.stringify({ file, ok: program !== undefined, diagnostics: listed }));
    }
    return exitFor(diagnostics);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    complain('error', error);
    const diagnostic = { severity: 'error', line: 0, column: 0, message: error.message, hint: error.hint };
    if (flags.json) print(JSON.stringify({ file, ok: false, diagnostics: [diagnostic] }));
    return EXIT.badInput;
  }
}
