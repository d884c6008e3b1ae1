import { messages } from '../../messages/catalogue.js';
import type { Report } from '../../verdict/report.js';
import { diagnosis, nextSteps } from '../next-step.js';
import { looseNotices } from '../notices.js';
import { type Colours, printable } from '../terminal.js';
import { indent } from './item.js';

/** How many lines each may take. */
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
  return reasons.length > 0 ? reasons.map((line) => bold(red(line))) : [bold(green(messages.verdictGreen()))];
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
    ...steps.flatMap(({ why, command }) => [...(figures ? [] : ['']), why, `  ${bold(printable(command))}`]),
  ];
}
