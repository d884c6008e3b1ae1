import { messages } from '../../messages/catalogue.js';
import { groupBy } from '../../result/group.js';
import type { Report } from '../../verdict/report.js';
import { type Finding, findingsIn } from '../findings.js';
import { hasBothKinds } from '../next-step.js';
import type { Colours } from '../terminal.js';
import { type Depth, itemLines, type ItemStyle } from './item.js';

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

/** The unexpected tests, the files and hooks that did not pass, and the stale entries: all, or those of one group. */
export function problemSections(
  report: Report,
  depth: Depth,
  style: ItemStyle,
  findings: readonly Finding[] = findingsIn(report).news,
): string[] {
  const titles = {
    tests: unexpectedTitle(report),
    resources: messages.headingResources(),
    listed: messages.headingListed(),
    stale: messages.headingStale(),
  };
  const bySection = groupBy(findings, ({ judged, broke }): string => {
    if (!judged) return 'stale';
    if (hasBothKinds(report) && !broke) return 'listed';
    return judged.result.kind !== 'test' && judged.result.outcome !== 'PASS' ? 'resources' : 'tests';
  });
  return Object.entries(titles).flatMap(([name, title]) => {
    const items = (bySection.get(name) ?? []).map((finding) => itemLines(finding, depth, style));
    return section(title, items, style.colours);
  });
}

/** Known failures, each whole. The runner was shown them as skipped, and so has printed nothing of them. */
export function knownSection(known: readonly Finding[], style: ItemStyle): string[] {
  const items = known.map((finding) => itemLines(finding, 'all', { ...style, tracebackShown: false, wholeDiff: true }));
  return section(messages.headingKnown(), items, style.colours);
}
