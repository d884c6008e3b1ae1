/** `accept --known`, and what any `accept` leaves red. */
import { excuses } from '../expectations/compare.js';
import type { Entry, EntryData } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { Result } from '../result/result.js';
import type { Judged } from '../verdict/judge.js';
import { isRedIn } from '../verdict/report.js';
import { type Edit, outcomeOf } from './edit.js';
import { verdictOf } from './observation.js';
import type { Survey } from './survey.js';

/** Those of the edits that list no other test. Entries that pass their words along a row of cases stay or go together. */
export function withoutAdditions(
  edits: readonly Edit[],
  wordsFrom: ReadonlyMap<Edit, Edit>,
  entries: readonly Entry[],
  today: string,
): readonly Edit[] {
  const { growth } = outcomeOf(entries, edits, today).change;
  const added = new Set(growth.flatMap(({ kind, id }) => (kind === 'excused' ? id : [])));
  const dropped = new Set(
    edits.filter(({ before, after }) => [before, ...after].some((entry) => entry && added.has(entry.id))),
  );
  for (const edit of dropped) if (wordsFrom.has(edit)) dropped.add(wordsFrom.get(edit)!);
  const kept = edits.filter((edit) => !dropped.has(edit));
  return dropped.size > 0 ? withoutAdditions(kept, wordsFrom, entries, today) : kept;
}

/** The edits, and more that give the reason to each entry which has none and excuses a failure of these runs. */
export function withReason(edits: readonly Edit[], { observations }: Survey, reason: string): Edit[] {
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
  { observations, report }: Survey,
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
