import { messages } from '../../messages/catalogue.js';
import type { CheckFindings, Report } from '../../verdict/report.js';
import { figuresOf, sectionsOf } from '../check-findings.js';
import type { Finding } from '../findings.js';
import { printable } from '../terminal.js';
import { closingLines, ROOM } from './closing.js';
import { heading, itemLines, type ItemStyle } from './sections.js';

/** How many findings of a section are shown, unless all are asked for. */
const SHOWN = { red: 10, others: 5 };
/** Up to this many red findings come with their places and diffs. */
const IN_DETAIL = 5;

function briefLines({ cause, ...finding }: Finding, style: ItemStyle): string[] {
  // A note on how the failure has changed already gives the cause.
  const isSaid = finding.notes.some((note) => note.includes(messages.changedNow({ cause })));
  const notes = [isSaid ? '' : cause, ...finding.notes].filter(Boolean);
  return itemLines(
    { ...finding, cause, judged: undefined, notes, entries: finding.red ? finding.entries : [] },
    'cause',
    style,
  );
}

/** The text report of `qmexpect check`. */
export function checkLines(report: Report, comparison: CheckFindings, isFull: boolean, style: ItemStyle): string[] {
  let detailsLeft = isFull ? Infinity : IN_DETAIL;
  const sections = sectionsOf(report, comparison).flatMap(({ title, red, count, findings }) => {
    const shown = findings(isFull ? count : red ? SHOWN.red : SHOWN.others);
    const inDetail = (red || isFull) && (detailsLeft -= count) >= 0;
    const items = shown.flatMap((finding, index) =>
      inDetail && finding.failure
        ? [...(index > 0 ? [''] : []), ...itemLines(finding, isFull ? 'all' : 'diff', style)]
        : briefLines(finding, style),
    );
    const more = count > shown.length ? [`  ${messages.checkMore({ count: count - shown.length })}`] : [];
    return [...heading(`${title.toUpperCase()} (${count})`, style.colours), ...items, ...more];
  });
  const figures = figuresOf(report, comparison, printable);
  return [...sections, ...closingLines(report, style.colours, isFull ? ROOM.full : ROOM.many, figures)];
}
