/** The one way to choose tests, in every command: by `--known`, `--group` and `--owner`, beside any ids. */
import { posix } from 'node:path';
import { excuses } from '../expectations/compare.js';
import { type Entry, isScript } from '../expectations/entry.js';
import { compareRank, EntrySet } from '../expectations/expectations.js';
import { isOwnedBy, ownerInReason, ownersOf } from '../expectations/owners.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { codeOwnersAt } from '../project/code-owners.js';
import { suiteLabel } from '../project/database/database.js';
import { latestResults } from '../project/latest-results.js';
import { type AllOptions, resolveOptions } from '../project/options.js';
import { openRules, type Rules } from '../project/rules.js';
import { openStoredRuns, optionsFor } from '../project/stored-runs.js';
import { groupBy } from '../result/group.js';
import { fileId, fileOf, resourceOf, withoutProject } from '../result/id.js';
import { listedId } from '../result/result.js';
import { runInMemory } from '../result/run.js';
import { exactSelection, labelSelection } from '../result/selection.js';
import { shorten } from '../result/text.js';
import { type Judged, reasonOf } from '../verdict/judge.js';
import { placeOf } from '../verdict/moves.js';
import type { Report } from '../verdict/report.js';
import type { Finding } from './findings.js';
import { type Group, groupsOf, knownFindings } from './groups.js';
import { commandFor } from './next-step.js';
import { judgeRuns } from './run.js';

export interface Choice {
  readonly known?: boolean | undefined;
  readonly group?: number | undefined;
  readonly owner?: string | undefined;
}

export function isChoice({ known, group, owner }: Choice): boolean {
  return known === true || group !== undefined || owner !== undefined;
}

export interface ChosenTests {
  /** Labels that hold them all, and perhaps more. */
  readonly labels: readonly string[];
  /** Whether a test file may have some of them, though no label says so. */
  readonly mayBeIn?: ((file: string) => boolean) | undefined;
  /** Takes the id of a test, a hook, a load or an entry. */
  has(id: string): boolean;
}

/** The latest result of each test, judged with every known failure kept. */
export async function judgeLatest(root: string, flags: Partial<AllOptions>, args?: readonly string[]): Promise<Report> {
  const latest = await latestResults(root, resolveOptions(root, undefined, flags).annotations);
  // With no run at all, this says so.
  const runs = latest.length > 0 ? latest.map(runInMemory) : await openStoredRuns(root, []);
  const rules = await openRules(root, { ...optionsFor(root, runs, flags), against: '' });
  return judgeRuns(runs, { ...rules, args, keepKnown: true, isInStore: true });
}

export function groupNumbered(report: Report, number: number, known: boolean = false): Group {
  const groups = groupsOf(report, known);
  const group = groups.find((other) => other.number === number);
  if (group) return group;
  const numbers = groups.map((other) => other.number);
  const problem =
    groups.length === 0
      ? (known ? messages.noKnown : messages.noGroups)()
      : Math.max(...numbers) === groups.length
        ? messages.noSuchGroup({ number, count: groups.length })
        : messages.groupIsDone({ number, numbers: shorten(numbers.join(', '), 100) });
  const command = commandFor(report, 'summarize', '--known', '--group', String(number));
  throw new InputError(
    !known && report.known.count > 0 ? `${problem} ${messages.groupsOfKnown({ command })}` : problem,
  );
}

/** These very ids and, for a hook or a load among them, the tests that it stands before. */
function testsOf(ids: readonly string[]): ChosenTests {
  const [exact, blocked] = [exactSelection(ids), labelSelection(ids.filter(resourceOf).map(suiteLabel))];
  return { labels: ids.map(suiteLabel), has: (id) => exact.has(id) || blocked.has(id) };
}

function listedTests(entries: readonly Entry[]): ChosenTests {
  const listed = entries.filter(excuses);
  const exact = testsOf(listed.flatMap(({ id }) => (isPattern(id) ? [] : id)));
  const patterns = new EntrySet(entries.filter(({ id }) => isPattern(id)));
  const passing = new Set(entries.flatMap((entry) => (excuses(entry) || entry.conditions.length > 0 ? [] : entry.id)));
  const isUnderPattern = (id: string): boolean => !passing.has(id) && patterns.naming(id).some(excuses);
  return {
    labels: [
      ...new Set([
        ...exact.labels,
        ...patterns.entries.filter(excuses).map(({ id }) => placeOf(id) && fileId(placeOf(id))),
      ]),
    ],
    has: (id) => exact.has(id) || isUnderPattern(withoutProject(id)),
  };
}

/** Nothing, if the choice is of all tests. `judged` gives the report whose groups are meant. */
export async function chosenTests(
  { root, expectations }: Pick<Rules, 'root' | 'expectations'>,
  { known, group, owner }: Choice,
  judged: () => Promise<Report>,
): Promise<ChosenTests | undefined> {
  if (!isChoice({ known, group, owner })) return undefined;
  const entries = expectations.everyEntry?.() ?? expectations.entries;
  const members = group === undefined ? undefined : groupNumbered(await judged(), group, known).members;
  const tests = members ? testsOf(members.map(({ id }) => id)) : known ? listedTests(entries) : undefined;
  if (owner === undefined) return tests;

  const [codeOwners, all] = [codeOwnersAt(root), new EntrySet(entries)];
  const namedFirst = (id: string): Entry[] => all.naming(withoutProject(id)).toSorted((a, b) => compareRank(b, a));
  const isOwned = (id: string): boolean => isOwnedBy(ownersOf(id, namedFirst(id), codeOwners), owner);
  const has = (id: string): boolean => (tests?.has(id) ?? true) && isOwned(id);
  const byReason = listedTests(entries.filter(({ reason }) => isOwnedBy([ownerInReason(reason) ?? ''], owner)));
  if (!tests) return { labels: byReason.labels, mayBeIn: isOwned, has };
  const named = new Set(byReason.labels);
  const isOwnedLabel = (label: string): boolean => !isScript(fileOf(label)) || isOwned(label) || named.has(label);
  return { labels: tests.labels.filter(isOwnedLabel), has };
}

/** The report with only what it says of the chosen tests. Its verdict and its counts stay. */
export function narrowedTo(report: Report, has: (id: string) => boolean): Report {
  const among = (all: readonly Judged[]): Judged[] => all.filter(({ result }) => has(listedId(result)));
  return {
    ...report,
    unexpected: among(report.unexpected),
    knownFailures: among(report.knownFailures),
    keptOut: among(report.keptOut),
    stale: report.stale.filter(({ id }) => has(id)),
    renames: report.renames.filter(({ from, to }) => has(from.id) || has(to)),
    notices: report.notices.filter(({ id, entry }) => (id ?? entry?.id) === undefined || has(id ?? entry!.id)),
  };
}

export const WAYS_TO_COUNT = ['cause', 'file', 'folder', 'reason', 'owner'] as const;
export type WayToCount = (typeof WAYS_TO_COUNT)[number];

/** The known failures under each name, the most first. */
export function knownBy(report: Report, way: Exclude<WayToCount, 'cause'>): [name: string, members: Finding[]][] {
  const nameOf = (finding: Finding): string => {
    const file = fileOf(withoutProject(finding.id));
    if (way === 'reason') return reasonOf(finding) ?? '';
    return way === 'owner' ? finding.owners.join(' ') : way === 'file' ? file : posix.dirname(file);
  };
  return [...groupBy(knownFindings(report), nameOf)].sort(([, a], [, b]) => b.length - a.length);
}
