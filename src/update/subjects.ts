import { type Entry, isEntryOf, isExpired } from '../expectations/entry.js';
import { lengthOf } from '../expectations/expectations.js';
import { isPattern, literalLength } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { fileOf, splitProject } from '../result/id.js';
import { judge } from '../verdict/judge.js';
import type { Observation } from './observation.js';
import type { Observed } from './observe.js';
import { isVolatile } from './volatile.js';

/** What one entry's id stands for: a test, or a pattern that the runs have tried in full. */
export type Subjects = ReadonlyMap<string, readonly Observation[]>;

/** Each pattern within one file, with its entries and the ids that it names. */
function patternsIn({ observations }: Observed): Map<string, { entry: Entry; id: string }[]> {
  const pairs = [...observations].flatMap(([id, [first]]) =>
    first!.expectation.named
      .filter((entry) => entry.id !== id && !entry.shared && !isPattern(fileOf(entry.id)))
      .map((entry) => ({ entry, id })),
  );
  return groupBy(pairs, ({ entry }) => entry.id);
}

/**
 * Groups the observations under the ids that an update may write. `source` reads a test file, and without it
 * no new pattern is made.
 */
export function subjectsOf(observed: Observed, source?: (file: string) => string): Subjects {
  const loaded = new Set(
    observed.report.runs.flatMap(({ end }) => end.loaded ?? []).map((file) => splitProject(file)[1]),
  );
  const subjects = new Map(observed.observations);
  const claim = (pattern: string, matches: readonly Observation[]): void => {
    const isOverruled = (match: Observation): boolean =>
      match.expectation.named.some((entry) => !isEntryOf(entry, pattern) && lengthOf(entry) >= literalLength(pattern));
    if (matches.some((match) => !subjects.has(match.id) || isOverruled(match))) return;
    const ids = [...new Set(matches.map(({ id }) => id))];
    subjects.set(pattern, [...(subjects.get(pattern) ?? []), ...ids.flatMap((id) => subjects.get(id)!)]);
    for (const id of ids) subjects.delete(id);
  };

  for (const [pattern, pairs] of patternsIn(observed)) {
    const entries = [...new Set(pairs.map(({ entry }) => entry))];
    const matches = [...new Set(pairs.map(({ id }) => id))].flatMap((id) => observed.observations.get(id)!);
    // `accept` gives a signature only to a pattern that stands for one test.
    const single =
      entries.some(({ signatures }) => signatures.length > 0) &&
      new Set(matches.map(({ place }) => place)).size === matches.length;
    const fixed = (match: Observation): boolean =>
      match.result.outcome === 'PASS' &&
      (judge(match.result, match.expectation) === 'fixed' ||
        entries.every((entry) => isExpired(entry, match.circumstances.today)));
    if (single || (loaded.has(fileOf(pattern)) && matches.every(fixed))) claim(pattern, matches);
  }
  for (const [pattern, candidate] of source ? observed.candidates : []) {
    if (isVolatile(pattern, candidate, source!)) claim(pattern, candidate.matches);
  }
  return subjects;
}
