import type { ListChange } from '../expectations/compare.js';
import { messages } from '../messages/catalogue.js';
import { groupByCause } from '../result/causes.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId, type Result } from '../result/result.js';
import type { Edit } from './edit.js';
import type { Survey } from './survey.js';

/** Fewer failures than this are read at a glance. */
const MANY = 5;

/** The tests and patterns that a change lists anew. */
export function additionsIn({ growth }: ListChange): string[] {
  return [...new Set(growth.flatMap(({ kind, id }) => (kind === 'excused' ? id : [])))];
}

/** By the id that an entry for it would have, each unexpected result. */
export function resultsOf({ report, candidates }: Survey): Map<string, Result> {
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
    .filter(({ cause, outcome }) => cause && isFailure(outcome));
  const [largest = []] = groupByCause(failures, ({ annotations }) => annotations);
  const shared = largest.length >= MANY && largest.length * 2 > ids.length;
  const values = { count: largest.length, total: ids.length, cause: largest[0]?.cause ?? '' };
  return { count: ids.length, cause: shared ? [messages.oneCause(values)] : [] };
}
