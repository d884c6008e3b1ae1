import { messages } from '../../messages/catalogue.js';
import { formatPlace } from '../../messages/error.js';
import { byUrgency, type Judged, urgencyOf } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import type { Group } from '../groups.js';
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
