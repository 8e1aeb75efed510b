import { Form, formAt, joinForms, useOwnNodes } from './form';
import { enclosureRoom, enclosureShape } from './shape';

// An update takes one row at a time through its statements. Tests and choices split it into parts. Each has a form for
// every register, and a node for every slot: a place in the update that makes noise or a constraint.

const REGISTERS: usize = 8;

let slotCount: i32 = 0;
let freeParts: usize = 0;
let unusedParts: usize = 0;
let unusedSets: usize = 0;

@unmanaged
export class Part {
  /** The last slot whose bounds may rule something out, or -1. */
  constrained: i32;
  nextFree: usize;

  register(index: i32): Form {
    return formAt(changetype<usize>(this) + REGISTERS, index);
  }

  slot(index: i32): Form {
    return this.register(enclosureShape().registers + index);
  }

  /** Makes its slots the nodes that forms refer to. */
  enter(): void {
    useOwnNodes(changetype<usize>(this.slot(0)));
  }

  clone(): Part {
    const part = newPart();
    part.constrained = this.constrained;
    for (let at = enclosureShape().registers + slotCount - 1; at >= 0; at--) part.register(at).copy(this.register(at));
    return part;
  }

  free(): void {
    this.nextFree = freeParts;
    freeParts = changetype<usize>(this);
  }

  /** Takes in the other part, and frees it. */
  join(other: Part): void {
    const mine = changetype<usize>(this.slot(0));
    const theirs = changetype<usize>(other.slot(0));
    for (let at = 0; at < enclosureShape().registers; at++)
      joinForms(this.register(at), mine, other.register(at), theirs);
    for (let at = slotCount - 1; at >= 0; at--) joinForms(this.slot(at), mine, other.slot(at), theirs);
    this.constrained = max(this.constrained, other.constrained);
    other.free();
  }

  /** A stored key counts for more than any number of temporaries. */
  distanceTo(other: Part): i32 {
    const shape = enclosureShape();
    const stored = keysApart(this.register(0), other.register(0), shape.firstKey, shape.cells);
    return (
      (min(stored, 0x7fff) << 16) +
      min(keysApart(this.register(0), other.register(0), shape.cells, shape.keysEnd), 0xffff)
    );
  }
}

/** Of the forms from `first` up to `end` after each of these, how many differ in their bounds. */
export function keysApart(a: Form, b: Form, first: i32, end: i32): i32 {
  let count = 0;
  for (let at = first; at < end; at++) {
    const mine = formAt(changetype<usize>(a), at);
    const theirs = formAt(changetype<usize>(b), at);
    count += i32(mine.low !== theirs.low || mine.high !== theirs.high);
  }
  return count;
}

export function beginParts(slots: i32): void {
  slotCount = slots;
  freeParts = 0;
  unusedParts = enclosureRoom + enclosureShape().parts;
  unusedSets = enclosureRoom + enclosureShape().sets;
}

export function newPart(): Part {
  const part = changetype<Part>(freeParts ? freeParts : unusedParts);
  if (freeParts) freeParts = part.nextFree;
  else unusedParts += enclosureShape().partBytes;
  return part;
}

/** At most `maxParts` parts. Sets are closed in the reverse of the order in which they were opened. */
@unmanaged
export class PartSet {
  count: i32;

  at(index: i32): Part {
    return load<Part>(changetype<usize>(this) + (index << 2), 4);
  }

  private put(index: i32, part: Part): void {
    store<Part>(changetype<usize>(this) + (index << 2), part, 4);
  }

  /** If that makes too many, the two that are most alike are joined. */
  add(part: Part): void {
    this.put(this.count++, part);
    if (this.count <= enclosureShape().maxParts) return;
    let kept = 0;
    let merged = 1;
    let nearest = i32.MAX_VALUE;
    for (let later = this.count - 1; later > 0 && nearest > 0; later--) {
      for (let earlier = later - 1; earlier >= 0 && nearest > 0; earlier--) {
        const distance = this.at(earlier).distanceTo(this.at(later));
        if (distance >= nearest) continue;
        nearest = distance;
        kept = earlier;
        merged = later;
      }
    }
    this.at(kept).join(this.at(merged));
    this.put(merged, this.at(--this.count));
  }

  /** Empties the other set into this one. */
  take(other: PartSet): void {
    for (let index = 0; index < other.count; index++) this.add(other.at(index));
    other.count = 0;
  }

  clear(): void {
    while (this.count > 0) this.at(--this.count).free();
  }

  /** Also closes every set opened since. */
  close(): void {
    unusedSets = changetype<usize>(this);
  }
}

export function openPartSet(): PartSet {
  const set = changetype<PartSet>(unusedSets);
  unusedSets += (enclosureShape().maxParts + 2) << 2;
  set.count = 0;
  return set;
}
