/** The counts of a run, which the text and the Markdown report share. Each test is in one of them, and none is zero. */
import { messages } from '../messages/catalogue.js';
import { OUTCOMES } from '../result/result.js';
import { regressionKind, type RegressionKind } from '../verdict/judge.js';
import { evidentMoves, type Report } from '../verdict/report.js';

export interface Figure {
  readonly count: number;
  readonly words: string;
  /** False for the total itself, and for a count of entries. */
  readonly isShare: boolean;
}

/** The listed tests that were skipped, as opposed to left out by a filter, and all other tests that did not run. */
export function notRunIn({ statistics, unexpected }: Report): { untested: number; notRun: number } {
  const untested = unexpected.filter(({ verdict, result }) => verdict === 'untested' && result.kind === 'test').length;
  return { untested, notRun: statistics.notRun + statistics.unexpected.UNTESTED - untested };
}

export function figuresIn(report: Report): Figure[] {
  const { statistics, against } = report;
  const { total, passed, markedToFail } = statistics;
  const { untested, notRun } = notRunIn(report);
  const unexpected = { ...statistics.unexpected, UNTESTED: untested };
  const listed: Record<RegressionKind, number> = { broke: 0, expired: 0, moved: 0, anotherWay: 0 };
  for (const judged of report.unexpected) {
    if (judged.result.kind !== 'test' || judged.verdict !== 'regression' || regressionKind(judged) === 'broke')
      continue;
    listed[regressionKind(judged)]++;
    unexpected[judged.result.outcome]--;
  }
  // The entry of a test that has moved is counted with that test.
  const moved = new Set(evidentMoves(report).map(({ from }) => from));
  const stale = report.stale.filter((entry) => !moved.has(entry)).length;

  const figure = (count: number, words: (values: { count: number }) => string, isShare: boolean = true): Figure => ({
    count,
    words: words({ count }),
    isShare,
  });
  return [
    figure(total, messages.statisticsTotal, false),
    figure(passed, messages.statisticsExpected),
    figure(statistics.flaky, messages.statisticsFlaky),
    figure(statistics.expected - passed - markedToFail, messages.statisticsKnown),
    figure(markedToFail, messages.statisticsMarked),
    ...OUTCOMES.map((outcome) =>
      figure(unexpected[outcome], () =>
        (against ? messages.statisticsUnexpected : messages.statisticsOutcome)({ outcome }),
      ),
    ),
    figure(listed.expired, messages.statisticsExpired),
    figure(listed.moved, messages.statisticsMoved),
    figure(listed.anotherWay, messages.statisticsListed),
    figure(statistics.changed, messages.statisticsChanged),
    figure(notRun, messages.statisticsNotRun),
    figure(stale, messages.statisticsStale, false),
  ].filter(({ count }) => count > 0);
}

/** What those counts do not say of the list. */
export function notesOnFigures({ known, statistics }: Report): string[] {
  return [
    ...(known.unexplained > 0 ? [messages.knownUnexplained({ count: known.unexplained })] : []),
    ...(statistics.skipped > 0 ? [messages.skippedByEntry({ count: statistics.skipped })] : []),
  ];
}
