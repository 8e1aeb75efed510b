/** A small linear congruential generator, so that every run builds the same programs. */
function numbers(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % below;
  };
}

/** A robot lost among three-by-three rooms with doors at random, that feels how many walls it touches. */
export function lostRobot(size: number): string {
  const random = numbers(1);
  const isWall = (x: number, y: number): boolean =>
    x === 0 || y === 0 || x > size || y > size || ((x % 4 === 1 || y % 4 === 1) && random(4) > 0);
  const rows = Array.from({ length: size + 2 }, (_, y) =>
    Array.from({ length: size + 2 }, (_, x) => Number(isWall(x, y))),
  );
  return `watch x, y;
const wall = [${rows.map((row) => `[${row}]`).join(',\n')}];
y = choose(1, ${size}); x = choose(1, ${size}, wall[y][.] == 0);
while true {
  input dx, dy;
  slip = choose(0, 1);
  if slip == 0 && wall[y + dy][x + dx] == 0 { x = x + dx; y = y + dy };
  touching = wall[y - 1][x] + wall[y + 1][x] + wall[y][x - 1] + wall[y][x + 1];
  observe touching
}`;
}

/** A machine whose every state has an `else if` of its own, and goes to one of two others. */
export function stateMachine(states: number): string {
  const random = numbers(2);
  const arms = Array.from(
    { length: states },
    (_, state) => `if s == ${state} { s = choose(. == ${random(states)} || . == ${random(states)}) }`,
  );
  return `watch s;
s = choose(0, ${states - 1});
while true {
  ${arms.join('\n  else ')};
  r = s % 7;
  observe r
}`;
}
