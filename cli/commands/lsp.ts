import { EXIT } from '../exit.js';
import { defineCommand } from './command.js';

export const lspCommand = defineCommand({
  usage: 'lsp',
  describe: 'Start the language server, for an editor',
  flags: (yargs) =>
    yargs.options({
      stdio: { type: 'boolean', describe: 'Talk on standard input and output, as it does anyway' },
      // Some editors add this. The protocol's library reads it, and exits when that process does.
      'client-process-id': { type: 'string', hidden: true },
    }),
  async run() {
    const { startServer } = await import('../lsp/server.js');
    startServer(process.stdin, process.stdout);
    return EXIT.success;
  },
});
