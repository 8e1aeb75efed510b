import type { Extent } from '../representation.js';
import { LEVEL_NUMBER, NODE_BYTES } from './layout.js';

// A controller's diagram, read out as an automaton with a layer of states for each variable that is asked for.

export interface DiagramDescription {
  readonly levels: readonly { readonly low: number; readonly high: number; readonly variable: number | undefined }[];
}

/** The values from `low` to `high` lead to a node, or to a state of the next layer. */
export interface Edge {
  readonly low: number;
  readonly high: number;
  readonly to: number;
}

export interface Layer {
  readonly variable: number;
  /** The edges of each, in order. Every edge is on some path to the end. */
  readonly states: readonly (readonly Edge[])[];
}

interface Diagram extends DiagramDescription {
  /** Four numbers for each: its level, its threshold and its children. The root is last. */
  readonly nodes: Int32Array;
}

const [NEVER, ALWAYS] = [-2, -1];

/** The controller may move on while the tools still hold its belief. */
export function copyOf({ levels }: DiagramDescription, { view, start, end }: Extent): Diagram {
  const word = (address: number): number => view.getInt32(address, true);
  const childAt = (address: number): number =>
    word(address) >= start ? (word(address) - start) / NODE_BYTES : word(word(address) + 8) ? ALWAYS : NEVER;
  const nodes = new Int32Array((end - start) / 4);
  for (let node = start; node < end; node += NODE_BYTES)
    nodes.set(
      [word(word(node) + LEVEL_NUMBER), word(node + 4), childAt(node + 8), childAt(node + 12)],
      (node - start) / 4,
    );
  return { levels, nodes };
}

/** A state is the set of nodes that some values of the other levels lead to. */
export function layersOf({ levels, nodes }: Diagram, isWanted: (variable: number) => boolean): Layer[] {
  const layers: Layer[] = [];
  let states: number[][] = [[nodes.length / 4 - 1]];
  for (const [level, { low, high, variable }] of levels.entries()) {
    const edgesOf = (head: number): Edge[] => {
      const edges: Edge[] = [];
      let [node, first] = [head, low];
      for (; node >= 0 && nodes[4 * node] === level; node = nodes[4 * node + 3] as number) {
        const last = nodes[4 * node + 1] as number;
        edges.push({ low: first, high: last, to: nodes[4 * node + 2] as number });
        first = last + 1;
      }
      return [...edges, { low: first, high, to: node }].filter(({ to }) => to !== NEVER);
    };
    if (variable === undefined || !isWanted(variable)) {
      const isTested = (node: number): boolean => nodes[4 * node] === level;
      states = states.map((own) => (own.some(isTested) ? targetsOf(own.flatMap(edgesOf)) : own));
      continue;
    }
    const numbers = new Map<string | number, number>();
    const next: number[][] = [];
    const stateOf = (targets: number[]): number => {
      const key = targets.length === 1 ? (targets[0] as number) : targets.join();
      if (!numbers.has(key)) numbers.set(key, next.push(targets) - 1);
      return numbers.get(key) as number;
    };
    layers.push({ variable, states: states.map((own) => overlay(own.flatMap(edgesOf), stateOf)) });
    states = next;
  }
  const last = layers.pop();
  return last ? [...layers, { ...last, states: last.states.map((own) => overlay(own, () => 0)) }] : [];
}

function targetsOf(edges: readonly Edge[]): number[] {
  const targets = new Set(edges.map(({ to }) => to));
  return targets.has(ALWAYS) ? [ALWAYS] : [...targets].sort((a, b) => a - b);
}

/** Cuts edges that may overlap into runs that do not, each with the state for all that its values lead to. */
function overlay(edges: readonly Edge[], stateOf: (targets: number[]) => number): Edge[] {
  const cuts = [...new Set(edges.flatMap(({ low, high }) => [low, high + 1]))].sort((a, b) => a - b);
  const waiting = edges.toSorted((a, b) => b.low - a.low);
  const result: Edge[] = [];
  let open: Edge[] = [];
  for (const [at, low] of cuts.entries()) {
    open = open.filter(({ high }) => high >= low);
    while (waiting.at(-1)?.low === low) open.push(waiting.pop() as Edge);
    if (open.length === 0) continue;
    const [before, high, to] = [result.at(-1), (cuts[at + 1] as number) - 1, stateOf(targetsOf(open))];
    if (before?.to === to && before.high === low - 1) result[result.length - 1] = { ...before, high };
    else result.push({ low, high, to });
  }
  return result;
}
