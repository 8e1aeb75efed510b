import { VERSION } from '../version.js';

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** A JavaScript literal in ASCII, so that it means the same in any engine and inside a `<script>` element. */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]|</g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A file's name as the tail of an identifier in JavaScript or C. */
export function identifierPart(name: string): string {
  return name.replace(/\W/g, '_');
}

/** The one global that a classic script defines. */
export function globalName(name: string): string {
  return `blimp_${identifierPart(name)}`;
}

/** Safe inside any kind of comment. */
export function banner(name: string): string {
  return `The controller ${name.replace(/[^\w .-]/g, '_')}, compiled by blimp ${VERSION}. Do not edit.`;
}
