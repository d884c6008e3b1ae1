import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { groupByCause } from '../result/causes.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId } from '../result/result.js';
import type { Edit } from './edit.js';
import type { Survey } from './survey.js';

/** Fewer failures than this are read at a glance. */
const MANY = 5;

/**
 * How many of the edits excuse something new, and a note if most of those have one cause. An entry that now allows
 * another failure counts too: an outage turns each FAIL into an ERROR.
 */
export function additionsOf(
  edits: readonly Edit[],
  { report, candidates }: Survey,
): { count: number; cause: string[] } {
  const ids = edits.flatMap(({ before, after }) =>
    after
      .filter(({ outcomes }) => outcomes.some((outcome) => isFailure(outcome) && !before?.outcomes.includes(outcome)))
      .map(({ id }) => id),
  );
  const failures = new Map(
    report.unexpected.flatMap(({ result, verdict }) =>
      verdict === 'regression' ? [[splitProject(listedId(result))[1], result]] : [],
    ),
  );
  const results = ids.flatMap(
    (id) => failures.get(isPattern(id) ? (candidates.get(id)?.matches[0]?.id ?? id) : id) ?? [],
  );
  const [largest = []] = groupByCause(
    results.filter(({ cause }) => cause),
    ({ annotations }) => annotations,
  );
  const shared = largest.length >= MANY && largest.length * 2 > ids.length;
  const cause = shared
    ? [messages.oneCause({ count: largest.length, total: ids.length, cause: largest[0]!.cause })]
    : [];
  return { count: ids.length, cause };
}
