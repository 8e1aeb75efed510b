/** Gives numbers from 0 up to but not including 1. */
export type Random = () => number;

/** SplitMix32, which gives unrelated streams even for consecutive seeds. Each number takes two draws, for 53 bits. */
export function createRandom(seed: number): Random {
  let state = scramble(seed ^ scramble(Math.floor(seed / 2 ** 32)));
  const draw = (): number => {
    state = (state + 0x9e3779b9) | 0;
    return scramble(state) >>> 0;
  };
  return () => (draw() * 2 ** 21 + (draw() >>> 11)) / 2 ** 53;
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}
