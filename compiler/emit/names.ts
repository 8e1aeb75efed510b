import { type Name, name } from './syntax.js';

/** Hands out identifiers. Each made from the user's text holds a `$`, which no other name does. */
export class Names {
  private readonly counts = new Map<string, number>();

  constructor(private readonly outer?: Names) {}

  /** `height$`, then `height$2`. */
  user(text: string, role = ''): Name {
    const stem = `${role}${text.replace(/\]/g, '').replace(/\W/g, '_')}$`;
    const count = this.count(stem);
    return name(count === 1 ? stem : `${stem}${count}`);
  }

  /** `key1`, then `key2`. */
  own(stem: string): Name {
    return name(`${stem}${this.count(stem)}`);
  }

  private count(stem: string): number {
    const count = (this.counts.get(stem) ?? this.outer?.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return count;
  }
}
