import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { MissingHost } from './host.js';

/** The first of these programs that is on the PATH. */
export function findProgram(names: readonly string[], debianPackage: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const paths = names.flatMap((name) => folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]));
  const found = paths.find((path) => existsSync(path));
  if (found === undefined) throw new MissingHost(`${names[0]} is not on the PATH (Debian's package: ${debianPackage})`);
  return found;
}

export function run(program: string, args: readonly string[], input = ''): string {
  return execFileSync(program, args, { input, encoding: 'utf8', stdio: ['pipe', 'pipe', 'inherit'] });
}
