import { messages } from '../messages/catalogue.js';
import { causeKey, WHITE_SPACE } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { reasonOf, urgencyOf } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { type Finding, findingsIn } from './findings.js';
import { commandFor, type Step } from './next-step.js';

/** Up to this many unexpected results and stale entries are shown one by one. */
export const FEW = 5;

/** Findings that have one label and one cause. */
export interface Group {
  /** Counted from 1, and kept until the next whole run. It does not depend on what is red, so that it names the same group under any `failOn`. */
  readonly number: number;
  readonly members: readonly Finding[];
  /** The failure's place. Where they all fail in one place of the project's own, that one. */
  readonly location: string | undefined;
  /** Where the project's own code threw, if that is elsewhere. */
  readonly thrownAt: string | undefined;
  /** What they share, where the example's own cause would mislead. */
  readonly shared?: string | undefined;
  /** The member that has most to tell, or else the shortest. */
  readonly example: Finding;
  /** The one with most members first. */
  readonly files: readonly string[];
}

export function areMany({ unexpected, stale }: Report): boolean {
  return unexpected.length + stale.length > FEW;
}

function largestFirst<Item>(lists: Iterable<Item[]>): Item[][] {
  return [...lists].sort((a, b) => b.length - a.length);
}

function filesOf(ids: readonly string[]): string[] {
  // An id of one part, as QMTest's are, lies in no file.
  const files = ids.map(fileOf).filter((file, index) => file !== ids[index]);
  return largestFirst(groupBy(files, (file) => file).values()).map(([file]) => file!);
}

/** The reasons that their entries give, the commonest first. */
function reasonLines(members: readonly Finding[]): string[] {
  if (members[0]!.entries.length === 0) return [];
  const reasons = groupBy(members, (member) => reasonOf(member) ?? messages.caseNoReason());
  const lines = [...reasons].sort(([, a], [, b]) => b.length - a.length);
  return lines.map(([reason, { length: count }]) =>
    lines.length > 1 ? messages.groupReasonOf({ count, reason }) : messages.groupReason({ reason }),
  );
}

/** The places of the project's own in a failure's stack, the innermost first. */
function placesIn({ failure }: Finding): string[] {
  const frames = (failure?.get(Result.TRACEBACK) ?? '').matchAll(/^at (?:.* \()?(.+:\d+:\d+)\)?$/gm);
  return Array.from(frames, ([, place]) => place!).filter((place) => !place.includes('node_modules/'));
}

/** The innermost of those places that is in the stack of each of several failures. */
function sharedPlace(members: readonly Finding[]): string | undefined {
  const isInEach = (place: string): boolean =>
    members.every(({ failure }) => failure?.get(Result.TRACEBACK)?.includes(place));
  return members.length > 1 ? placesIn(members[0]!).find(isInEach) : undefined;
}

/** What the members of a group share. Tests that are fixed, stale or kept out have no cause to tell them apart. */
function keyOf({ judged, verdict, failure }: Finding, label: string): string {
  const hasCause =
    verdict === 'expected' ? isFailure(judged!.result.outcome) : verdict !== 'fixed' && verdict !== 'stale';
  return `${label} ${hasCause ? causeKey(failure ?? judged!.result) : ''}`;
}

/** The known failures, and then the tests that a SKIP entry keeps out or that are marked to fail. */
export function knownFindings(report: Report): Finding[] {
  const { of } = findingsIn(report);
  const keptOut = report.keptOut.map((judged): Finding => {
    const isMarked = judged.result.has(Result.INVERTED);
    return {
      ...of(judged),
      label: isMarked ? messages.labelMarked() : 'SKIP',
      cause: isMarked ? messages.causeMarked() : messages.causeKeptOut(),
    };
  });
  return [...report.knownFailures.map(of), ...keptOut];
}

/** The member that has notes, or else the shortest. */
function exampleOf(members: readonly Finding[]): Finding {
  const length = ({ notes, judged }: Finding): number =>
    judged
      ? (notes.length > 0 ? 0 : 1e6) + judged.result.cause.length + (judged.result.get(Result.DIFF)?.length ?? 0)
      : 0;
  return members.reduce((best, next) => (length(next) < length(best) ? next : best));
}

