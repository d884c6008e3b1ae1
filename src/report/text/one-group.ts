import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import type { Report } from '../../verdict/report.js';
import { groupsOf } from '../groups.js';
import { commandFor } from '../next-step.js';
import { knownSentence } from '../notices.js';
import type { Sink } from '../stream.js';
import { coloursFor, printable } from '../terminal.js';
import { closingLines, ROOM, verdictLines } from './closing.js';
import { groupLines } from './grouped.js';
import { heading, knownSection, problemSections } from './sections.js';

/** Prints every member of the group that the text report gives that number. */
export function printGroup(report: Report, number: number, known: boolean, sink: Sink, root: string): void {
  const groups = groupsOf(report, known);
  const group = groups.find((other) => other.number === number);
  if (!group) {
    const none = known ? messages.noKnown() : messages.noGroups();
    const hint =
      !known && report.known.count > 0
        ? ` ${messages.groupsOfKnown({ command: commandFor(report, 'summarize', '--known', '--group', String(number)) })}`
        : '';
    throw new InputError((groups.length > 0 ? messages.noSuchGroup({ number, count: groups.length }) : none) + hint);
  }
  const colours = coloursFor(sink.terminal);
  const style = { colours, root, tracebackShown: false };
  const sections = known ? knownSection(group.members, style) : problemSections(report, 'all', style, group.members);
  sink.write(`${[...sections, ...closingLines(report, colours, ROOM.few)].join('\n')}\n`);
}

/** Prints the known failures by cause, with their reasons. */
export function printKnown(report: Report, sink: Sink, root: string): void {
  const colours = coloursFor(sink.terminal);
  const groups = groupsOf(report, true);
  const lines = [
    ...heading(messages.headingKnown(), colours),
    ...groups.flatMap((group) => [...groupLines(group, { colours, root, tracebackShown: false }), '']),
    `  ${knownSentence(report)[0] ?? messages.knownNone()}`,
    '',
    ...verdictLines(report, colours, ROOM.few),
    ...(groups.length > 0
      ? [
          '',
          messages.nextGroup({ count: groups.length }),
          `  ${colours.bold(printable(commandFor(report, 'summarize', '--known', '--group', '1')))}`,
        ]
      : []),
  ];
  sink.write(`${lines.join('\n')}\n`);
}
