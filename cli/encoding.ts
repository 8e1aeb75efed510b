import { InputError } from './exit.js';

/** Decodes a file a chunk at a time. Call it with nothing at the end. */
export type Decoder = (chunk?: Uint8Array) => string;

const NOT_TEXT: readonly [signature: number[], what: string, hint: string][] = [
  [[0x50, 0x4b, 0x03, 0x04], 'a zip archive or a workbook', 'save or extract it as text'],
  [[0xd0, 0xcf, 0x11, 0xe0], 'an Office document', 'save it as text'],
  [[0x1f, 0x8b], 'compressed with gzip', 'unpack it first'],
  [[0x28, 0xb5, 0x2f, 0xfd], 'compressed with zstd', 'unpack it first'],
  [[0xfd, 0x37, 0x7a, 0x58], 'compressed with xz', 'unpack it first'],
  [[0x00, 0x61, 0x73, 0x6d], 'a compiled WebAssembly module', 'this needs a text file'],
  [[0xff, 0xfe, 0x00, 0x00], 'in UTF-32', 'save it as UTF-8'],
  [[0x00, 0x00, 0xfe, 0xff], 'in UTF-32', 'save it as UTF-8'],
];

function encodingOf(head: Uint8Array, file: string): string {
  const refusal = NOT_TEXT.find(([signature]) => signature.every((byte, index) => head[index] === byte));
  if (refusal) throw new InputError(`this file is ${refusal[1]}`, { place: file, hint: refusal[2] });
  const [first, second] = head;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** UTF-16 is told by its first two bytes. Anything else is UTF-8 until a byte shows it to be Windows-1252. */
export function createDecoder(file: string): Decoder {
  let decoder: TextDecoder | undefined;
  let head: Uint8Array = new Uint8Array();
  return (chunk) => {
    const stream = chunk !== undefined;
    let bytes = chunk;
    if (!decoder) {
      head = head.length > 0 ? Uint8Array.from([...head, ...(chunk ?? [])]) : (chunk ?? head);
      if (stream && head.length < 2) return '';
      const encoding = encodingOf(head, file);
      decoder = new TextDecoder(encoding, { fatal: encoding === 'utf-8' });
      bytes = head;
    }
    try {
      return decoder.decode(bytes, { stream });
    } catch {
      decoder = new TextDecoder('windows-1252');
      // A file that starts as UTF-8 and is appended to in a code page still has its byte-order mark.
      return decoder.decode(bytes, { stream: true }).replace(/^ï»¿/, '');
    }
  };
}

export function decodeText(bytes: Uint8Array, file: string): string {
  const decode = createDecoder(file);
  return decode(bytes) + decode();
}
