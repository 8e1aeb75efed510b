import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { commands, type ExtensionContext, window, workspace } from 'vscode';
import { type Executable, LanguageClient } from 'vscode-languageclient/node';

const ARGUMENTS = ['lsp', '--stdio'];

let client: LanguageClient | undefined;
let latest = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  // Each waits for the one before, so that two servers never run at once.
  const restart = (): Promise<void> => {
    latest = latest.then(deactivate).then(start);
    return latest;
  };
  context.subscriptions.push(
    commands.registerCommand('blimp.restart', restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('blimp.path') && restart()),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  await stopping?.dispose().catch(() => {});
}

async function start(): Promise<void> {
  if (!workspace.isTrusted) return;
  client = new LanguageClient('blimp', 'BLIMP', findServer(), { documentSelector: [{ language: 'blimp' }] });
  try {
    await client.start();
  } catch {
    const advice = 'Install blimp-compiler, in the project or globally, or set blimp.path.';
    void window.showErrorMessage(`The BLIMP language server did not start. ${advice}`);
  }
}

/** The server is the compiler that the project builds with, so that the editor agrees with it. */
function findServer(): Executable {
  const folders = workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [];
  const chosen = workspace.getConfiguration('blimp').get<string>('path');
  const installed = folders
    .map((folder) => join(folder, 'node_modules/blimp-compiler/dist/cli/main.js'))
    .find(existsSync);
  const named = chosen || installed || 'blimp';
  const path = /[/\\]/.test(named) ? resolve(folders[0] ?? '', named) : named;
  if (path.endsWith('.js')) {
    // With this variable, the editor's own executable is Node.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
    return { command: process.execPath, args: [path, ...ARGUMENTS], options: { env } };
  }
  // On Windows, npm installs a command as a batch file.
  const shell = process.platform === 'win32';
  return { command: shell && path.includes(' ') ? `"${path}"` : path, args: ARGUMENTS, options: { shell } };
}
