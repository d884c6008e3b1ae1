/** Works out the entries of one id that make its results expected. */
import { excuses } from '../expectations/compare.js';
import { conditionsHold, namesOf } from '../expectations/conditions.js';
import {
  type Condition,
  type Entry,
  type EntryOutcome,
  isEntryOf,
  isExpired,
  NEVER,
  sortOutcomes,
} from '../expectations/entry.js';
import { decide, type Expectation } from '../expectations/expectations.js';
import { conditionsKey, pinned, subtract } from '../expectations/overlap.js';
import { groupBy } from '../result/group.js';
import { isFailure, Result } from '../result/result.js';
import { compareSignatures, foreignSignatures, lacksSignature } from '../result/signature.js';
import { type Cell, dimensionsOf, explainCells } from './explain.js';
import { type Observation, verdictOf } from './observation.js';

export interface Terms {
  /** For each new entry. */
  readonly reason?: string | undefined;
  /** A day or `never`, for each entry that is written and has no day still to come. */
  readonly until?: string | undefined;
  /** Whether those two also replace what the entries have. */
  readonly replacing?: boolean;
  /** Conditions that each written entry gets. Entries without them are left alone. */
  readonly when: readonly string[];
  /** Whether a pass on a retry is red, and so has to be accepted as well. */
  readonly flakyIsRed: boolean;
  readonly conditionNames?: ReadonlySet<string>;
}

/** More than this many ways to fail mean that the signature is not steady, and would only make noise. */
const SIGNATURE_LIMIT = 3;

const ROUNDS = 10;

function failuresIn(seen: readonly Observation[]): Result[] {
  return seen.map(({ result }) => result).filter((result) => isFailure(result.outcome) || result.has(Result.FLAKY));
}

function signaturesFor(outcomes: readonly EntryOutcome[], seen: readonly Observation[], old?: Entry): string[] {
  // Someone took the signature out, or never wanted one.
  const unsigned =
    old?.signatures.length === 0 && outcomes.every((outcome) => outcome === 'PASS' || old.outcomes.includes(outcome));
  const needed = seen.some(({ result }) => result.get(Result.AROUND) === 'also');
  if ((unsigned && !needed) || !outcomes.some(isFailure)) return [];
  const failures = failuresIn(seen);
  const found = [...new Set(failures.flatMap((result) => result.get(Result.SIGNATURE) || []))];
  // Signatures that were there are not given up for none.
  const steady = [...groupBy(found, (signature) => signature[0]).values()]
    .filter(({ length }) => needed || length <= SIGNATURE_LIMIT || Boolean(old?.signatures.length))
    .flat();
  return [...foreignSignatures(old?.signatures ?? [], failures), ...steady].sort();
}

export class EntryPlanner {
  readonly #id: string;
  readonly #observations: readonly Observation[];
  readonly #otherEntries: (observation: Observation) => readonly Entry[];
  readonly #terms: Terms;
  /** The entries of this id as they now stand, each with the original that it came from. */
  readonly entries: Map<Entry, Entry | undefined>;

