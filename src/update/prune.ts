import { excuses } from '../expectations/compare.js';
import { conditionsHold } from '../expectations/conditions.js';
import {
  type Condition,
  type Entry,
  ENTRY_OUTCOMES,
  type EntryData,
  isEntryOf,
  isExpired,
} from '../expectations/entry.js';
import { compareRank, type Expectation, type Expectations } from '../expectations/expectations.js';
import { entriesOverlap, PatternTree, pinned, subtract } from '../expectations/overlap.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { isFailure, Result } from '../result/result.js';
import { judge } from '../verdict/judge.js';
import type { Edit, Edits } from './edit.js';
import type { Observation } from './observation.js';
import { lacksProjects, type Observed } from './observe.js';
import { History, isSet } from './streak.js';
import { subjectsOf } from './subjects.js';
import { narrowedSkips, wasUnskipped } from './unskipped.js';

function byEntry(pairs: readonly (readonly [Entry, Observation])[]): Map<Entry, Observation[]> {
  return new Map([...groupBy(pairs, ([entry]) => entry)].map(([entry, list]) => [entry, list.map(([, each]) => each)]));
}

/** Each entry with the results that it decides, or would if it had not expired. */
function resultsByEntry(observed: Observed, chosen: (id: string) => boolean): Map<Entry, Observation[]> {
  const subjects = [...subjectsOf(observed)].filter(([, seen]) => seen.some(({ result }) => chosen(result.id)));
  return byEntry(
    subjects.flatMap(([id, seen]) =>
      seen.flatMap((observation) => {
        const { entries, expired } = observation.expectation;
        return [...entries, ...expired]
          .filter((entry) => isEntryOf(entry, id))
          .map((entry) => [entry, observation] as const);
      }),
    ),
  );
}

function decidedBySets({ observations }: Observed): Map<Entry, Observation[]> {
  const all = [...observations.values()].flat();
  return byEntry(all.flatMap((each) => each.expectation.entries.filter(isSet).map((entry) => [entry, each] as const)));
}

/** What is left of the entry's conditions without those under which `proofs` show its test to be fixed. */
function unfixed(entry: Entry, seen: readonly Observation[], proofs: readonly Observation[]): (readonly Condition[])[] {
  const allowsOnlySkip = entry.outcomes.join() === 'UNTESTED';
  // A merge may have left a PASS line beside it, under which a pass is no news.
  const alone = (expectation: Expectation): Expectation =>
    excuses(entry) && expectation.entries.some((other) => !excuses(other))
      ? { ...expectation, outcomes: entry.outcomes }
      : expectation;
  const isFixed = ({ result, circumstances, expectation }: Observation): boolean =>
    allowsOnlySkip && isFailure(result.outcome)
      ? true
      : isExpired(entry, circumstances.today)
        ? result.outcome === 'PASS' && !result.has(Result.FLAKY)
        : judge(result, alone(expectation)) === 'fixed';
  let left = [entry.conditions];
  for (const observation of proofs.filter(isFixed)) {
    const cell = pinned(
      entry.conditions.map(({ name }) => name),
      observation.circumstances,
    );
    if (seen.every((other) => isFixed(other) || !conditionsHold(cell, other.circumstances)))
      left = left.flatMap((conditions) => subtract(conditions, cell));
  }
  return left;
}

/** What the runs show to be left of each entry that they change. */
type Remains = Map<Entry, readonly EntryData[]>;

/**
 * The edits that reduce each entry to what remains of it. Where a wider entry, such as a pattern, would then take over and
 * excuse something new, a fixed entry becomes PASS instead, and any other stays.
 */
