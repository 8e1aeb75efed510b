/** Never changed once made, so beliefs can share it. */
export type Row = readonly number[];

/** Distinct environments, in the order they came. JavaScript's own `Set` cannot compare arrays by content. */
export class EnvironmentSet {
  readonly rows: Row[] = [];
  /** Open addressing: 0 for an empty slot, else an index into `rows` plus one. */
  private slots: number[] = [0, 0, 0, 0, 0, 0, 0, 0];

  add(row: Row): void {
    const slot = this.slotFor(row);
    if (this.slots[slot] !== 0) return;
    this.slots[slot] = this.rows.push(row);
    if (this.rows.length * 2 <= this.slots.length) return;
    this.slots = new Array<number>(this.slots.length * 4).fill(0);
    for (const [index, each] of this.rows.entries()) this.slots[this.slotFor(each)] = index + 1;
  }

  private slotFor(row: Row): number {
    const mask = this.slots.length - 1;
    for (let slot = hash(row) & mask; ; slot = (slot + 1) & mask) {
      const entry = this.slots[slot];
      if (!entry || same(this.rows[entry - 1] as Row, row)) return slot;
    }
  }
}

function hash(row: Row): number {
  let mixed = 0;
  for (const value of row) {
    mixed = Math.imul(mixed ^ value, 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}

function same(a: Row, b: Row): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