  /** `own` are the entries of this id. `otherEntries` gives those of other ids that name a result. */
  constructor(
    id: string,
    observations: readonly Observation[],
    own: ReadonlyMap<Entry, Entry>,
    otherEntries: (observation: Observation) => readonly Entry[],
    terms: Terms,
  ) {
    this.#id = id;
    this.#otherEntries = otherEntries;
    this.#terms = terms;
    this.entries = new Map(own);
    // A SKIP entry is a person's decision, perhaps newer than these results.
    this.#observations = observations.filter(
      (observation) =>
        !observation.result.has(Result.INEXCUSABLE) && !this.#expect(observation).outcomes.includes('SKIP'),
    );
  }

  #expect(observation: Observation): Expectation {
    return decide([...this.entries.keys(), ...this.#otherEntries(observation)], observation.circumstances);
  }

  #isWrong(observation: Observation): boolean {
    const verdict = verdictOf(observation, this.#expect(observation));
    return verdict === 'flaky' ? this.#terms.flakyIsRed : verdict !== 'expected' && verdict !== 'untested';
  }

  /** The entries of this id that have a say in the result, or had one until they expired, and may be changed. */
  #decidingEntries(observation: Observation, when: readonly string[] = this.#terms.when): Entry[] {
    const { entries, expired } = this.#expect(observation);
    return [...entries, ...expired].filter(
      (entry) => isEntryOf(entry, this.#id) && when.every((name) => namesOf(entry.conditions).includes(name)),
    );
  }

  /**
   * The entry whose reason and expiry a new one takes: the one that has decided these results so far, or one with the
   * same signature.
   */
  #modelFor(seen: readonly Observation[]): Entry | undefined {
    return (
      this.#decidingEntries(seen[0]!, [])[0] ??
      [...this.entries.keys()].find(({ signatures }) =>
        seen.some(({ result }) => compareSignatures(signatures, result) === 'same'),
      ) ??
      [...seen[0]!.expectation.expired, ...seen[0]!.expectation.entries].find(excuses)
    );
  }

  #write(
    conditions: readonly Condition[],
    outcomes: readonly EntryOutcome[],
    seen: readonly Observation[],
    old?: Entry,
    original?: Entry,
  ): void {
    const { today } = seen[0]!.circumstances;
    const failing = excuses({ outcomes });
    const found = old ?? this.#modelFor(seen);
    const model = found && excuses(found) ? found : undefined;
    const { replacing, reason, until: asked } = this.#terms;
    const until = (asked && replacing) || !model?.until || model.until < today ? asked : model.until;
    const entry: Entry = {
      outcomes,
      id: this.#id,
      conditions,
      signatures: signaturesFor(outcomes, seen, old),
      until: failing && until !== NEVER ? until : undefined,
      reason: failing ? (replacing && reason) || model?.reason || (model && old ? undefined : reason) : undefined,
      file: '',
    };
    this.entries.set(entry, original);
  }

  #cellOf(seen: readonly Observation[], old?: Entry): Cell | undefined {
    const outcomes = seen.flatMap(({ result, stopped }): EntryOutcome[] => {
      // A listed failure that is skipped for now keeps its outcome, and with it its signature.
      if (stopped) return ['UNTESTED', ...(old?.outcomes.filter(isFailure) ?? [])];
      if (!result.has(Result.FLAKY)) return result.outcome === 'UNTESTED' ? [] : [result.outcome];
      const failures = old?.outcomes.filter(isFailure) ?? [];
      return ['PASS', ...(failures.length > 0 || !this.#terms.flakyIsRed ? failures : ['FAIL' as const])];
    });
    // One run cannot show that a set is too wide, and a skipped test shows nothing.
    const kept =
      old && (old.outcomes.length > 1 || outcomes.length === 0)
        ? old.outcomes.filter((outcome) => outcome !== 'SKIP')
        : [];
    const all = sortOutcomes([...outcomes, ...kept]);
    return all.length > 0 ? { circumstances: seen[0]!.circumstances, outcomes: all } : undefined;
  }

  /** Writes the entries that explain `seen` within `scope`. A PASS is written only where it must overrule a wider entry. */
  #explain(scope: readonly Condition[], seen: readonly Observation[], old?: Entry, original?: Entry): void {
    const pinnedAlready = namesOf(scope);
    const dimensions = dimensionsOf(seen, this.#terms.conditionNames).filter((name) => !pinnedAlready.includes(name));
    const places =
      seen.length === 1
        ? [seen]
        : groupBy(seen, ({ circumstances }) => conditionsKey(pinned(dimensions, circumstances))).values();
    const cells = [...places].flatMap((same) => this.#cellOf(same, old) ?? []);
    const rules = explainCells(cells, dimensions);
    for (const passing of [false, true]) {
      for (const { conditions, outcomes } of rules) {
        if (passing !== (outcomes.join() === 'PASS')) continue;
        const covered = seen.filter(({ circumstances }) => conditionsHold(conditions, circumstances));
        const carves = (): boolean => covered.some((observation) => this.#isWrong(observation));
        if (!passing || carves()) this.#write([...scope, ...conditions], outcomes, covered, old, original);
      }
    }
  }

  /** An entry that the result shows to be wrong, or that has expired. One that this update wrote has no file yet. */
  #disproved(observation: Observation): Entry | undefined {
    const { today } = observation.circumstances;
    return this.#decidingEntries(observation).find(
      (entry) => entry.file !== '' && (isExpired(entry, today) || this.#isWrong(observation)),
    );
  }

  /** Replaces the part of an entry that `first` proves wrong. Its other values, such as another system, stay. */
  #rework(entry: Entry, first: Observation): void {
    const original = this.entries.get(entry);
    const scope = pinned(namesOf(entry.conditions), first.circumstances);
    const seen = this.#observations.filter(
      (observation) =>
        conditionsHold(scope, observation.circumstances) && this.#decidingEntries(observation).includes(entry),
    );
    this.entries.delete(entry);
    for (const conditions of subtract(entry.conditions, scope)) this.entries.set({ ...entry, conditions }, original);
    this.#explain(scope, seen, entry, original);
  }

  /** Adds this runner's signature to entries that have only another's, and renews those of version 0.1. */
  #sign(): void {
    const failing = this.#observations.filter(({ result }) => isFailure(result.outcome));
    for (const entry of new Set(failing.flatMap((observation) => this.#decidingEntries(observation)))) {
      const seen = this.#observations.filter((other) => this.#decidingEntries(other).includes(entry));
      if (lacksSignature(entry.signatures, failuresIn(seen)))
        this.#replace(entry, { signatures: signaturesFor(entry.outcomes, seen, entry) });
    }
  }

  #replace(entry: Entry, change: Partial<Entry>): void {
    const original = this.entries.get(entry);
    this.entries.delete(entry);
    this.entries.set({ ...entry, ...change }, original);
  }

  /**
   * Gives the reason and the expiry of the terms to the entries that excuse a failure already, and have the conditions
   * `when`.
   */
  annotate(when: readonly string[]): void {
    const { reason, until } = this.#terms;
    const failures = this.#observations.filter(({ result }) => result.outcome !== 'PASS');
    for (const entry of new Set(failures.flatMap((observation) => this.#decidingEntries(observation, when)))) {
      this.#replace(entry, {
        reason: reason ?? entry.reason,
        until: until === NEVER ? undefined : (until ?? entry.until),
      });
    }
  }

  settle(): void {
    const { when } = this.#terms;
    const executed = this.#observations.filter(({ result, stopped }) => stopped || result.outcome !== 'UNTESTED');
    for (const observation of executed) {
      for (let entry; (entry = this.#disproved(observation));) this.#rework(entry, observation);
    }

    const unlisted = this.#observations.filter((observation) => this.#decidingEntries(observation).length === 0);
    for (const seen of groupBy(unlisted, ({ circumstances }) =>
      when.length > 0 ? conditionsKey(pinned(when, circumstances)) : '',
    ).values()) {
      if (seen.some((observation) => this.#isWrong(observation)))
        this.#explain(pinned(when, seen[0]!.circumstances), seen);
    }
    this.#sign();

    // Overlapping entries can still leave a result unexpected. So write one with the conditions of them all, which ranks at
    // least as high. That may overrule the entry of another result, which the next round then mends.
    for (let round = 0; round < ROUNDS; round++) {
      for (const observation of executed) {
        if (!this.#isWrong(observation)) continue;
        const otherEntries = this.#expect(observation).entries.flatMap(({ conditions }) => namesOf(conditions));
        const conditions = pinned([...otherEntries, ...when], observation.circumstances);
        this.#write(conditions, this.#cellOf([observation])!.outcomes, [observation]);
      }
      if (!executed.some((observation) => this.#isWrong(observation))) return;
    }
  }
}
