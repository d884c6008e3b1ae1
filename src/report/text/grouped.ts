import { messages } from '../../messages/catalogue.js';
import { Result } from '../../result/result.js';
import { shorten } from '../../result/text.js';
import type { Report } from '../../verdict/report.js';
import { noteLines } from '../findings.js';
import { afterGroups, type Group, membersOf } from '../groups.js';
import { hasBothKinds } from '../next-step.js';
import { printable } from '../terminal.js';
import { diffLines, heading, type ItemStyle, paintLabel, placeLine, unexpectedTitle } from './sections.js';

const MARGIN = ' '.repeat(6);
const FILES_WIDTH = 70;
const LINE_WIDTH = 200;
const NOTES = 6;
/** The lines of the first group that are shown even without room. */
const LEAST = 3;
const DIFF_LINES = 8;

const oneLine = (text: string): string => shorten(printable(text.slice(0, 1000).replace(/\s*\n\s*/g, ' ')), LINE_WIDTH);

/** The number, the count, the label and the cause. */
function groupTitle({ number, members, shared, example }: Group, { colours }: ItemStyle): string {
  const size = paintLabel(
    messages.groupSize({ count: members.length, label: example.label }),
    example.verdict,
    colours,
  );
  return `${`${number}.`.padStart(5)} ${size}  ${oneLine(shared ?? example.cause)}`.trimEnd();
}

/** `members` are the lines that say which tests it has. */
export function groupLines(
  group: Group,
  style: ItemStyle,
  members: readonly string[] = membersOf(group, FILES_WIDTH, oneLine),
): string[] {
  const { shared, example, location, thrownAt } = group;
  const lines = [
    ...members,
    shared ? oneLine(example.cause) : '',
    thrownAt ? placeLine(thrownAt, style, messages.detailThrownAt) : '',
    location ? placeLine(location, style) : '',
    ...noteLines(example).slice(0, NOTES).map(oneLine),
  ];
  return [groupTitle(group, style), ...lines.filter(Boolean).map((line) => MARGIN + line)];
}

/** As many groups as fit in `room` lines, and at least one. Room that is left goes to their diffs. */
export function groupedSection(report: Report, groups: readonly Group[], style: ItemStyle, room: number): string[] {
  const { colours } = style;
  const head = heading(unexpectedTitle(report), colours);
  const foot = (shown: number): string[] => {
    const { more, step } = afterGroups(report, groups, shown);
    const next = step ? [`  ${step.why}`, `    ${colours.bold(printable(step.command))}`] : [];
    return [...(more ? [`  ${more}`] : []), ...next];
  };
  let left = room - head.length - foot(0).length;
  const blocks: string[][] = [];
  for (const group of groups) {
    const opensListed = hasBothKinds(report) && !group.example.broke && groups[blocks.length - 1]?.example.broke;
    const lines = [
      ...(opensListed ? heading(messages.headingListed(), colours).slice(1) : []),
      ...groupLines(group, style),
    ];
    if (lines.length + 1 > left && blocks.length > 0) break;
    blocks.push(lines.slice(0, Math.max(LEAST, left - 1)));
    left -= lines.length + 1;
  }
  for (const [index, block] of blocks.length === groups.length ? blocks.entries() : []) {
    const diff = groups[index]!.example.failure?.get(Result.DIFF);
    const lines = diff ? diffLines(diff, colours, DIFF_LINES) : [];
    if (lines.length > left) continue;
    block.push(...lines);
    left -= lines.length;
  }
  return [...head, ...blocks.flatMap((lines) => [...lines, '']), ...foot(blocks.length)];
}
