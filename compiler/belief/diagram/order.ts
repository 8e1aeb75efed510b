import type { Model } from './model.js';
import { foldTerms, type Owner, soleOwners, type Term, termsUnder, unknownIn } from './term.js';

// The size of a diagram depends on its order of levels. Several orders are tried, and the one that keeps the operands of
// each term closest together is taken.

export interface Order {
  /** From the root down. */
  readonly owners: readonly Owner[];
  readonly reason: string;
}

/** A term with more unknowns than this under it says nothing about which of them are neighbours. */
const MAX_NEIGHBOURS = 32;
const MAX_STRIDES = 6;
/** On circuits the walk does better than its span suggests, so an order that follows no structure must beat it well. */
const WALK_HANDICAP = 1.1;
const GUESS_HANDICAP = 1.5;

export function chooseOrder(model: Model): Order {
  const transitions = [...model.transitions.values()];
  const conditionsOf = (some: typeof transitions): Term[] =>
    some.flatMap(({ constraints }) => constraints.map(({ condition }) => condition));
  const asked = [...model.questions.values()].flatMap(({ subject, constraints }) => [
    subject,
    ...constraints.map(({ condition }) => condition),
  ]);
  const everything = [...conditionsOf(transitions), ...asked];
  // What runs once, such as the first choice of every flag, need not be fast.
  const repeated = conditionsOf(transitions.filter((each) => each.repeated));
  const roots = repeated.length > 0 ? [...repeated, ...asked] : everything;
  const terms = termsUnder(roots);

  const chosen = transitions.flatMap(({ results }) => [...results.keys()]);
  // A cell that is read by itself is better placed after what it is worked out from.
  const ownerOf = soleOwners(terms);
  const tying = roots.filter((root) => ownerOf(root) === undefined);
  const walked = [
    ...new Set([
      ...depthFirst(tying),
      ...depthFirst(roots),
      ...depthFirst(everything),
      ...chosen,
      ...model.homes.keys(),
    ]),
  ];
  const declared = asDeclared(walked);
  const neighbours = neighbourhoods(terms);
  const candidates: (Order & { handicap: number })[] = [
    ...stridesOf(declared, neighbours).map((stride) => ({
      owners: transposed(declared, stride),
      reason: `as a grid ${stride} wide, a column at a time`,
      handicap: 1,
    })),
    { owners: declared, reason: 'as declared', handicap: GUESS_HANDICAP },
    { owners: walked, reason: 'by a depth-first walk of what each filter reads', handicap: WALK_HANDICAP },
    {
      owners: breadthFirst(walked, neighbours),
      reason: 'outward from one end, by which are read together',
      handicap: GUESS_HANDICAP,
    },
  ];
  return candidates
    .map((order) => ({ order, span: order.handicap * spanOf(terms, order.owners) }))
    .reduce((a, b) => (b.span < a.span ? b : a)).order;
}

/** Owners in the order that they are first met, taking the deepest operand of each term first. */
function depthFirst(roots: readonly Term[]): Owner[] {
  const depthOf = foldTerms<number>(termsUnder(roots), (_, depths) => 1 + depths.reduce((a, b) => Math.max(a, b), 0));
  const [seen, owners] = [new Set<Term>(), new Set<Owner>()];
  const stack: (Term | Owner)[] = roots.toReversed();
  for (let next = stack.pop(); next; next = stack.pop()) {
    if (!('kind' in next)) owners.add(next);
    else if (!seen.has(next)) {
      seen.add(next);
      const unknown = unknownIn(next);
      if (unknown) stack.push(unknown.owner);
      for (const operand of next.operands.toSorted((a, b) => depthOf(b) - depthOf(a)).reverse()) stack.push(operand);
    }
  }
  return [...owners];
}

/** The compiler's own cells have no place in the source, and stay beside what they follow in `walked`. */
function asDeclared(walked: readonly Owner[]): Owner[] {
  let place = -1;
  const places = new Map(
    walked.map((owner) => {
      place = ('origin' in owner ? owner.origin?.id : undefined) ?? place;
      return [owner, place];
    }),
  );
  return walked.toSorted((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0));
}

/** The small sets of owners that some term reads together. */
function neighbourhoods(terms: readonly Term[]): Owner[][] {
  const found: Owner[][] = [];
  foldTerms<readonly Owner[] | undefined>(terms, (term, operands) => {
    if (operands.includes(undefined) || isAlternative(term)) return undefined;
    const owners = [
      ...new Set([...(operands as Owner[][]).flat(), ...(unknownIn(term) ? [unknownIn(term)?.owner as Owner] : [])]),
    ];
    if (owners.length > MAX_NEIGHBOURS) return undefined;
    if (operands.every((each) => each?.length !== owners.length) && owners.length > 1) found.push(owners);
    return owners;
  });
  return found;
}

/** A known condition picks one side, so the two are never read together. */
const isAlternative = ({ kind, operands: [condition, ...sides] }: Term): boolean =>
  kind === 'select' && !condition?.isHidden && sides.every(({ isHidden }) => isHidden);

/** The commonest distances between neighbours. If the cells are a grid, one of these is its width. */
function stridesOf(declared: readonly Owner[], neighbours: readonly Owner[][]): number[] {
  const places = placesIn(declared);
  const counts = new Map<number, number>();
  for (const owners of neighbours) {
    const at = owners.map((owner) => places.get(owner) ?? 0);
    for (const distance of at.flatMap((a) => at.map((b) => b - a)))
      if (distance > 1) counts.set(distance, (counts.get(distance) ?? 0) + 1);
  }
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_STRIDES)
    .map(([stride]) => stride);
}

function transposed(owners: readonly Owner[], stride: number): Owner[] {
  const places = placesIn(owners);
  return owners.toSorted((a, b) => ((places.get(a) ?? 0) % stride) - ((places.get(b) ?? 0) % stride));
}

/** Cuthill and McKee's order, for each connected part in turn, from an owner that is as far as any from another. */
function breadthFirst(owners: readonly Owner[], neighbours: readonly Owner[][]): Owner[] {
  const around = new Map(owners.map((owner): [Owner, Owner[][]] => [owner, []]));
  for (const each of neighbours) for (const owner of each) around.get(owner)?.push(each);
  const spread = (start: Owner): Owner[] => {
    const reached = new Set([start]);
    for (const owner of reached) for (const next of (around.get(owner) ?? []).flat()) reached.add(next);
    return [...reached];
  };
  const placed = new Set<Owner>();
  for (const owner of owners)
    if (!placed.has(owner)) for (const each of spread(spread(owner).at(-1) as Owner)) placed.add(each);
  return [...placed];
}

const placesIn = (owners: readonly Owner[]): Map<Owner, number> => new Map(owners.map((owner, at) => [owner, at]));

/** How far values must be carried in all, if each term is worked out as soon as the last unknown that it reads is met. */
function spanOf(terms: readonly Term[], owners: readonly Owner[]): number {
  const places = placesIn(owners);
  let total = 0;
  foldTerms<number | undefined>(terms, (term, operands) => {
    const own = unknownIn(term)?.owner;
    const ready = [...operands, own && places.get(own)].filter((place) => place !== undefined);
    if (ready.length === 0 || isAlternative(term)) return undefined;
    const last = ready.reduce((a, b) => Math.max(a, b));
    total += last - ready.reduce((a, b) => Math.min(a, b));
    return last;
  });
  return total;
}
