/** `accept --known`, and what any `accept` leaves red. */
import { excuses, type ListChange } from '../expectations/compare.js';
import type { Entry, EntryData } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { ownerInReason } from '../expectations/owners.js';
import { messages } from '../messages/catalogue.js';
import { groupByCause, saysNothing } from '../result/causes.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import type { Judged } from '../verdict/judge.js';
import { isRedIn } from '../verdict/report.js';
import { type Edit, outcomeOf } from './edit.js';
import { verdictOf } from './observation.js';
import type { Observed } from './observe.js';

/** Fewer failures than this are read at a glance. */
const MANY = 5;

/** The tests and patterns that a change lists anew. */
export function additionsIn({ growth }: ListChange): string[] {
  return [...new Set(growth.flatMap(({ kind, id }) => (kind === 'excused' ? id : [])))];
}

/** By the id that an entry for it would have, each unexpected result. */
export function resultsOf({ report, candidates }: Observed): Map<string, Result> {
  const results = new Map(report.unexpected.map(({ result }) => [splitProject(listedId(result))[1], result]));
  for (const [pattern, { matches }] of candidates)
    if (results.has(matches[0]?.id ?? '')) results.set(pattern, results.get(matches[0]!.id)!);
  return results;
}

/**
 * How many tests may fail as they could not before, and a note if most of those have one cause. One that is listed
 * with another outcome counts too: an outage turns each FAIL into an ERROR.
 */
export function excusedAnew(
  edits: readonly Edit[],
  change: ListChange,
  results: ReadonlyMap<string, Result>,
): { count: number; cause: string[] } {
  const turned = edits.flatMap(({ before, after }) =>
    after.filter(({ outcomes }) =>
      outcomes.some((outcome) => isFailure(outcome) && !before?.outcomes.includes(outcome)),
    ),
  );
  const ids = [...new Set([...additionsIn(change), ...turned.map(({ id }) => id)])];
  const failures = ids
    .flatMap((id) => results.get(id) ?? [])
    .filter(({ cause, outcome }) => cause && !saysNothing(cause) && isFailure(outcome));
  const [largest = []] = groupByCause(failures, (result) => result);
  const shared = largest.length >= MANY && largest.length * 2 > ids.length;
  const values = { count: largest.length, total: ids.length, cause: largest[0]?.cause ?? '' };
  return { count: ids.length, cause: shared ? [messages.oneCause(values)] : [] };
}

/**
 * The edits that list no new test. Where a reason moves from one row of a `test.each` to the next, all of those edits
 * are kept or none.
 */
export function withoutAdditions(
  edits: readonly Edit[],
  wordsFrom: ReadonlyMap<Edit, Edit>,
  entries: readonly Entry[],
  today: string,
): readonly Edit[] {
  const added = new Set(additionsIn(outcomeOf(entries, edits, today).change));
  const dropped = new Set(
    edits.filter(({ before, after }) => [before, ...after].some((entry) => entry && added.has(entry.id))),
  );
  for (const edit of dropped) if (wordsFrom.has(edit)) dropped.add(wordsFrom.get(edit)!);
  const kept = edits.filter((edit) => !dropped.has(edit));
  return dropped.size > 0 ? withoutAdditions(kept, wordsFrom, entries, today) : kept;
}

/** The edits, and more that give the reason to each entry which has none and excuses a failure of these runs. */
export function withReason(edits: readonly Edit[], { observations }: Observed, reason: string): Edit[] {
  const failing = [...observations.values()].flat().filter(({ result }) => result.outcome !== 'PASS');
  const untouched = new Set(failing.flatMap(({ expectation }) => expectation.entries));
  for (const { before } of edits) untouched.delete(before!);
  const lacks = (entry: EntryData): boolean => !entry.reason && excuses(entry) && !entry.outcomes.includes('SKIP');
  const more = [...untouched]
    .filter((entry) => lacks(entry) && !entry.shared)
    .map((before) => ({ before, after: [before] }));
  return [...edits, ...more].map(({ before, after }) => ({
    before,
    after: after.map((entry) => (lacks(entry) ? { ...entry, reason } : entry)),
  }));
}

/** The results that the entries, as they are to be, leave red although an entry could excuse them. */
export function leftRed(
  { observations, report }: Observed,
  after: readonly Entry[],
  chosen: (id: string) => boolean = () => true,
): Judged[] {
  const entries = new EntrySet(after);
  return [...observations.values()].flat().flatMap((observation) => {
    const { id, result, circumstances } = observation;
    if (
      verdictOf(observation, observation.expectation) === 'expected' ||
      !chosen(result.id) ||
      result.has(Result.INEXCUSABLE)
    )
      return [];
    const expectation = entries.lookup(id, circumstances);
    const verdict = verdictOf(observation, expectation);
    const excusable = ['regression', 'flaky', 'stopped'].includes(verdict) && !expectation.outcomes.includes('SKIP');
    return excusable && isRedIn(report, verdict, id) ? { result, verdict, expectation } : [];
  });
}

/** The edits, with the owner before the reason of each entry that they write, and more that do so for the `chosen` ones. */
export function withOwner(edits: readonly Edit[], chosen: readonly Entry[], owner: string): Edit[] {
  const edited = new Set(edits.map(({ before }) => before));
  const lacks = (entry: EntryData): boolean =>
    excuses(entry) && ownerInReason(entry.reason)?.toLowerCase() !== owner.toLowerCase();
  const more = chosen
    .filter((entry) => !edited.has(entry) && !entry.shared && lacks(entry))
    .map((before): Edit => ({ before, after: [before] }));
  return [...edits, ...more].map((edit) => {
    const isMeant = !edit.before || chosen.length > 0;
    return {
      ...edit,
      after: edit.after.map((entry) =>
        isMeant && lacks(entry) ? { ...entry, reason: `${owner} ${entry.reason ?? ''}`.trim() } : entry,
      ),
    };
  });
}
