/** Is this the same test? Pairs the ids that have gone with the ids that have come, in close to linear time. */

import { nearest } from '../messages/suggest.js';
import { groupBy, groupByEach } from '../result/group.js';
import { fileOf, scopeOf, titlesOf, withoutProject } from '../result/id.js';

export interface Pairable {
  readonly id: string;
  /** How it fails, if it does. */
  readonly signatures?: readonly string[];
}

export interface Pair<Old, New> {
  readonly from: Old;
  readonly to: New;
  /** The titles are unlike, and only the signature speaks for it. A test that has just broken may have the same. */
  readonly guessed: boolean;
}

interface PairingTerms<Old, New> {
  /** How well two fit, apart from their ids. With 0 they are never paired, and among equal ids the highest wins. */
  readonly fit?: (old: Old, now: New) => number;
  /** Pair tests that cannot be told apart in any order, for a caller that only asks which are left over. */
  readonly anyOfEquals?: boolean;
}

/** A key that more tests share than this says nothing about any of them. The bound keeps the time linear. */
const MOST_CANDIDATES = 20;

/** Words and endings that say nothing of what a test is about. */
const FILLER = /\b(?:should|it|the|an?|to|correctly)\b|(?<=\w{2}[^s\W])s\b/g;

/** Paths, UUIDs and words with a digit, which often change from run to run. */
const VALUES = /(?:\\\\|\/)[^\s'"]*|\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|-?\w*\d\w*/gi;

const pathOf = (id: string): string => fileOf(withoutProject(id));
const withoutOrdinal = (titles: string): string => titles.replace(/ <\d+>$/, '');

/** The test's own title, without its suites. */
export function ownTitleOf(id: string): string {
  return withoutOrdinal(id.slice(scopeOf(id).length));
}

/** The titles with `#` for each value, so that `row 1` and `row 2` come out the same. */
export function titlesWithoutValues(id: string): string {
  return withoutOrdinal(titlesOf(id)).replace(VALUES, '#');
}

/** The file's name without its extension, and the folders nearest to it: `depth` names in all. */
function endOfPath(id: string, depth: number): string {
  const names = pathOf(id)
    .replace(/\.[cm]?[jt]sx?$/, '')
    .split('/');
  return names.slice(-depth).join('/');
}

/** What a new id may still share with the old one, from the strongest evidence to the weakest. '' is no evidence. */
const UNCHANGED: readonly ((id: string) => string)[] = [
  withoutProject,
  ...[4, 3, 2, 1].map((depth) => (id: string) => endOfPath(id, depth) + titlesOf(id)),
  titlesOf,
  (id) => pathOf(id) + ownTitleOf(id),
  (id) => pathOf(id) + titlesWithoutValues(id),
  titlesWithoutValues,
  // Alone, a short title such as "works" says nothing.
  (id) => (ownTitleOf(id).includes(' ') ? ownTitleOf(id) : ''),
];

/** The same for a guess, which also needs the signature. */
const UNCHANGED_IN_A_GUESS: readonly ((id: string) => string)[] = [(id) => `in ${scopeOf(id)}`, ownTitleOf, fileOf];

function wordsOf(titles: string): Set<string> {
  return new Set(
    titles
      .toLowerCase()
      .replace(FILLER, '')
      .match(/[\p{L}\p{N}]+/gu),
  );
}

/** Whether the new title has every word of the old one. */
export function keepsWords(old: string, now: string): boolean {
  const words = wordsOf(ownTitleOf(now));
  return [...wordsOf(ownTitleOf(old))].every((word) => words.has(word));
}

/** 0 unless one title is the other reworded or respelt. Otherwise from 1 to 2, by the share of words in common. */
function likeness(old: ReadonlySet<string>, now: ReadonlySet<string>): number {
  const shared = [...old].filter((word) => now.has(word)).length;
  const most = Math.max(old.size, now.size);
  const isReworded = shared > 0 && (shared === Math.min(old.size, now.size) || shared * 2 > most);
  const text = [...old].join(' ');
  const isAlike = isReworded || (text.length > 4 && nearest(text, [[...now].join(' ')]) !== undefined);
  return isAlike ? 1 + shared / most : 0;
}

/** The tests that are still unpaired, and the pairs so far. */
class Pairing<Old extends Pairable, New extends Pairable> {
  readonly #gone: Set<Old>;
  readonly #come: Set<New>;
  readonly #terms: PairingTerms<Old, New>;
  readonly pairs: Pair<Old, New>[] = [];

  constructor(gone: Iterable<Old>, come: Iterable<New>, terms: PairingTerms<Old, New>) {
    this.#gone = new Set(gone);
    this.#come = new Set(come);
    this.#terms = terms;
  }

  #take(from: Old, to: New, guessed: boolean): void {
    if (!this.#gone.has(from) || !this.#come.has(to)) return;
    this.#gone.delete(from);
    this.#come.delete(to);
    this.pairs.push({ from, to, guessed });
  }

  /** Pairs tests that share a key, the highest scores first. A test with two equally good partners gets neither. */
  byKeys(keysOf: (test: Pairable) => string[], guessed = false, score?: (old: Old, now: New) => number): void {
    if (this.#gone.size === 0 || this.#come.size === 0) return;
    const { fit = (): number => 1, anyOfEquals } = this.#terms;
    // Equals are taken from the end of their list, and should be paired in their order.
    const byKey = groupByEach([...this.#come].reverse(), keysOf);
    if (anyOfEquals && !score) {
      for (const from of this.#gone) {
        const to = byKey.get(keysOf(from)[0] ?? '')?.pop();
        if (to) this.#take(from, to, guessed);
      }
      return;
    }
    const options = [...this.#gone].flatMap((from) => {
      const lists = keysOf(from).map((key) => byKey.get(key) ?? []);
      const candidates = new Set(lists.filter(({ length }) => length <= MOST_CANDIDATES).flat());
      return [...candidates].map((to) => ({ from, to, alike: score?.(from, to) ?? 1, fit: fit(from, to) }));
    });
    const ranked = options
      .filter((each) => each.alike > 0 && each.fit > 0)
      .sort((a, b) => b.alike - a.alike || b.fit - a.fit);
    const undecided = new Set<Pairable>();
    for (const equals of groupBy(ranked, (each) => `${each.alike} ${each.fit}`).values()) {
      const open = equals.filter(({ from, to }) => this.#gone.has(from) && this.#come.has(to));
      for (const [test, own] of anyOfEquals ? [] : groupByEach(open, ({ from, to }) => [from, to]))
        if (own.length > 1) undecided.add(test);
      for (const { from, to } of open) if (!undecided.has(from) && !undecided.has(to)) this.#take(from, to, guessed);
    }
  }

  /** Pairs tests whose titles have most words in common, in one file or in that to which its other tests went. */
  byWords(): void {
    if (this.#gone.size === 0 || this.#come.size === 0) return;
    const newFiles = new Set(Array.from(this.#come, ({ id }) => fileOf(id)));
    const movedTo = new Map(this.pairs.map(({ from, to }) => [fileOf(from.id), fileOf(to.id)]));
    const read = ({ id }: Pairable): { file: string; own: Set<string>; all: string[] } => {
      const file = newFiles.has(fileOf(id)) ? fileOf(id) : (movedTo.get(fileOf(id)) ?? fileOf(id));
      return {
        file,
        own: wordsOf(ownTitleOf(id)),
        all: Array.from(wordsOf(titlesOf(id)), (word) => `${file} > ${word}`),
      };
    };
    const words = new Map([...this.#gone, ...this.#come].map((test: Pairable) => [test, read(test)]));
    const oldWords = new Set([...this.#gone].flatMap((test) => words.get(test)!.all));
    const newWords = new Set([...this.#come].flatMap((test) => words.get(test)!.all));
    const keysOf = (test: Pairable): string[] => {
      const { file, all } = words.get(test)!;
      // Without the words that only one side has, `adds 7 numbers` and `adds 7 whole numbers` are the same.
      const common = all.filter((word) => oldWords.has(word) && newWords.has(word));
      return [common.join('\n') || file, ...common, file];
    };
    this.byKeys(keysOf, false, (old, now) => likeness(words.get(old)!.own, words.get(now)!.own));
  }
}

/** Each test is in one pair at most. */
export function pairIds<Old extends Pairable, New extends Pairable>(
  gone: readonly Old[],
  come: readonly New[],
  terms: PairingTerms<Old, New> = {},
): Pair<Old, New>[] {
  const pairing = new Pairing(gone, come, terms);
  const isSigned = gone.some(({ signatures = [] }) => signatures.length > 0);
  const alone =
    (keyOf: (id: string) => string) =>
    ({ id }: Pairable) =>
      [keyOf(id)].filter(Boolean);
  const withSignature = (keyOf: (id: string) => string) => (test: Pairable) =>
    alone(keyOf)(test).flatMap((key) => (test.signatures ?? []).map((signature) => signature + key));

  for (const keyOf of UNCHANGED) {
    if (isSigned) pairing.byKeys(withSignature(keyOf));
    pairing.byKeys(alone(keyOf));
  }
  pairing.byWords();
  for (const keyOf of isSigned ? UNCHANGED_IN_A_GUESS : []) pairing.byKeys(withSignature(keyOf), true);
  return pairing.pairs;
}
