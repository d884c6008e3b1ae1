/** Whether a run tested anything, and what kept it from doing so. */
import { factsOf, RUN_CONDITIONS } from '../expectations/conditions.js';
import { legOf } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { isPartial } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import { fileOf, parseId } from '../result/id.js';
import type { Result } from '../result/result.js';
import type { Findings, Notice, RunSummary } from './report.js';
import { shardSets } from './shards.js';

/** The commonest cause of these failures. Causes that differ only in naming their own file are one. */
function sharedCause(failures: readonly Result[]): string {
  const causes = groupBy(failures, ({ id, cause }) => cause.replaceAll(parseId(id).path, ''));
  const largest = [...causes.values()].reduce((best, next) => (next.length > best.length ? next : best));
  const { id, cause } = largest[0]!;
  const values = { cause: cause || messages.causeUnknown(), id, count: largest.length };
  if (failures.length === 1) return messages.causeOfOne(values);
  return largest.length === failures.length ? messages.causeOfAll(values) : messages.causeOfMost(values);
}

type Runs = Pick<Findings, 'runs' | 'whole' | 'conditionNames'>;

/**
 * The runs that lack no shard and were not cut short, with the files of one run together. Another tool may write a
 * file for each class or shard.
 */
export function completeRuns({ runs, whole, conditionNames }: Runs): RunSummary[][] {
  const unsharded = runs.filter(({ header }) => !header.shard);
  const keyOf = (run: RunSummary): unknown =>
    'qmexpect.node' in run.header.annotations ? run : legOf(factsOf(run.header.annotations), RUN_CONDITIONS);
  return [
    ...shardSets(runs, conditionNames)
      .map(({ shards }) => shards)
      .filter((set) => (whole || set.length === 1) && set.length >= set[0]!.header.shard!.count),
    ...groupBy(unsharded, keyOf).values(),
  ].filter((parts) => parts.every(({ end }) => end.complete));
}

/** The complete runs that left nothing out. */
export function wholeRuns(runs: Runs): RunSummary[][] {
  return completeRuns(runs).filter((parts) => !parts.some(({ end }) => isPartial(end)));
}

/**
 * Why each whole run in which no test ran is red. One whose tests all skip themselves is not among them: its
 * runner finds it green, and no entry had a part in that.
 */
export function nothingRan(findings: Runs): string[] {
  return wholeRuns(findings).flatMap((parts) => {
    if (parts.some(({ activity }) => activity.executed > 0)) return [];
    const failures = parts.flatMap(({ activity }) => activity.blockers);
    const skipped = parts.reduce((sum, { activity }) => sum + activity.skipped, 0);
    if (failures.length === 0 && skipped === 0) return [];
    const files = new Set(failures.map(({ id }) => fileOf(id))).size;
    const why =
      files > 0
        ? messages.redNothingLoaded({ count: files, cause: sharedCause(failures) })
        : messages.redAllSkipped({ count: skipped });
    return [parts.length < findings.runs.length ? `${parts[0]!.source}: ${why}` : why];
  });
}

/** Says so when most files ran no test because something failed first. Entries for those hide a whole suite. */
export function ungatedNotices(findings: Runs): Notice[] {
  const failures = findings.runs.flatMap(({ activity }) => activity.blockers);
  const blocked = new Set(failures.map(({ id }) => fileOf(id))).size;
  const total = new Set(findings.runs.flatMap(({ activity }) => activity.files)).size;
  if (blocked * 2 <= total || nothingRan(findings).length > 0) return [];
  return [{ message: messages.noticeUngated({ count: blocked, total, cause: sharedCause(failures) }) }];
}
