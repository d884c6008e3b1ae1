import { messages } from '../messages/catalogue.js';
import { causeKey, groupByCause, WHITE_SPACE } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import { type Annotations, Result } from '../result/result.js';
import { reasonOf, urgencyOf } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { type Finding, findingsIn } from './findings.js';
import { commandFor, type Step } from './next-step.js';

/** Up to this many unexpected results and stale entries are shown one by one. */
export const FEW = 5;

/** Findings that have one label and one cause. */
export interface Group {
  /** Counted from 1. It does not depend on what is red, so that it names the same group under any `failOn`. */
  readonly number: number;
  readonly members: readonly Finding[];
  /** The failure's place. Where they all fail in one place of the project's own, that one. */
  readonly location: string | undefined;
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
  const reasons = groupBy(members, (member) => reasonOf(member) ?? messages.caseNoReason());
  const lines = [...reasons].sort(([, a], [, b]) => b.length - a.length);
  return lines.map(([reason, { length: count }]) =>
    lines.length > 1 ? messages.groupReasonOf({ count, reason }) : messages.groupReason({ reason }),
  );
}

/** The innermost place of the project's own that is in the stack of each of several failures. */
function sharedPlace(members: readonly Finding[]): string | undefined {
  const stacks = members.map(({ failure }) => failure?.get(Result.TRACEBACK) ?? '');
  const places = Array.from(stacks[0]!.matchAll(/^at (?:.* \()?(.+:\d+:\d+)\)?$/gm), ([, place]) => place!);
  const own = members.length > 1 ? places.filter((place) => !place.includes('node_modules/')) : [];
  return own.find((place) => stacks.every((stack) => stack.includes(place)));
}

const annotationsOf = ({ judged }: Finding): Annotations => judged?.result.annotations ?? {};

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
  const { news, of } = findingsIn(report);
  const kinds = known
    ? [report.knownFailures.map(of)]
    : groupBy(news, ({ judged }) => judged && urgencyOf(judged)).values();
  const lists = [...kinds].flatMap((kind) => {
    const alike = [...groupBy(kind, ({ label }) => label).values()];
    const hasCauses = kind[0]?.verdict !== 'fixed' && kind[0]?.verdict !== 'stale';
    return largestFirst(hasCauses ? alike.flatMap((some) => groupByCause(some, annotationsOf)) : alike);
  });
  const groups = lists.map((members, index): Group => {
    const example = exampleOf(members);
    const location = example.failure?.get(Result.LOCATION);
    const isWhiteSpace = members.length > 1 && causeKey(annotationsOf(members[0]!)) === WHITE_SPACE;
    return {
      number: index + 1,
      members,
      shared: isWhiteSpace ? messages.groupWhiteSpace() : undefined,
      example: known ? { ...example, verdict: 'expected', notes: reasonLines(members), entries: [] } : example,
      location: (location && sharedPlace(members)) ?? location,
      files: filesOf(members.map(({ id }) => id)),
    };
  });
  return groups.sort((a, b) => Number(b.example.red) - Number(a.example.red));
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
          why: groups.length > 1 ? messages.nextGroup({ count: groups.length }) : messages.nextOnlyGroup(),
          command: commandFor(report, 'summarize', '--group', String(groups[0]!.number)),
        },
  };
}
