import { Form, formAt, joinForms, shareNodes } from './form';
import { keysApart, Part } from './parts';
import { enclosureRoom, enclosureShape } from './shape';

// Each update appends its slots to a row, and then a checkpoint: a node for each stored cell, and for each tracked sum of
// them. No later node reads anything before that. To make room, the nodes before some checkpoint are forgotten, and its
// cells keep only their bounds. All rows of a factor have been through the same updates, so their nodes line up.

/** Marks the first node of a checkpoint. */
const CHECKPOINT = 1;
/** The same, once its bounds are as tight as the row allows. */
const SETTLED = 2;

const NODES: usize = 8;

@unmanaged
export class EnclosureRow {
  count: i32;

  nodes(): usize {
    return changetype<usize>(this) + NODES;
  }

  node(index: i32): Form {
    return formAt(this.nodes(), index);
  }

  /** The number of the first node of the last checkpoint. */
  present(): i32 {
    return this.count - enclosureShape().checkpoint;
  }

  isSettled(): bool {
    return this.node(this.present()).mark === SETTLED;
  }

  markSettled(): void {
    this.node(this.present()).mark = SETTLED;
  }

  /** Makes its nodes those that forms refer to. */
  enter(): void {
    shareNodes(this.nodes(), this.count);
  }

  /** One environment, of zeros. */
  reset(): void {
    this.count = enclosureShape().checkpoint;
    for (let index = 0; index < this.count; index++) this.append(index).setRange(0, 0);
    this.markSettled();
  }

  private append(index: i32): Form {
    const node = this.node(index);
    node.mark = 0;
    return node;
  }

  /** The first checkpoint from which on it leaves room for more nodes. A settled one loses less. */
  firstToKeep(room: i32): i32 {
    const least = this.count + room - enclosureShape().maxNodes;
    if (least <= 0) return 0;
    let unsettled = -1;
    for (let index = least; index < this.count; index++) {
      const mark = this.node(index).mark;
      if (mark === SETTLED) return index;
      if (mark === CHECKPOINT && unsettled < 0) unsettled = index;
    }
    return unsettled;
  }

  /** Becomes the other row, from one of its checkpoints on. */
  copy(other: EnclosureRow, first: i32): void {
    this.count = other.count - first;
    for (let index = 0; index < this.count; index++) this.node(index).copy(other.node(first + index), -first);
    this.keepOnlyBounds(enclosureShape().cells);
  }

  /** Forgets how its first nodes are related. */
  keepOnlyBounds(nodes: i32 = this.count): void {
    for (let index = 0; index < nodes; index++) {
      const node = this.node(index);
      node.setRange(node.low, node.high);
    }
  }

  /** Sets the nodes from `first` on to the part's slots, and ends the row there. */
  appendSlots(first: i32, part: Part, slots: i32): void {
    this.count = first;
    for (let slot = 0; slot < slots; slot++) this.appendNode(part.slot(slot));
  }

  appendNode(form: Form): void {
    this.node(this.count).copy(form);
    this.append(this.count++);
  }

  markCheckpoint(): void {
    this.node(this.present()).mark = CHECKPOINT;
  }

  keysApartFrom(other: EnclosureRow): i32 {
    const shape = enclosureShape();
    return keysApart(this.node(this.present()), other.node(this.present()), shape.firstKey, shape.cells);
  }

  /** `other` is spoiled. */
  join(other: EnclosureRow): void {
    shareNodes(0, 0);
    for (let index = this.count - 1; index >= 0; index--)
      joinForms(this.node(index), this.nodes(), other.node(index), other.nodes());
  }
}

/** The row that the solver works on. It has room for one node more than any other. */
export function stagedRow(): EnclosureRow {
  return changetype<EnclosureRow>(enclosureRoom + enclosureShape().stage);
}

/** For a copy of the staged row that may be spoiled. */
export function spareRow(): EnclosureRow {
  return changetype<EnclosureRow>(changetype<usize>(stagedRow()) - enclosureShape().rowBytes);
}
