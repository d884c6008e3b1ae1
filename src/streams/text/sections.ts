import { messages } from '../../messages/catalogue.js';
import { formatPlace } from '../../messages/error.js';
import { splitProject } from '../../result/id.js';
import { OUTCOMES } from '../../result/result.js';
import type { Judged } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { nextStep, notesOn } from '../labels.js';
import { type Colours, printable } from '../terminal.js';
import { type Depth, indent, itemLines, type ItemStyle, titleLine } from './item.js';

export function heading(title: string, { bold }: Colours): string[] {
  return ['', bold(`--- ${title} `.padEnd(78, '-')), ''];
}

function section(title: string, items: readonly string[][], colours: Colours): string[] {
  if (items.length === 0) return [];
  return [...heading(title, colours), ...items.flatMap((item, index) => (index > 0 ? ['', ...item] : item))];
}

/** The unexpected tests, the resources that did not pass, and the stale entries. */
export function problemSections(report: Report, depth: Depth, style: ItemStyle): string[] {
  const { colours } = style;
  const renamedFrom = new Map(report.renames.map(({ from, to }) => [to, from.id]));
  const renamedTo = new Map(report.renames.map(({ from, to }) => [from, to]));
  const item = (judged: Judged): string[] => {
    const id = renamedFrom.get(splitProject(judged.result.id)[1]);
    const notes = [...notesOn(judged), ...(id ? [messages.detailRenamedFrom({ id })] : [])];
    return itemLines(judged, judged.verdict === 'fixed' ? 'diff' : depth, style, notes);
  };
  const stale = report.stale.map((entry) => {
    const id = renamedTo.get(entry);
    const notes = [
      messages.detailEntry({ place: formatPlace(entry) }),
      ...(id ? [messages.detailRenamedTo({ id })] : []),
    ];
    return [titleLine(messages.labelStale(), 'stale', entry.id, colours), ...indent(notes.join('\n'), 4)];
  });
  const failedResource = ({ result }: Judged): boolean => result.kind !== 'test' && result.outcome !== 'PASS';
  const title = report.against ? messages.headingUnexpected() : messages.headingNotPassed();
  return [
    ...section(title, report.unexpected.filter((judged) => !failedResource(judged)).map(item), colours),
    ...section(messages.headingResources(), report.unexpected.filter(failedResource).map(item), colours),
    ...section(messages.headingStale(), stale, colours),
  ];
}

/** Only all of the tests are 100%. */
function percent(count: number, total: number): number {
  return Math.min(Math.round((100 * count) / total), count < total ? 99 : 100);
}

export function statisticsSection({ statistics, against, known, stale }: Report, colours: Colours): string[] {
  const { total, outcomes, unexpected } = statistics;
  const row = (
    count: number,
    text: string,
    share: string = `(${String(percent(count, total)).padStart(3)}%)`,
  ): string[] => (count > 0 ? [`${String(count).padStart(8)} ${share.padEnd(6)} ${text}`] : []);
  const rows = against
    ? [
        ...row(statistics.expected, messages.statisticsExpected()),
        ...OUTCOMES.flatMap((outcome) => row(unexpected[outcome], messages.statisticsUnexpected({ outcome }))),
        ...row(statistics.changed, messages.statisticsChanged()),
      ]
    : OUTCOMES.flatMap((outcome) => row(outcomes[outcome], messages.statisticsOutcome({ outcome })));
  return [
    ...heading(messages.headingStatistics(), colours),
    `${String(total).padStart(8)}        ${messages.statisticsTotal()}`,
    ...rows,
    ...row(statistics.flaky, messages.statisticsFlaky()),
    ...row(stale.length, messages.statisticsStale({ count: stale.length }), ''),
    ...(against ? ['', `  ${messages.knownFailures(known)}`] : []),
    ...(statistics.skipped > 0 ? [`  ${messages.skippedByEntry({ count: statistics.skipped })}`] : []),
  ];
}

/** The verdict with its reasons, and the command to type next. */
export function closingLines(report: Report, { bold, green, red }: Colours): string[] {
  const reasons = report.reasons.map(({ message }) => bold(red(printable(messages.verdictRed({ reason: message })))));
  const next = nextStep(report);
  return [
    '',
    ...report.notices.flatMap(({ message }) => [...indent(message, 2), '']),
    ...(reasons.length > 0 ? reasons : [bold(green(messages.verdictGreen()))]),
    ...(next ? ['', next.why, `  ${bold(next.command)}`] : []),
  ];
}
