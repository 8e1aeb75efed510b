import type { Interface } from '../abi/interface.js';
import { attachManifest, describeModule } from './attach-manifest.js';
import { printHeader } from './c-header.js';
import { printDeclarations } from './declarations.js';
import { type Format, printLoader } from './loader.js';
import { translateToJavaScript } from './translate.js';

export interface HostFiles {
  readonly wasm: Uint8Array;
  readonly js: string;
  readonly declarations: string;
  readonly header: string;
  readonly translation: string | undefined;
}

/** Everything that hosts need around a bare module. */
export async function emitHostFiles(
  module: { readonly wasm: Uint8Array; readonly interface: Interface },
  { name, target, format }: { readonly name: string; readonly target: 'wasm' | 'js'; readonly format: Format },
): Promise<HostFiles> {
  const manifest = await describeModule(module.wasm, module.interface);
  const translation = target === 'js' ? translateToJavaScript(module.wasm) : undefined;
  return {
    wasm: attachManifest(module.wasm, manifest),
    js: printLoader({ name, format, manifest, wasm: module.wasm, translation }),
    declarations: printDeclarations(name, format, module.interface),
    header: printHeader(name, manifest),
    translation,
  };
}
