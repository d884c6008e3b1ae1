import type { Entry } from '../expectations/entry.js';
import { groupBy } from '../result/group.js';
import { type Fate, FATES, WORSE } from '../verdict/fates.js';
import { type Judged, regressionKind } from '../verdict/judge.js';
import type { CheckFindings, Report } from '../verdict/report.js';
import type { Sink, Stream } from './stream.js';

function describe({ id, outcomes, reason, until, file, line }: Entry): object {
  return { id, outcomes, reason, until, file, line };
}

function describeResult(judged: Judged): object {
  const { result, verdict, expectation } = judged;
  return {
    ...result.toJSON(),
    verdict,
    regression: verdict === 'regression' ? regressionKind(judged) : undefined,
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

/** The verdict as one JSON document, for scripts. */
export function jsonStream(sink: Sink, withKnown: boolean): Stream {
  return {
    end(report: Report): void {
      const { reasons, statistics, verdicts, regressions, known, inBaseline, unexpected, stale, renames, notices } =
        report;
      const { listSummary } = report;
      const document = {
        green: reasons.length === 0,
        reasons,
        statistics,
        verdicts,
        regressions,
        known,
        inBaseline,
        unexpected: unexpected.map(describeResult),
        knownFailures: withKnown ? report.knownFailures.map(describeResult) : undefined,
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
      };
      sink.write(`${JSON.stringify(document, undefined, 2)}\n`);
    },
  };
}
