import { relative, resolve } from 'node:path';
import { BARE_ID, FORMER, RETRIED } from '../../formats/former-ids.js';
import { messages } from '../../messages/catalogue.js';
import { groupBy } from '../../result/group.js';
import { resourceOf } from '../../result/id.js';
import { Result } from '../../result/result.js';
import { FORMER_SIGNATURE } from '../../result/signature.js';
import { shorten } from '../../result/text.js';
import type { Verdict } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { type Finding, findingsIn, noteLines } from '../findings.js';
import { hasBothKinds } from '../next-step.js';
import { type Colours, printable } from '../terminal.js';

/** How much of a result is shown: its cause, that with its place and diff, or every annotation. */
export type Depth = 'cause' | 'diff' | 'all';

export interface ItemStyle {
  readonly colours: Colours;
  readonly root: string;
  /** The runner's own reporter has printed the traceback already. */
  readonly tracebackShown: boolean;

  readonly wholeDiff?: boolean;
}

const DIFF_LINES = 30;
const LINE_WIDTH = 500;
const HUES = {
  expected: 'green',
  regression: 'red',
  stopped: 'red',
  fixed: 'cyan',
  changed: 'yellow',
  flaky: 'yellow',
  untested: 'yellow',
  stale: 'yellow',
} as const;
const SHOWN_APART: readonly string[] = [Result.CAUSE, Result.LOCATION, Result.DIFF, Result.INEXCUSABLE];
/** Of no help in mending a failure, or said by the diff. */
const BOOKKEEPING: readonly string[] = [
  Result.DURATION,
  Result.ASSERTIONS,
  Result.SIGNATURE,
  FORMER_SIGNATURE,
  Result.EXPECTED,
  Result.ACTUAL,
  Result.FLAKY,
  Result.ORIGIN,
  Result.AROUND,
  Result.UNRUN,
  Result.HELD_BACK,
  Result.UNSKIPPED,
  Result.REPEAT,
  RETRIED,
  BARE_ID,
  Result.INVERTED,
  FORMER,
];

const TITLES = new Map<string, () => string>([
  [Result.EXCEPTION, messages.pageException],
  [Result.TRACEBACK, messages.pageTraceback],
  [Result.ATTACHMENTS, messages.pageAttachments],
]);

export function indent(text: string, columns: number): string[] {
  return printable(text)
    .split('\n')
    .map((line) => (line ? ' '.repeat(columns) + line : ''));
}

export function paintLabel(label: string, verdict: Verdict, colours: Colours): string {
  return colours.bold(colours[HUES[verdict]](label));
}

function titleLine(label: string, verdict: Verdict, id: string, colours: Colours): string {
  return `  ${paintLabel(label.padEnd(5), verdict, colours)}  ${printable(id)}`;
}

/** A terminal makes `path:line` a link when the path is from the current folder. */
export function placeLine(
  location: string,
  { root, colours }: ItemStyle,
  words: (values: { place: string }) => string = messages.detailAt,
): string {
  const place = relative(process.cwd(), resolve(root, location)).replaceAll('\n', ' ');
  return colours.cyan(printable(words({ place })));
}

export function diffLines(diff: string, { green, red, dim }: Colours, limit: number): string[] {
  const lines = indent(diff.trimEnd(), 6);
  const shown = lines.slice(0, limit).map((whole) => {
    const line = shorten(whole, LINE_WIDTH);
    return line[6] === '-' ? green(line) : line[6] === '+' ? red(line) : line;
  });
  if (lines.length > limit) shown.push(`      ${dim(messages.detailMoreLines({ count: lines.length - limit }))}`);
  return shown;
}

function annotationLines(result: Result, style: ItemStyle): string[] {
  const hidden = (name: string): boolean =>
    SHOWN_APART.includes(name) ||
    BOOKKEEPING.includes(name) ||
    (style.tracebackShown && (name === Result.TRACEBACK || name === Result.EXCEPTION));
  return result
    .entries()
    .filter(([name, value]) => !hidden(name) && !(name === Result.TARGET && value === 'local'))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, value]) => [
      '',
      style.colours.dim(`    ${printable(TITLES.get(name)?.() ?? name)}:`),
      ...indent(value, 6),
    ]);
}

/** One finding, as lines.  */
export function itemLines(finding: Finding, depth: Depth, style: ItemStyle): string[] {
  const { id, label, verdict, judged } = finding;
  const { colours } = style;
  const notes = noteLines(finding).flatMap((note) => indent(note, 4));
  if (!judged) return [titleLine(label, verdict, id, colours), ...notes];
  const { result } = judged;
  // Our own ids say what failed. Those of QMTest's resources are the same for setup and cleanup.
  const prefix = result.kind === 'resource_setup' ? messages.labelSetup : messages.labelCleanup;
  const kind = result.kind === 'test' || resourceOf(result.id) ? '' : `${prefix()} `;
  const lines = [titleLine(label, judged.verdict, kind + result.id, colours)];
  // A pass has a cause of its own only if it came on a retry.
  const cause = verdict === 'fixed' ? result.cause : finding.cause;
  if (cause && (depth !== 'cause' || result.outcome !== 'PASS' || verdict === 'stopped'))
    lines.push(...indent(cause, 4));
  if (depth === 'cause') return lines;

  const location = result.get(Result.LOCATION);
  if (location) lines.push(`    ${placeLine(location, style)}`);
  lines.push(...notes);
  const diff = result.get(Result.DIFF);
  if (diff) lines.push('', ...diffLines(diff, colours, style.wholeDiff ? Infinity : DIFF_LINES));
  if (depth === 'all' && verdict !== 'fixed') lines.push(...annotationLines(result, style));
  return lines;
}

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
