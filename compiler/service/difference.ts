import type { Edit } from './fixes.js';

/** All that the formatter adds, removes or changes. */
const LAYOUT = /[\s;,\u200b\u2060\p{Variation_Selector}]*/uy;

/** The edits from a text to the same text formatted. They touch only the layout, so the cursor stays with its token. */
export function differenceOf(source: string, formatted: string): Edit[] {
  const layoutAt = (text: string, offset: number): string => {
    LAYOUT.lastIndex = offset;
    return LAYOUT.exec(text)?.[0] ?? '';
  };
  const edits: Edit[] = [];
  for (let [start, other] = [0, 0]; start <= source.length; ) {
    const [before, after] = [layoutAt(source, start), layoutAt(formatted, other)];
    if (before !== after) edits.push({ start, end: start + before.length, text: after });
    const width = (source.codePointAt(start + before.length) ?? 0) > 0xffff ? 2 : 1;
    start += before.length + width;
    other += after.length + width;
  }
  return edits;
}