/**
 * What is red comes first, what broke first of all, and within each kind the largest group. With `known`, the known
 * failures instead.
 */
export function groupsOf(report: Report, known: boolean = false): Group[] {
  const kinds = known
    ? groupBy(knownFindings(report), ({ judged }) => isFailure(judged!.result.outcome))
    : groupBy(findingsIn(report).news, ({ judged }) => judged && urgencyOf(judged));
  const labelOf = ({ label, fullLabel, judged }: Finding): string =>
    known ? label : `${judged && urgencyOf(judged)} ${fullLabel}`;
  const byKey = [...kinds.values()].flatMap((kind) =>
    [...groupBy(kind, (finding) => keyOf(finding, labelOf(finding)))].sort(([, a], [, b]) => b.length - a.length),
  );
  const numbers = report.numberGroups?.(
    known ? 'known' : 'unexpected',
    byKey.map(([key]) => key),
  );
  const groups = byKey.map(([, members], index): Group => {
    const example = exampleOf(members);
    const own = example.failure?.get(Result.LOCATION);
    const [thrownAt, inAll] = [placesIn(example)[0], own && sharedPlace(members)];
    const location = inAll && inAll !== thrownAt ? inAll : own;
    const isWhiteSpace =
      members.length > 1 && members[0]!.judged && causeKey(members[0]!.judged.result) === WHITE_SPACE;
    const owners = [...new Set(members.flatMap((member) => member.owners))];
    return {
      number: numbers?.[index] ?? index + 1,
      members,
      shared: isWhiteSpace ? messages.groupWhiteSpace() : undefined,
      example: { ...example, owners, ...(known && { verdict: 'expected', notes: reasonLines(members), entries: [] }) },
      location,
      thrownAt: thrownAt === location ? undefined : thrownAt,
      files: filesOf(members.map(({ id }) => id)),
    };
  });
  return groups.sort((a, b) => (known ? a.number - b.number : Number(b.example.red) - Number(a.example.red)));
}

/** How to ask for one of the groups. */
export function groupPrompt(groups: readonly Group[]): string {
  if (groups.length === 1) return messages.nextOnlyGroup();
  return groups.every(({ number }) => number <= groups.length)
    ? messages.nextGroup({ count: groups.length })
    : messages.nextGroupNumber();
}

/** The lines that say where a group's members are, and name one. `width` is for files, and `show` marks users' text up. */
export function membersOf({ files, members, example }: Group, width: number, show: (text: string) => string): string[] {
  const id = show(example.id);
  if (members.length === 1) return [id];
  if (files.length < 2) return [files.length === 1 ? messages.groupInOne({ id }) : messages.groupExample({ id })];
  let used = 0;
  const named = files.filter((file, index) => (used += file.length + 2) <= width || index === 0);
  const values = { files: named.map((file) => show(file)).join(', '), count: files.length - named.length };
  return [values.count > 0 ? messages.groupInMore(values) : messages.groupIn(values), messages.groupExample({ id })];
}

/** What is said after the groups that are shown. */
export function afterGroups(
  report: Report,
  groups: readonly Group[],
  shown: number,
): { more: string; step: Step | undefined } {
  const rest = groups.slice(shown);
  const members = rest.flatMap((group) => group.members);
  const results = members.length;
  const broke = members.filter(({ judged }) => judged && urgencyOf(judged) === 0).length;
  const mixed = report.against && broke > 0 && broke < results;
  return {
    more: [
      ...(rest.length > 0 ? [messages.groupsMore({ count: rest.length, results })] : []),
      ...(mixed ? [messages.groupsMoreBroke({ count: broke })] : []),
    ].join(' '),
    step: report.keeping
      ? undefined
      : {
          why: groupPrompt(groups),
          command: commandFor(report, 'summarize', '--group', String(groups[0]!.number)),
        },
  };
}
