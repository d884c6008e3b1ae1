import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { formatShard } from '../result/run.js';
import { nothingRan } from './activity.js';
import { FATES, WORSE } from './fates.js';
import { OPTIONAL_VERDICTS, REGRESSION_KINDS } from './judge.js';
import { countRed, type Findings, type Reason, type RunSummary } from './report.js';
import { shardProblems } from './shards.js';
import { growthReasons } from './since-base.js';

function nameOf({ source, header: { shard } }: RunSummary): string {
  if (!shard) return source || messages.thisRun();
  return source
    ? messages.shardSource({ shard: formatShard(shard), file: source })
    : messages.shardName({ shard: formatShard(shard) });
}

export function failOnReason(verdict: (typeof OPTIONAL_VERDICTS)[number], count: number): string {
  if (verdict === 'stale') return messages.redStale({ count });
  const { whatFixed: fixed, whatChanged: changed, whatFlaky: flaky, whatUntested: untested } = messages;
  return messages.redVerdict({ count, verdict, what: { fixed, changed, flaky, untested }[verdict]() });
}

/** In what ways the branch is worse than its base. */
function waysWorse({ comparison, sinceBase }: Findings): string[] {
  if (!comparison || comparison.check.allowGrowth) return [];
  const byKind = groupBy(comparison.fates, ({ kind }) => kind);
  const grown = sinceBase?.change.growth.length ?? 0;
  return [
    ...FATES.flatMap((kind) => (byKind.has(kind) && WORSE[kind]?.({ count: byKind.get(kind)!.length })) || []),
    ...(grown > 0 ? [messages.checkRedGrowth({ count: grown })] : []),
    ...(sinceBase?.problem ? [sinceBase.problem] : []),
    ...comparison.problems,
  ];
}

/** Every reason for a red exit. The run is green if, and only if, there is none. */
export function reasonsForRed(findings: Findings): Reason[] {
  const { runs, verdicts, whole, faults, conditionNames } = findings;
  const reasons: Reason[] = [];
  const add = (kind: Reason['kind'], message: string): void => void reasons.push({ kind, message });

  for (const way of waysWorse(findings)) add('problem', way);
  // The fates have already counted the failures and skips, in words that say more.
  const isCounted = reasons.length > 0 && findings.comparison!.fates.some(({ kind }) => kind in WORSE);
  const { redRegressions: broke, redExpired: expired, redMoved: moved, redAnotherWay: anotherWay } = messages;
  for (const kind of REGRESSION_KINDS) {
    const count = findings.regressions[kind];
    if (count > 0 && !isCounted) add('verdict', { broke, expired, moved, anotherWay }[kind]({ count }));
  }
  if (verdicts.stopped > 0 && !isCounted) add('verdict', messages.redStopped({ count: verdicts.stopped }));
  for (const verdict of OPTIONAL_VERDICTS) {
    const count = countRed(findings, verdict);
    if (count === 0) continue;
    add('verdict', failOnReason(verdict, count));
  }

  const allEmpty = runs.every(({ results }) => results === 0);
  for (const run of runs) {
    const { complete, problems, mayBeEmpty } = run.end;
    const source = nameOf(run);
    if (!complete) add('incomplete', messages.redCutShort({ source }));
    // One shard may be empty where there are more shards than files.
    const empty = run.results === 0 && !mayBeEmpty && (!run.header.shard || (whole && allEmpty));
    if (complete && empty) add('incomplete', messages.redNoTests({ source }));
    for (const problem of problems) add('problem', runs.length > 1 ? `${source}: ${problem}` : problem);
  }
  if (whole) for (const problem of shardProblems(runs, conditionNames)) add('incomplete', problem);
  for (const why of nothingRan(findings)) add('incomplete', why);
  for (const fault of faults) add('problem', fault);
  for (const problem of findings.strictProblems ?? []) add('problem', problem);
  return findings.sinceBase && !findings.comparison ? reasons.concat(growthReasons(findings.sinceBase)) : reasons;
}
