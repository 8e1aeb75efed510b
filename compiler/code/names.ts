import { type Name, name } from './syntax.js';

/** Hands out identifiers. Each made from the user's text holds a `$`, which no other name does. */
export class Names {
  private readonly counts = new Map<string, number>();

  /** `height$`, then `height$2`. Names of the whole module have a role, as in `height$add`, so no local hides them. */
  user(text: string, role = ''): Name {
    const stem = `${text.replace(/\]/g, '').replace(/\W/g, '_')}$${role}`;
    const count = this.count(stem);
    return name(count === 1 ? stem : `${stem}${count}`);
  }

  /** `key1`, then `key2`. */
  own(stem: string): Name {
    return name(`${stem}${this.count(stem)}`);
  }

  private count(stem: string): number {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return count;
  }
}
