import { ABI_VERSION } from '../abi/interface.js';
import { crc32 } from './embedded/checksum.js';
import type { Manifest } from './embedded/machine.js';
import { isManifest } from './manifest-shape.js';

export const MANIFEST_SECTION = 'blimp';
/** The manifest ends the file with `"checksum":"1234abcd"}`, and those digits cover every byte before them. */
export const CHECKSUM_TAIL = '1234abcd"}'.length;

const WASM_HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** The bytes are not a controller that this version can run. */
export class ModuleError extends Error {
  override readonly name = 'ModuleError';
}

/** Describes a compiled `.wasm`, having checked that not one byte of it has changed. */
export function readManifest(wasm: Uint8Array | ArrayBuffer): Manifest {
  const bytes = bytesOf(wasm);
  if (WASM_HEADER.some((byte, at) => bytes[at] !== byte)) throw new ModuleError('this is not a WebAssembly module');
  const text = manifestText(bytes);
  if (!text.endsWith(`${checksumDigits(bytes)}"}`)) {
    throw new ModuleError('the module is damaged, or was changed after it was compiled: its checksum is wrong');
  }
  const manifest = parseObject(text);
  if (typeof manifest.abi === 'number' && manifest.abi !== ABI_VERSION) {
    throw new ModuleError(`the module has ABI version ${manifest.abi}, not ${ABI_VERSION}: compile it again`);
  }
  if (!isManifest(manifest)) throw new ModuleError('the module is damaged: its manifest is not valid');
  return manifest;
}

export function checksumDigits(wasm: Uint8Array): string {
  return crc32(wasm, wasm.length - CHECKSUM_TAIL)
    .toString(16)
    .padStart(8, '0');
}

function bytesOf(wasm: Uint8Array | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(wasm)) return new Uint8Array(wasm.buffer, wasm.byteOffset, wasm.byteLength);
  if (Object.prototype.toString.call(wasm) === '[object ArrayBuffer]') return new Uint8Array(wasm);
  throw new TypeError('expected the bytes of a .wasm file, as a Uint8Array or an ArrayBuffer');
}

function manifestText(bytes: Uint8Array): string {
  const decoder = new TextDecoder();
  let at = WASM_HEADER.length;
  const readLength = (): number => {
    let length = 0;
    for (let scale = 1; at < bytes.length && scale < 2 ** 32; scale *= 128) {
      const byte = bytes[at++] as number;
      length += (byte & 127) * scale;
      if (byte < 128 && at + length <= bytes.length) return length;
      if (byte < 128) break;
    }
    throw new ModuleError('the module is damaged or cut short');
  };

  while (at < bytes.length) {
    const isCustom = bytes[at++] === 0;
    const end = readLength() + at;
    if (isCustom) {
      const nameEnd = readLength() + at;
      if (decoder.decode(bytes.subarray(at, nameEnd)) === MANIFEST_SECTION) {
        if (end < bytes.length) throw new ModuleError('the module is damaged: there are bytes after its manifest');
        return decoder.decode(bytes.subarray(nameEnd, end));
      }
    }
    at = end;
  }
  throw new ModuleError('the module has no manifest: it was not compiled by blimp, or was stripped or damaged since');
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text);
  } catch {
    return {};
  }
}