function withoutExposing(
  remains: Remains,
  stale: ReadonlySet<Entry>,
  entries: readonly Entry[],
  today: string,
): Edit[] {
  const current = entries.filter((entry) => !isExpired(entry, today));
  const byId = groupBy(current, ({ id }) => id);
  const patterns = current.filter(({ id }) => isPattern(id)).sort((a, b) => compareRank(b, a));
  const weaker = new Map(ENTRY_OUTCOMES.map((outcome) => [outcome, new PatternTree()]));
  const removed = new Set<Entry>();
  const exposes = (entry: Entry, harmless: readonly string[]): boolean =>
    !isExpired(entry, today) &&
    [...weaker].some(([outcome, tree]) => {
      if (outcome === 'PASS' || harmless.includes(outcome)) return false;
      const takesOver = (other: Entry): boolean =>
        other.outcomes.includes(outcome) &&
        !removed.has(other) &&
        entriesOverlap(entry, other) &&
        compareRank(other, entry) < 0;
      return byId.get(entry.id)?.some(takesOver) || tree.some(entry.id, takesOver);
    });

  const edits: Edit[] = [];
  // The weakest go first, so that an entry is not kept to hide one that goes too.
  for (const [before, after] of [...remains].sort(([a], [b]) => compareRank(a, b))) {
    while (patterns.length > 0 && compareRank(patterns.at(-1)!, before) < 0) {
      const pattern = patterns.pop()!;
      for (const outcome of removed.has(pattern) ? [] : pattern.outcomes) weaker.get(outcome)!.add(pattern);
    }
    if (after.length === 0 && !stale.has(before) && exposes(before, [])) {
      edits.push({
        before,
        after: [{ outcomes: ['PASS'], id: before.id, conditions: before.conditions, signatures: [] }],
      });
    } else if (after[0]?.conditions === before.conditions || !exposes(before, before.outcomes)) {
      edits.push({ before, after });
      if (after.length === 0) removed.add(before);
    }
  }
  return edits;
}

export interface PruneTerms {
  readonly today: string;
  /** Whether the results or the entry of this id may be acted on. Absent when all may. */
  readonly chosen?: ((id: string) => boolean) | undefined;
  /** How many runs must agree for a set to be narrowed. Without it none is. */
  readonly streak?: number | undefined;
  /** A text that only copies of the run with this index share. */
  readonly contentOf: (run: number) => string;
  /** The runs lack results, so they prove nothing but streaks. */
  readonly incomplete: boolean;
}

/** The edits that remove fixed and stale entries. None of them excuses anything that was not excused. */
export function pruneEdits(observed: Observed, { entries }: Expectations, terms: PruneTerms): Edits {
  const { today, chosen = (): boolean => true, streak, incomplete } = terms;
  const { mends, renames } = observed.report;
  const meant = new Set([...mends, ...renames].map(({ from }) => from));
  const gone = incomplete ? [] : observed.report.stale.filter(({ id }) => chosen(id));
  const stale = new Set(gone.filter((entry) => !meant.has(entry)));
  const remains: Remains = new Map([...stale].map((entry) => [entry, []]));
  const notes = gone.length > stale.size ? [messages.keptToMend({ count: gone.length - stale.size })] : [];
  let unproved = 0;
  for (const [entry, seen] of incomplete ? [] : resultsByEntry(observed, chosen)) {
    if (entry.outcomes.includes('SKIP') && !isExpired(entry, today) && !seen.some(wasUnskipped)) continue;
    const byProject = entry.conditions.some(({ name }) => name === 'project');
    const proofs = seen.filter((observation) => byProject || !lacksProjects(observed, observation));
    const left = unfixed(entry, seen, proofs);
    if (proofs.length === 0 && unfixed(entry, seen, seen)[0] !== entry.conditions) unproved++;
    // `prune` never adds a line, so an entry that would have to be split in two stays as it is.
    if (left.length === 0 || (left.length === 1 && left[0] !== entry.conditions))
      remains.set(
        entry,
        left.map((conditions) => ({ ...entry, conditions })),
      );
  }
  if (unproved > 0) notes.push(messages.keptForProjects({ count: unproved }));

  if (streak) {
    const history = new History(observed.report, streak, terms.contentOf);
    const decided = decidedBySets(observed);
    for (const entry of entries.filter(
      (each) => isSet(each) && !each.shared && !isExpired(each, today) && !remains.has(each),
    )) {
      const seen = decided.get(entry) ?? [];
      if (!chosen(entry.id) && (seen.length === 0 || !seen.every(({ result }) => chosen(result.id)))) continue;
      const found = history.narrow(entry, seen);
      if ('note' in found) notes.push(found.note);
      else remains.set(entry, found.after);
    }
  }
  const narrowed = incomplete ? [] : narrowedSkips(observed, chosen).filter(({ before }) => !remains.has(before!));
  return { edits: [...withoutExposing(remains, stale, entries, today), ...narrowed], notes };
}
