import type { Entry } from './entry.js';
import { scopeOf, SEPARATOR } from '../result/id.js';
import { matchesLiterals } from './pattern.js';

/** Each index has a bit for each of 2 ** BITS hashes, which is far quicker to ask than a map. */
const BITS = 20;
const TAIL = 8;

/** A hash of the id's length and end, where the ids of one run differ most. */
function slotOfId(id: string): number {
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
    const slot = slotOfId(entry.id);
    this.#slots[slot >>> 5]! |= 1 << slot;
    this.#entries.set(entry.id, [entry]);
  }

  find(id: string): Entry[] | undefined {
    const slot = slotOfId(id);
    return (this.#slots[slot >>> 5]! & (1 << slot)) === 0 ? undefined : this.#entries.get(id);
  }
}

interface Filed<Value> {
  readonly literals: readonly string[];
  readonly value: Value;
}

/** Patterns are filed under pieces of their literal text, of at most this many characters. */
const PIECE = 8;

function roll(state: number, code: number): number {
  // Eight shifts push a character out of the 32 bits, so the state depends on the last PIECE alone.
  return ((state << 4) + Math.imul(code, 0x9e3779b1)) | 0;
}

function keyOf(piece: string): number {
  let state = 0;
  for (let index = 0; index < piece.length; index++) state = roll(state, piece.charCodeAt(index));
  return state;
}

/** The bits of the state that depend on its last `length` characters alone. */
function maskOf(length: number): number {
  return length >= PIECE ? -1 : (1 << (4 * length)) - 1;
}

function slotOf(key: number): number {
  return Math.imul(key, 0x85ebca6b) >>> (32 - BITS);
}

/** Whether a pattern ends in ` > *`, and so matches all the tests of a suite or none. */
function isBySuite({ literals }: Filed<unknown>): boolean {
  return literals.at(-1) === '' && literals.at(-2)?.endsWith(SEPARATOR) === true;
}

/**
 * Finds the patterns that match an id in one pass over the id, however many there are. Each pattern is
 * filed under the piece of its text that the fewest others use, and a rolling hash looks for those pieces.
 */
export class PatternIndex<Value> {
  readonly #filed = new Map<number, Filed<Value>[]>();
  /** A bit for each key in `#filed`, which is far quicker to ask. */
  readonly #slots = new Int32Array(2 ** (BITS - 5));
  readonly #masks: number[] = [];
  /** Whether a piece may lie in a test's own title. With patterns such as `file > suite > *`, none does. */
  #inTitles = false;
  /** What the last id's suite alone brought up, which holds for every test in it. */
  #last: { scope: string; shelves: readonly Filed<Value>[][]; found?: readonly Value[] } = { scope: '', shelves: [] };

  constructor(patterns: readonly Filed<Value>[]) {
    const choices = patterns.map(({ literals }) => piecesOf(literals));
    const uses = new Map<string, number>();
    for (const pieces of choices) for (const piece of pieces) uses.set(piece, (uses.get(piece) ?? 0) + 1);
    patterns.forEach((pattern, index) => {
      const piece = choices[index]!.reduce((best, next) => (uses.get(next)! <= uses.get(best)! ? next : best));
      this.#file(piece, pattern);
    });
  }

  #file(piece: string, pattern: Filed<Value>): void {
    const inScope = (literal: string): boolean => piece !== '' && scopeOf(literal).includes(piece);
    this.#inTitles ||= !pattern.literals.some(inScope);
    const mask = maskOf(piece.length);
    if (!this.#masks.includes(mask)) this.#masks.push(mask);
    const key = keyOf(piece) & mask;
    const slot = slotOf(key);
    this.#slots[slot >>> 5]! |= 1 << slot;
    const shelf = this.#filed.get(key);
    if (shelf) shelf.push(pattern);
    else this.#filed.set(key, [pattern]);
  }

  /** Adds to `shelves` those whose piece ends in `text` at or after `start`. */
  #scan(text: string, start: number, shelves: readonly Filed<Value>[][]): readonly Filed<Value>[][] {
    const slots = this.#slots;
    let found = shelves;
    for (const mask of this.#masks) {
      let state = 0;
      for (let index = Math.max(0, start - PIECE + 1); index < text.length; index++) {
        state = roll(state, text.charCodeAt(index));
        const slot = slotOf(state & mask);
        if ((slots[slot >>> 5]! & (1 << slot)) === 0) continue;
        const shelf = this.#filed.get(state & mask);
        if (shelf && !found.includes(shelf)) found = [...found, shelf];
      }
    }
    return found;
  }

  find(id: string): readonly Value[] {
    const scope = scopeOf(id);
    if (scope !== this.#last.scope) this.#last = { scope, shelves: this.#scan(scope, 0, []) };
    if (this.#last.found) return this.#last.found;
    const found: Value[] = [];
    for (const shelf of this.#inTitles ? this.#scan(id, scope.length, this.#last.shelves) : this.#last.shelves) {
      for (const { literals, value } of shelf) if (matchesLiterals(literals, id)) found.push(value);
    }
    if (!this.#inTitles && this.#last.shelves.every((shelf) => shelf.every(isBySuite))) this.#last.found = found;
    return found;
  }
}

/** Every run of PIECE characters in the literals, and each shorter literal whole. The longest come last, and win a tie. */
function piecesOf(literals: readonly string[]): string[] {
  const pieces = literals.filter(({ length }) => length < PIECE).sort((a, b) => a.length - b.length);
  for (const literal of literals) {
    for (let start = 0; start + PIECE <= literal.length; start++) pieces.push(literal.slice(start, start + PIECE));
  }
  // The empty text is in every id, so it serves only a pattern that has nothing else.
  return pieces.some(Boolean) ? pieces.filter(Boolean) : [''];
}
