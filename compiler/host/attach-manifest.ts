import { ABI_VERSION, type Interface } from '../abi/interface.js';
import type { Manifest } from '../runtime/embedded/machine.js';
import { CHECKSUM_TAIL, checksumDigits, MANIFEST_SECTION } from '../runtime/manifest.js';
import { VERSION } from '../version.js';

const encoder = new TextEncoder();

export async function describeModule(wasm: Uint8Array, iface: Interface): Promise<Manifest> {
  // Two programs that differ only in their names compile to the same code, so the names are hashed too.
  const digest = await crypto.subtle.digest('SHA-256', concatenate([wasm, encoder.encode(JSON.stringify(iface))]));
  const id = Array.from(new Uint8Array(digest, 0, 16), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { abi: ABI_VERSION, compiler: `blimp ${VERSION}`, id, ...iface };
}

/** Appends the manifest as a custom section, sealed with a checksum of the whole file. */
export function attachManifest(wasm: Uint8Array, manifest: Manifest): Uint8Array {
  const name = encoder.encode(MANIFEST_SECTION);
  const json = encoder.encode(JSON.stringify({ ...manifest, checksum: '00000000' }));
  const section = concatenate([leb128(name.length), name, json]);
  const sealed = concatenate([wasm, [0], leb128(section.length), section]);
  sealed.set(encoder.encode(checksumDigits(sealed)), sealed.length - CHECKSUM_TAIL);
  return sealed;
}

function leb128(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...leb128(value >>> 7)];
}

function concatenate(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
