import { messages } from '../../messages/catalogue.js';
import type { Report } from '../../verdict/report.js';
import { summaryLines } from '../../verdict/since-base.js';
import { figuresIn, notesOnFigures, notRunIn } from '../figures.js';
import { FEW } from '../groups.js';
import { diagnosis, nextSteps } from '../next-step.js';
import { knownSentence, looseNotices } from '../notices.js';
import { type Colours, printable } from '../terminal.js';
import { heading, indent } from './sections.js';

/** Only all of the tests are 100%, and only none of them 0%. */
function percent(count: number, total: number): string {
  return String(Math.min(Math.round((100 * count) / total), count < total ? 99 : 100) || '<1');
}

function onTheList(report: Report): string[] {
  const { skipped } = report.statistics;
  return [...knownSentence(report), ...(skipped > 0 ? [messages.skippedByEntry({ count: skipped })] : [])];
}

function sinceBase({ listSummary }: Report, margin: number): string[] {
  return (listSummary ? summaryLines(listSummary, FEW) : []).flatMap(({ title, ids }) => [
    ...indent(title, margin),
    ...ids.flatMap((id) => indent(id, margin + 2)),
  ]);
}

/** For a green run in which nothing was unexpected. */
export function shortFigures(report: Report): string[] {
  const [{ passed, markedToFail }, { notRun }] = [report.statistics, notRunIn(report)];
  const tests = [
    ...(passed > 0 ? [`${passed} ${messages.statisticsExpected()}`] : []),
    ...(markedToFail > 0 ? [`${markedToFail} ${messages.statisticsMarked()}`] : []),
    ...(notRun > 0 ? [`${notRun} ${messages.statisticsNotRun()}`] : []),
  ];
  const sentences = [...(tests.length > 0 ? [`${tests.join(', ')}.`] : []), ...onTheList(report)];
  return [...(sentences.length > 0 ? [sentences.join(' ')] : []), ...sinceBase(report, 0)];
}

export function statisticsSection(report: Report, colours: Colours): string[] {
  const rows = figuresIn(report).map(({ count, words, isShare }) => {
    const share = isShare ? `(${percent(count, report.statistics.total).padStart(3)}%)` : '';
    return `${String(count).padStart(8)} ${share.padEnd(6)} ${words}`;
  });
  const notes = [...indent(notesOnFigures(report).join(' '), 2).filter(Boolean), ...sinceBase(report, 2)];
  const body = [...rows, ...(rows.length > 0 && notes.length > 0 ? [''] : []), ...notes];
  return body.length > 0 ? [...heading(messages.headingStatistics(), colours), ...body] : [];
}

/** How many lines the notices and the reasons for red may take. */
interface Room {
  readonly notices: number;
  readonly reasons: number;
}

/** By how much else the report has to say. */
export const ROOM = {
  green: { notices: 3, reasons: 0 },
  few: { notices: 12, reasons: 40 },
  many: { notices: 5, reasons: 16 },
  full: { notices: Infinity, reasons: Infinity },
} as const;

/** The first of the blocks that fit whole, or the start of the very first, and then how many are left out. */
function within(blocks: readonly string[][], room: number, more: (count: number) => string): string[] {
  if (blocks.reduce((sum, { length }) => sum + length, 0) <= room) return blocks.flat();
  let used = 1;
  const whole = blocks.filter(({ length }) => (used += length) <= room);
  return [...(whole.length > 0 ? whole.flat() : blocks[0]!.slice(0, room - 1)), more(blocks.length - whole.length)];
}

export function verdictLines(report: Report, { bold, green, red }: Colours, room: Room): string[] {
  const reasons = within(
    report.reasons.map(({ message }) => printable(messages.verdictRed({ reason: message })).split('\n')),
    room.reasons,
    (count) => messages.verdictRed({ reason: messages.reasonsMore({ count }) }),
  );
  const isCompared = report.comparison?.check.allowGrowth === false;
  const greenLine = isCompared ? messages.checkGreen() : messages.verdictGreen();
  return reasons.length > 0 ? reasons.map((line) => bold(red(line))) : [bold(green(greenLine))];
}

/** The notices, the verdict with its reasons, and the commands to type next. With `figures`, it is the whole report. */
export function closingLines(report: Report, colours: Colours, room: Room, figures?: readonly string[]): string[] {
  const { bold } = colours;
  const notices = within(
    looseNotices(report).map(({ message }) => indent(message, 2)),
    room.notices,
    (count) => `  ${messages.noticesMore({ count })}`,
  );
  // Anything else that a green report has to say takes the place of the hint to browse.
  const hasNews = notices.length > 0 || (figures?.length ?? 0) > 1;
  const idle = hasNews && report.unexpected.length + report.stale.length + report.reasons.length === 0;
  const steps = [...(idle ? [] : nextSteps(report)), diagnosis(report, false)].filter((step) => step !== undefined);
  return [
    '',
    ...(notices.length > 0 ? [...notices, ''] : []),
    ...(figures ?? []),
    ...verdictLines(report, colours, room),
    ...steps.flatMap(({ why, command }) => [
      ...(figures && report.reasons.length === 0 ? [] : ['']),
      why,
      `  ${bold(printable(command))}`,
    ]),
  ];
}
