// The compiler has no file access, so the AssemblyScript library reaches it as a generated module.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const folder = new URL('../runtime-as/', import.meta.url);
const target = new URL('../compiler/emit/runtime-sources.generated.ts', import.meta.url);
const names = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll('\\', '/'));
const sources = Object.fromEntries(names.sort().map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]));
const text = `export const runtimeSources: Readonly<Record<string, string>> = ${JSON.stringify(sources, null, 2)};\n`;
if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
