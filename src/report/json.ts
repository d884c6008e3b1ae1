import type { Entry } from '../expectations/entry.js';
import { groupBy } from '../result/group.js';
import { type Fate, FATES, WORSE } from '../verdict/fates.js';
import { type Judged, regressionKind } from '../verdict/judge.js';
import type { CheckFindings, Report } from '../verdict/report.js';
import { findingsIn } from './findings.js';
import type { Sink, Stream } from './stream.js';

function describe({ id, outcomes, reason, until, file, line }: Entry): object {
  return { id, outcomes, reason, until, file, line };
}

function describeResult(judged: Judged, report: Report): object {
  const { result, verdict, expectation } = judged;
  return {
    ...result.toJSON(),
    verdict,
    regression: verdict === 'regression' ? regressionKind(judged) : undefined,
    owners: findingsIn(report).of(judged).owners,
    expected: expectation.outcomes,
    entries: expectation.entries.map(describe),
    expired: expectation.expired.map(describe),
  };
}

function describeCheck({ check: { revision, commit, allowGrowth }, fates, problems }: CheckFindings): object {
  const byKind = groupBy(fates, ({ kind }) => kind);
  const describeFate = ({ kind, before, now }: Fate): object => ({
    id: (now ?? before)!.id,
    fate: kind,
    red: !allowGrowth && kind in WORSE,
    base: before?.judged.result,
    branch: now?.judged.result,
  });
  return {
    base: { revision, commit },
    allowGrowth,
    problems,
    counts: Object.fromEntries(FATES.map((kind) => [kind, byKind.get(kind)?.length ?? 0])),
    tests: FATES.flatMap((kind) => (kind === 'same' ? [] : (byKind.get(kind) ?? []))).map(describeFate),
  };
}

/** The verdict as one JSON document, for scripts. `more` is added to it. */
export function jsonOf(report: Report, withKnown: boolean, more: object = {}): string {
  const {
    reasons,
    statistics,
    verdicts,
    regressions,
    known,
    inBaseline,
    unexpected,
    stale,
    renames,
    notices,
    listSummary,
  } = report;
  const results = (all: readonly Judged[]): object[] => all.map((judged) => describeResult(judged, report));
  const document = {
    green: reasons.length === 0,
    reasons,
    statistics,
    verdicts,
    regressions,
    known,
    inBaseline,
    unexpected: results(unexpected),
    ...(withKnown && { knownFailures: results(report.knownFailures), keptOut: results(report.keptOut) }),
    stale: stale.map(describe),
    against: listSummary && {
      revision: listSummary.revision,
      fixed: listSummary.fixed.map(describe),
      deleted: listSummary.deleted.map(describe),
      added: listSummary.added.map(({ kind, id, entry }) => ({ ...describe(entry), id, kind })),
    },
    check: report.comparison && describeCheck(report.comparison),
    renames: renames.map(({ from, to }) => ({ from: from.id, to })),
    notices: notices.map(({ message, id, entry }) => ({ message, id, file: entry?.file, line: entry?.line })),
    ...more,
  };
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

export function jsonStream(sink: Sink): Stream {
  return { end: (report) => sink.write(jsonOf(report, false)) };
}
