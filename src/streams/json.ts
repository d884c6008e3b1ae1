import type { Entry } from '../expectations/entry.js';
import type { Report } from '../verdict/report.js';
import type { Sink, Stream } from './stream.js';

function describe({ id, outcomes, reason, until, file, line }: Entry): object {
  return { id, outcomes, reason, until, file, line };
}

/** The verdict as one JSON document, for scripts. */
export function jsonStream(sink: Sink): Stream {
  return {
    end({ reasons, statistics, verdicts, known, inBaseline, unexpected, stale, renames, notices }: Report): void {
      const document = {
        green: reasons.length === 0,
        reasons,
        statistics,
        verdicts,
        known,
        inBaseline,
        unexpected: unexpected.map(({ result, verdict, expectation }) => ({
          ...result.toJSON(),
          verdict,
          expected: expectation.outcomes,
          entries: expectation.entries.map(describe),
          expired: expectation.expired.map(describe),
        })),
        stale: stale.map(describe),
        renames: renames.map(({ from, to }) => ({ from: from.id, to })),
        notices: notices.map(({ message, id, entry }) => ({ message, id, file: entry?.file, line: entry?.line })),
      };
      sink.write(`${JSON.stringify(document, undefined, 2)}\n`);
    },
  };
}
