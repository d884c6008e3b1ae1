import type { Entry } from '../expectations/entry.js';
import { type Judged, regressionKind } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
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
        renames: renames.map(({ from, to }) => ({ from: from.id, to })),
        notices: notices.map(({ message, id, entry }) => ({ message, id, file: entry?.file, line: entry?.line })),
      };
      sink.write(`${JSON.stringify(document, undefined, 2)}\n`);
    },
  };
}
