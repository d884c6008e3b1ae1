import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { causeKey, groupByCause, WHITE_SPACE } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import { listedId, Result } from '../result/result.js';
import { byUrgency, type Judged, reasonOf, urgencyOf, type Verdict } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { type Finding, findingsIn } from './findings.js';
import { labelIn } from './labels.js';
import { commandFor, type Step } from './next-step.js';

/** Up to this many unexpected results and stale entries are shown one by one. */
export const FEW = 5;

/** Findings that have one label and one cause. */
export interface Group {
  /** Counted from 1. It does not depend on what is red, so that it names the same group under any `failOn`. */
  readonly number: number;
  readonly verdict: Verdict;
  readonly results: readonly Judged[];
  readonly stale: readonly Entry[];
  readonly count: number;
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
function reasonLines(results: readonly Judged[]): string[] {
  const reasons = groupBy(results, ({ expectation }) => reasonOf(expectation) ?? messages.caseNoReason());
  const lines = [...reasons].sort(([, a], [, b]) => b.length - a.length);
  return lines.map(([reason, { length: count }]) =>
    lines.length > 1 ? messages.groupReasonOf({ count, reason }) : messages.groupReason({ reason }),
  );
}

/** The innermost place of the project's own that is in the stack of each of several results. */
function sharedPlace(results: readonly Judged[]): string | undefined {
  const placesOf = ({ result }: Judged): string[] =>
    Array.from(
      (result.get(Result.TRACEBACK) ?? '').matchAll(/^at (?:.* \()?(.+:\d+:\d+)\)?$/gm),
      ([, place]) => place!,
    );
  const own = results.length > 1 ? placesOf(results[0]!).filter((place) => !place.includes('node_modules/')) : [];
  return own.find((place) => results.every(({ result }) => result.get(Result.TRACEBACK)?.includes(place)));
}

/** What is red comes first, what broke first of all, and within each kind the largest group. With `known`, the known failures instead. */
export function groupsOf(report: Report, root: string, known: boolean = false): Group[] {
  const { ofResult, ofEntry, hasNews } = findingsIn(report, root);
  const length = (judged: Judged): number =>
    (hasNews(judged) ? 0 : 1e6) + judged.result.cause.length + (judged.result.get(Result.DIFF)?.length ?? 0);
  const exampleOf = (results: readonly Judged[]): Finding => {
    const example = ofResult(results.reduce((best, judged) => (length(judged) < length(best) ? judged : best)));
    return {
      ...example,
      location: (example.location && sharedPlace(results)) ?? example.location,
      ...(known && { notes: reasonLines(results) }),
    };
  };
  const kinds = known ? [report.knownFailures] : [...groupBy(byUrgency(report.unexpected), urgencyOf).values()];
  const groups = kinds.flatMap((members) => {
    const verdict = known ? 'expected' : members[0]!.verdict;
    const alike = [...groupBy(members, (judged) => labelIn(report, judged)).values()];
    const lists =
      verdict === 'fixed' ? alike : alike.flatMap((some) => groupByCause(some, ({ result }) => result.annotations));
    return largestFirst(lists).map((results): Omit<Group, 'number'> => ({
      verdict,
      results,
      stale: [],
      count: results.length,
      shared:
        results.length > 1 && causeKey(results[0]!.result.annotations) === WHITE_SPACE
          ? messages.groupWhiteSpace()
          : undefined,
      example: exampleOf(results),
      files: filesOf(results.map(({ result }) => listedId(result))),
    }));
  });
  const stale = known ? [] : report.stale;
  if (stale.length > 0) {
    const files = filesOf(stale.map(({ id }) => id));
    groups.push({ verdict: 'stale', results: [], stale, count: stale.length, example: ofEntry(stale[0]!), files });
  }
  return groups
    .map((group, index) => ({ ...group, number: index + 1 }))
    .sort((a, b) => Number(b.example.red) - Number(a.example.red));
}

/** The lines that say where a group's members are, and name one. `width` is for files, and `show` marks users' text up. */
export function membersOf({ files, count, example }: Group, width: number, show: (text: string) => string): string[] {
  const id = show(example.id);
  if (count === 1) return [id];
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
  const results = rest.reduce((sum, { count }) => sum + count, 0);
  const broke = rest.flatMap((group) => group.results).filter((judged) => urgencyOf(judged) === 0).length;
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
