import { existsSync, readdirSync, readFileSync } from 'node:fs';

export interface Fence {
  /** `docs/tutorial.md:12`. */
  readonly place: string;
  /** The words after the opening backticks, such as `blimp`, `error` and `title=tank.blimp`. */
  readonly info: string[];
  readonly text: string;
}

export const PAGES = ['README.md', 'examples/README.md', ...readdirSync('docs').map((file) => `docs/${file}`)].filter(
  (page) => page.endsWith('.md') && existsSync(page),
);

export function fencesOf(page: string): Fence[] {
  const markdown = readFileSync(page, 'utf8').replaceAll('\r', '');
  return [...markdown.matchAll(/^```([^\n]*)\n(.*?)^```/gms)].map(({ 1: info, 2: text, index }) => ({
    place: `${page}:${markdown.slice(0, index).split('\n').length}`,
    info: info.split(' '),
    text,
  }));
}

/** Each `$ command` of a `console` fence, with the output shown after it. */
export function commandsOf({ text }: Fence) {
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => {
      const [command = '', ...output] = entry.trimEnd().split('\n');
      return { command, output: output.join('\n') };
    });
}
