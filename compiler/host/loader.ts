import type { Manifest } from '../runtime/embedded/machine.js';
import { controllerSource } from './controller-source.generated.js';
import { measureExports } from './measures.js';
import { printSpecialised } from './specialised.js';
import { banner, globalName, quote } from './text.js';

export type Format = 'esm' | 'script';

export interface LoaderInput {
  readonly name: string;
  readonly format: Format;
  readonly manifest: Manifest;
  readonly wasm: Uint8Array;
  /** Takes the place of `wasm` on the plain JavaScript target. */
  readonly translation: string | undefined;
}

/** `NAME.js`. Apart from the `export` of an ES module, it is ES5 with typed arrays. */
export function printLoader({ name, format, manifest, wasm, translation }: LoaderInput): string {
  const body = [
    'function createController() {\n  return new Controller(createMachine(MANIFEST, instantiate()), SPECIALISED);\n}',
    `var MANIFEST = ${quote(manifest)};`,
    `var SPECIALISED = ${printSpecialised(manifest)};`,
    controllerSource,
    translation === undefined ? instantiateWasm(wasm) : `function instantiate() {\n${translation}}`,
  ].join('\n\n');
  const exported = measureExports(manifest);
  // An ES5 literal cannot make a property called `__proto__`.
  const constants = exported.map(({ name, value }) => `var ${name} = JSON.parse(${quote(JSON.stringify(value))});\n\n`);
  const members = ['createController', ...exported.map(({ name }) => name)].map((each) => `${each}: ${each}`);
  const wrapped =
    format === 'esm'
      ? [...constants, body].map((each) => `export ${each}`).join('')
      : `var ${globalName(name)} = (function () {\n'use strict';\n\n${constants.join('')}${body}\n\nreturn { ${members.join(', ')} };\n})();`;
  return `// ${banner(name)}\n\n${wrapped}\n`;
}

function instantiateWasm(wasm: Uint8Array): string {
  return `// Instances share this code, and nothing else.
var compiled;

function instantiate() {
  if (typeof WebAssembly === 'undefined') throw new Error('this host has no WebAssembly: compile with --target js');
  compiled = compiled || new WebAssembly.Module(decodeWasm());
  return new WebAssembly.Instance(compiled).exports;
}

function decodeWasm() {
  var digits = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
  var bytes = new Uint8Array(${wasm.length});
  for (var from = 0, to = 0, bits = 0, count = 0; to < bytes.length; from++) {
    bits = (bits << 6) | digits.indexOf(WASM.charAt(from));
    if ((count += 6) >= 8) bytes[to++] = bits >> (count -= 8);
  }
  return bytes;
}

var WASM = '${btoa(Array.from(wasm, (byte) => String.fromCharCode(byte)).join(''))}';`;
}
