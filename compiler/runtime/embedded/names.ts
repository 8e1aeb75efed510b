/** Where a flat name lives in an object of readings or outputs: `level[3]` is index 3 under the key `level`. */
export interface Path {
  readonly name: string;
  readonly key: string;
  readonly index: number | undefined;
}

/** A variable, or some elements of one array in rising order. */
export interface Group<Member extends Path = Path> {
  readonly key: string;
  readonly members: Member[];
}

export type Values = Record<string, number | Record<number, number>>;

export function pathOf(name: string): Path {
  const match = /^(.+)\[(\d+)\]$/.exec(name);
  return match ? { name, key: match[1] as string, index: Number(match[2]) } : { name, key: name, index: undefined };
}

export function groupPaths<Member extends Path>(paths: readonly Member[]): Group<Member>[] {
  const groups: Group<Member>[] = [];
  const byKey: Record<string, Group<Member>> = {};
  for (const path of paths) {
    // The prefix keeps `__proto__` and `constructor` ordinary.
    const key = `:${path.key}`;
    let group = byKey[key];
    if (!group) {
      group = byKey[key] = { key: path.key, members: [] };
      groups.push(group);
    }
    group.members.push(path);
  }
  for (const group of groups) group.members.sort((a, b) => (a.index as number) - (b.index as number));
  return groups;
}

/** Elements 0 to n - 1 make an array; any other choice of elements is an object keyed by index. */
export function groupKind(group: Group): 'scalar' | 'array' | 'sparse' {
  if (group.members.every((member) => member.index === undefined)) return 'scalar';
  return group.members.every((member, position) => member.index === position) ? 'array' : 'sparse';
}

/** JSON for an object with a 0 at each path. Parsing it makes even `__proto__` an own property. */
export function zerosText(paths: readonly Path[]): string {
  const fields = groupPaths(paths).map((group) => {
    const kind = groupKind(group);
    const zeros = group.members.map((member) => (kind === 'sparse' ? `"${member.index}":0` : '0')).join();
    return `${JSON.stringify(group.key)}:${kind === 'scalar' ? zeros : kind === 'array' ? `[${zeros}]` : `{${zeros}}`}`;
  });
  return `{${fields.join()}}`;
}
