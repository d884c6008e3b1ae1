import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import type { Report } from '../../verdict/report.js';
import { groupsOf } from '../groups.js';
import type { Sink } from '../stream.js';
import { coloursFor } from '../terminal.js';
import { closingLines, ROOM } from './closing.js';
import { problemSections } from './sections.js';

/** Prints every member of the group that the text report gives that number. */
export function printGroup(report: Report, number: number, sink: Sink, root: string): void {
  const groups = groupsOf(report, root);
  const group = groups.find((other) => other.number === number);
  if (!group) {
    throw new InputError(
      groups.length > 0 ? messages.noSuchGroup({ number, count: groups.length }) : messages.noGroups(),
    );
  }
  const colours = coloursFor(sink.terminal);
  const sections = problemSections(report, 'all', { colours, root, tracebackShown: false }, group);
  sink.write(`${[...sections, ...closingLines(report, colours, ROOM.few)].join('\n')}\n`);
}
