import { messages } from '../../messages/catalogue.js';
import { formatPlace } from '../../messages/error.js';
import { OUTCOMES } from '../../result/result.js';
import { byUrgency, type Judged, urgencyOf } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { summaryLines } from '../../verdict/since-base.js';
import { FEW, type Group } from '../groups.js';
import { newsIn, notesOn } from '../labels.js';
import { hasBothKinds } from '../next-step.js';
import type { Colours } from '../terminal.js';
import { type Depth, indent, itemLines, type ItemStyle, titleLine } from './item.js';

export function heading(title: string, { bold }: Colours): string[] {
  return ['', bold(`--- ${title} `.padEnd(78, '-')), ''];
}

function section(title: string, items: readonly string[][], colours: Colours): string[] {
  if (items.length === 0) return [];
  return [...heading(title, colours), ...items.flatMap((item, index) => (index > 0 ? ['', ...item] : item))];
}

export function unexpectedTitle({ against }: Report): string {
  return against ? messages.headingUnexpected() : messages.headingNotPassed();
}

/** The unexpected tests, the resources that did not pass, and the stale entries: all, or those of one group. */
export function problemSections(
  report: Report,
  depth: Depth,
  given: ItemStyle,
  { results, stale: entries }: Pick<Group, 'results' | 'stale'> = { results: report.unexpected, stale: report.stale },
): string[] {
  const style = { ...given, plainOutcomes: !report.against };
  const { colours } = style;
  const news = newsIn(report);
  const item = (judged: Judged): string[] =>
    itemLines(judged, judged.verdict === 'fixed' ? 'diff' : depth, style, [
      ...notesOn(judged),
      ...news.ofResult(judged),
    ]);
  const stale = entries.map((entry) => {
    const notes = [messages.detailEntry({ place: formatPlace(entry) }), ...news.ofEntry(entry)];
    return [titleLine(messages.labelStale(), 'stale', entry.id, colours), ...indent(notes.join('\n'), 4)];
  });
  const failedResource = ({ result }: Judged): boolean => result.kind !== 'test' && result.outcome !== 'PASS';
  const sorted = byUrgency(results);
  const isListed = (judged: Judged): boolean => hasBothKinds(report) && urgencyOf(judged) >= 1;
  const first = sorted.filter((judged) => !isListed(judged));
  return [
    ...section(unexpectedTitle(report), first.filter((judged) => !failedResource(judged)).map(item), colours),
    ...section(messages.headingResources(), first.filter(failedResource).map(item), colours),
    ...section(messages.headingListed(), sorted.filter(isListed).map(item), colours),
    ...section(messages.headingStale(), stale, colours),
  ];
}

/** Known failures, each whole. The runner was shown them as skipped, and so has printed nothing of them. */
export function knownSection(known: readonly Judged[], style: ItemStyle): string[] {
  const items = known.map((judged) =>
    itemLines(judged, 'all', { ...style, tracebackShown: false, wholeDiff: true }, notesOn(judged)),
  );
  return section(messages.headingKnown(), items, style.colours);
}

/** Only all of the tests are 100%. */
function percent(count: number, total: number): number {
  return Math.min(Math.round((100 * count) / total), count < total ? 99 : 100);
}

export function statisticsSection(report: Report, colours: Colours): string[] {
  const { statistics, against, known, stale } = report;
  const { total, outcomes } = statistics;
  const listed = report.unexpected.filter(
    (judged) => judged.result.kind === 'test' && judged.verdict === 'regression' && urgencyOf(judged) > 0,
  );
  const unexpected = { ...statistics.unexpected };
  for (const { result } of listed) unexpected[result.outcome]--;
  const row = (
    count: number,
    text: string,
    share: string = `(${String(percent(count, total)).padStart(3)}%)`,
  ): string[] => (count > 0 ? [`${String(count).padStart(8)} ${share.padEnd(6)} ${text}`] : []);
  const rows = against
    ? [
        ...row(statistics.expected, messages.statisticsExpected()),
        ...OUTCOMES.flatMap((outcome) => row(unexpected[outcome], messages.statisticsUnexpected({ outcome }))),
        ...row(listed.length, messages.statisticsListed()),
        ...row(statistics.changed, messages.statisticsChanged()),
        ...row(statistics.notRun, messages.statisticsNotRun()),
      ]
    : OUTCOMES.flatMap((outcome) => row(outcomes[outcome], messages.statisticsOutcome({ outcome })));
  const kept = statistics.skipped > 0 ? [messages.skippedByEntry({ count: statistics.skipped })] : [];
  return [
    ...heading(messages.headingStatistics(), colours),
    `${String(total).padStart(8)}        ${messages.statisticsTotal()}`,
    ...rows,
    ...row(statistics.flaky, messages.statisticsFlaky()),
    ...row(stale.length, messages.statisticsStale({ count: stale.length }), ''),
    ...(against ? ['', `  ${[messages.knownFailures(known), ...kept].join(' ')}`] : []),
    ...(report.listSummary ? summaryLines(report.listSummary, FEW) : []).flatMap(({ title, ids }) => [
      ...indent(title, 2),
      ...ids.flatMap((id) => indent(id, 4)),
    ]),
  ];
}
