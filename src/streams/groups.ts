import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { causeKey, groupByCause, WHITE_SPACE } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import { listedId, Result } from '../result/result.js';
import type { Judged, Verdict } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { type Finding, findingsIn } from './findings.js';
import { labelIn } from './labels.js';
import { commandFor } from './next-step.js';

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

const ORDER = ['regression', 'changed', 'fixed', 'flaky', 'untested'] as const;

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

/** What is red comes first, and within a verdict the largest group. */
export function groupsOf(report: Report, root: string): Group[] {
  const { ofResult, ofEntry, hasNews } = findingsIn(report, root);
  const length = (judged: Judged): number =>
    (hasNews(judged) ? 0 : 1e6) + judged.result.cause.length + (judged.result.get(Result.DIFF)?.length ?? 0);
  const groups = ORDER.flatMap((verdict) => {
    const members = report.unexpected.filter((judged) => judged.verdict === verdict);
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
      example: ofResult(results.reduce((best, judged) => (length(judged) < length(best) ? judged : best))),
      files: filesOf(results.map(({ result }) => listedId(result))),
    }));
  });
  const { stale } = report;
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
): { more: string; why: string; command: string } {
  const rest = groups.slice(shown);
  return {
    more:
      rest.length > 0
        ? messages.groupsMore({ count: rest.length, results: rest.reduce((sum, { count }) => sum + count, 0) })
        : '',
    why: groups.length > 1 ? messages.nextGroup({ count: groups.length }) : messages.nextOnlyGroup(),
    command: commandFor(report, 'summarize', '--group', String(groups[0]!.number)),
  };
}
