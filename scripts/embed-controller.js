// Generated controllers depend on nothing, so each carries a copy of compiler/runtime/embedded/. This makes that copy.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const ts = createRequire(import.meta.url)('typescript');
const folder = new URL('../compiler/runtime/embedded/', import.meta.url);
const target = new URL('../compiler/host/controller-source.generated.ts', import.meta.url);

const names = readdirSync(folder).filter((name) => name.endsWith('.ts'));
const oneScope = ['../../abi/interface.ts', ...names.sort()]
  .map((name) => readFileSync(new URL(name, folder), 'utf8'))
  .join('\n')
  .replaceAll('\r\n', '\n')
  .replace(/^import [^;]*;\n/gm, '')
  .replace(/^export /gm, '');
const compilerOptions = { target: 'es5', ignoreDeprecations: '6.0', removeComments: true, newLine: 'lf' };
const source = ts
  .transpileModule(oneScope, { compilerOptions })
  .outputText.replace('"use strict";\n', '')
  .replace(/^ +/gm, (spaces) => spaces.slice(spaces.length / 2))
  .trim();

const text = `export const controllerSource: string = ${JSON.stringify(source)};\n`;
if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
