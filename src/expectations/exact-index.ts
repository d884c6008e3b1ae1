import type { Entry } from './entry.js';

const BITS = 20;
const TAIL = 8;

/** A hash of the id's length and end, where the ids of one run differ most. */
function slotOf(id: string): number {
  let state = id.length;
  for (let index = Math.max(0, id.length - TAIL); index < id.length; index++)
    state = Math.imul(state ^ id.charCodeAt(index), 0x01000193);
  return Math.imul(state, 0x85ebca6b) >>> (32 - BITS);
}

/** Entries by their ids. Most ids have none, and a bit says so without hashing the whole id for the map. */
export class ExactIndex {
  readonly #entries = new Map<string, Entry[]>();
  readonly #slots = new Int32Array(2 ** (BITS - 5));

  add(entry: Entry): void {
    const same = this.find(entry.id);
    if (same) return void same.push(entry);
    const slot = slotOf(entry.id);
    this.#slots[slot >>> 5]! |= 1 << slot;
    this.#entries.set(entry.id, [entry]);
  }

  find(id: string): Entry[] | undefined {
    const slot = slotOf(id);
    return (this.#slots[slot >>> 5]! & (1 << slot)) === 0 ? undefined : this.#entries.get(id);
  }
}
