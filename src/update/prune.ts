import { conditionsHold } from '../expectations/conditions.js';
import { type Condition, type Entry, isExpired } from '../expectations/entry.js';
import { compareRank, type Expectations } from '../expectations/expectations.js';
import { entriesOverlap, pinned, subtract } from '../expectations/overlap.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { Result } from '../result/result.js';
import { judge } from '../verdict/judge.js';
import type { Edit, Edits } from './edit.js';
import { subjectsOf } from './subjects.js';
import type { Observation } from './observation.js';
import { lacksProjects, type Survey } from './survey.js';

/** Each entry with the results that it decides, or would if it had not expired. */
function governed(survey: Survey, chosen: (id: string) => boolean): Map<Entry, Observation[]> {
  const pairs = [...subjectsOf(survey)].flatMap(([id, observations]) =>
    observations.flatMap((observation) => {
      const { entries, expired } = observation.expectation;
      const own = observations.some(({ result }) => chosen(result.id))
        ? [...entries, ...expired].filter((entry) => entry.id === id)
        : [];
      return own.map((entry) => ({ entry, observation }));
    }),
  );
  return new Map(
    [...groupBy(pairs, ({ entry }) => entry)].map(([entry, list]) => [
      entry,
      list.map(({ observation }) => observation),
    ]),
  );
}

/** What is left of the entry's conditions without those under which `proofs` show its test to be fixed. */
function unfixed(entry: Entry, seen: readonly Observation[], proofs: readonly Observation[]): (readonly Condition[])[] {
  const isFixed = ({ result, circumstances, expectation }: Observation): boolean =>
    isExpired(entry, circumstances.today)
      ? result.outcome === 'PASS' && !result.has(Result.FLAKY)
      : judge(result, expectation) === 'fixed';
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

/** The ratchet: edits that remove fixed and stale entries. None of them excuses anything that was not excused. */
export function pruneEdits(
  survey: Survey,
  expectations: Expectations,
  today: string,
  chosen: (id: string) => boolean = () => true,
): Edits {
  const stale = new Set(survey.report.stale.filter(({ id }) => chosen(id)));
  const remaining = new Map<Entry, (readonly Condition[])[]>([...stale].map((entry) => [entry, []]));
  let unproved = 0;
  for (const [entry, seen] of governed(survey, chosen)) {
    if (entry.outcomes.includes('SKIP') && !isExpired(entry, today)) continue;
    const byProject = entry.conditions.some(({ name }) => name === 'project');
    const proofs = seen.filter((observation) => byProject || !lacksProjects(survey, observation));
    const left = unfixed(entry, seen, proofs);
    if (proofs.length === 0 && unfixed(entry, seen, seen)[0] !== entry.conditions) unproved++;
    // More than one line in place of one would be an addition.
    if (left.length === 0 || (left.length === 1 && left[0] !== entry.conditions)) remaining.set(entry, left);
  }

  const { entries } = expectations;
  const byId = groupBy(entries, ({ id }) => id);
  const patterns = entries.filter(({ id }) => isPattern(id));
  const edits: Edit[] = [];
  const removed = new Set<Entry>();
  // The weakest go first, so that an entry is not kept to hide one that goes too.
  for (const [before, left] of [...remaining].sort(([a], [b]) => compareRank(a, b))) {
    const exposed = (isExpired(before, today) ? [] : [...byId.get(before.id)!, ...patterns]).filter(
      (other) =>
        !removed.has(other) &&
        !isExpired(other, today) &&
        entriesOverlap(before, other) &&
        compareRank(other, before) < 0,
    );
    const excused = exposed.flatMap(({ outcomes }) => outcomes).filter((outcome) => outcome !== 'PASS');
    if (excused.length > 0 && left.length === 0 && !stale.has(before)) {
      edits.push({
        before,
        after: [{ outcomes: ['PASS'], id: before.id, conditions: before.conditions, signatures: [] }],
      });
    } else if (excused.every((outcome) => before.outcomes.includes(outcome))) {
      edits.push({ before, after: left.map((conditions) => ({ ...before, conditions })) });
      if (left.length === 0) removed.add(before);
    }
  }
  return { edits, notes: unproved > 0 ? [messages.keptForProjects({ count: unproved })] : [] };
}
