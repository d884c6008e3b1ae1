import { resourceOf } from '../result/id.js';
import type { RunEnd, StoredRun } from '../result/run.js';
import { type Circumstances, conditionsHold, namesOf } from './conditions.js';
import { type Entry, type EntryOutcome, isExpired, sortOutcomes } from './entry.js';
import { ExactIndex, PatternIndex } from './indexes.js';
import { literalLength, literalsOf, mayMatchBelow } from './pattern.js';

/** What is expected of one result. */
export interface Expectation {
  readonly outcomes: readonly EntryOutcome[];
  /** The entries that decide it: none for the default, several for a tie. */
  readonly entries: readonly Entry[];
  /** Entries that would have had a say, had they not expired. */
  readonly expired: readonly Entry[];
  /** Every entry that names the test, whether or not it applies. */
  readonly named: readonly Entry[];
  /** Where the entries stand for earlier results: the facts in which their runs differ from this one. */
  readonly differences?: readonly string[] | undefined;
}

/** A source of expectations: entries, an earlier run, or QMTest's rules. */
export interface Expectations {
  /** `entries` can be edited. A `run` is an earlier one, which lists the tests that passed too. */
  readonly kind: 'entries' | 'run' | 'rules';
  /** Whether there is a file at all. */
  readonly present: boolean;
  readonly entries: readonly Entry[];
  /** The names that the entries have conditions on. */
  readonly conditionNames?: ReadonlySet<string> | undefined;
  /** `id` has no project. */
  lookup(id: string, circumstances: Circumstances): Expectation;
  /** Whether a SKIP entry may name a test of this file. */
  skipsIn(file: string): boolean;

  /** The entries of every file, whether or not a test has needed it. They are read anew. */
  everyEntry?: (() => readonly Entry[]) | undefined;
  /** The failures of an earlier run, which are excused where the entries do not excuse them. */
  readonly baseline?: Expectations | undefined;
  /** Of the kind `run`: the runs themselves. */
  readonly runs?: readonly (Pick<StoredRun, 'source' | 'header'> & { readonly end: RunEnd })[];
  /** How the test failed when it got this entry's signature, where that was kept. */
  recall?: ((id: string, entry: Entry) => string | undefined) | undefined;
}

export const EXPECT_PASS: Expectation = Object.freeze({
  outcomes: ['PASS' as const],
  entries: [],
  expired: [],
  named: [],
});

export function lengthOf({ id, shared }: Entry): number {
  return shared?.length ?? literalLength(id);
}

/** An exact id beats a pattern, then the longer literal text wins, then more conditions. */
export function compareRank(a: Entry, b: Entry): number {
  return lengthOf(a) - lengthOf(b) || namesOf(a.conditions).length - namesOf(b.conditions).length;
}

/** Chooses among the entries that name a test. Their order has no effect on what is expected. */
export function decide(named: readonly Entry[], circumstances: Circumstances): Expectation {
  const [only] = named;
  if (named.length === 1 && only!.conditions.length === 0 && only!.until === undefined) {
    return { outcomes: only!.outcomes, entries: named, expired: EXPECT_PASS.expired, named };
  }
  let entries: Entry[] = [];
  let expired: Entry[] = [];
  for (const entry of named) {
    if (!conditionsHold(entry.conditions, circumstances)) continue;
    if (isExpired(entry, circumstances.today)) {
      expired.push(entry);
      continue;
    }
    const order = entries[0] ? compareRank(entry, entries[0]) : 1;
    if (order > 0) entries = [entry];
    else if (order === 0) entries.push(entry);
  }
  const [best] = entries;
  if (!best) return { outcomes: EXPECT_PASS.outcomes, entries, expired, named };
  if (expired.length > 0) expired = expired.filter((entry) => compareRank(entry, best) >= 0);
  const outcomes = entries.length === 1 ? best.outcomes : sortOutcomes(entries.flatMap((entry) => entry.outcomes));
  return { outcomes, entries, expired, named };
}

/** Entries, indexed by the ids that they name. */
export class EntrySet implements Expectations {
  readonly kind: Expectations['kind'];
  readonly present: boolean;
  readonly entries: readonly Entry[];
  readonly conditionNames = new Set<string>();
  readonly #exact = new ExactIndex();
  readonly #skips: readonly Entry[];
  readonly #patterns: PatternIndex<Entry> | undefined;

  constructor(
    entries: readonly Entry[],
    { kind = 'entries', present = true }: Partial<Pick<Expectations, 'kind' | 'present'>> = {},
  ) {
    this.kind = kind;
    this.present = present;
    this.entries = entries;
    this.#skips = entries.filter(({ outcomes }) => outcomes.includes('SKIP'));
    const patterns: { literals: string[]; value: Entry }[] = [];
    for (const entry of entries) {
      for (const { name } of entry.conditions) this.conditionNames.add(name);
      const literals = kind === 'run' ? [entry.id] : literalsOf(entry.id);
      if (literals.length > 1) patterns.push({ literals, value: entry });
      else this.#exact.add(entry);
    }
    this.#patterns = patterns.length > 0 ? new PatternIndex(patterns) : undefined;
  }

  /** Every entry that names `id`. A pattern never names a resource: a file that stops loading must be seen. */
  naming(id: string): readonly Entry[] {
    const exact = this.#exact.find(id) ?? EXPECT_PASS.named;
    if (!this.#patterns || resourceOf(id)) return exact;
    const patterns = this.#patterns.find(id);
    return patterns.length > 0 ? [...exact, ...patterns] : exact;
  }

  lookup(id: string, circumstances: Circumstances): Expectation {
    const named = this.naming(id);
    return named.length > 0 ? decide(named, circumstances) : EXPECT_PASS;
  }

  skipsIn(file: string): boolean {
    return this.#skips.some(({ id }) => mayMatchBelow(id, file));
  }
}
