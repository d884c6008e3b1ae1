/** `against`: the expectations may not excuse more than they did at a merge base. */
import { compareLists, type Growth, growthMessage } from '../expectations/compare.js';
import { type Entry, isScript } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { counted } from '../messages/template.js';
import { append, groupBy } from '../result/group.js';
import { fileOf, resourceOf, withoutProject } from '../result/id.js';
import type { Outcome } from '../result/result.js';
import { type Candidate, type Checkout, heirsOf, placeOf, relocator, sharesSignature } from './moves.js';
import type { TestPair } from './pair-runs.js';
import type { Findings, ListSummary, Reason, SinceBase } from './report.js';
import type { TestLog } from './test-log.js';

/** The lists as they were at the merge base and as they are. Both are empty if no list has changed. */
export interface Base extends Omit<SinceBase, 'change'> {
  readonly before: readonly Entry[];
  readonly after: readonly Entry[];
  /** The files that git takes to have been renamed since, each with its new path. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly existed: (path: string) => boolean;
  /** Whether a file has been edited, added or deleted since. */
  readonly differs: (path: string) => boolean;
}

/** What the runs have shown. There may be none, as under `lint`. */
interface Shown extends Pick<Checkout, 'exists'> {
  readonly log: TestLog;
  readonly baseline: Expectations | undefined;
  readonly today: string;
  /** Whether the runs are recent enough to speak for the entry's test. */
  readonly isCurrent: (entry: Entry) => boolean;
  readonly provesGone: (entry: Entry) => boolean;
  /** Under `check`: each test of the base beside the same test here. */
  readonly pairs?: readonly TestPair[] | undefined;
  /** For one of a script's runners: the files that it ran. */
  readonly ownFiles?: ReadonlySet<string> | undefined;
}

/** The outcomes that the runs had for each of these entries. One without any is left out. */
function outcomesOf(entries: readonly Entry[], { log, isCurrent }: Shown): Map<Entry, Outcome[]> {
  const asked = new EntrySet(entries.filter(isCurrent));
  const files = new Set(asked.entries.map(({ id }) => fileOf(id)));
  const isAnyFile = [...files].some((file) => !isScript(file) || isPattern(file));
  const outcomes = new Map<Entry, Outcome[]>();
  for (const { id, outcome } of log.tests((file) => isAnyFile || files.has(file)))
    for (const entry of asked.naming(withoutProject(id))) append(outcomes, entry, outcome);
  return outcomes;
}

/** The new id of each of the base's entries whose test has moved. One test's entry must not pass to another. */
function movesSince({ before, after, renamed, existed, differs }: Base, shown: Shown): Map<Entry, string> {
  const [oldIds, newIds] = [new Set(before.map(({ id }) => id)), new Set(after.map(({ id }) => id))];
  const removed = before.filter(({ id }) => !newIds.has(id));
  const added = groupBy(
    after.filter(({ id }) => !oldIds.has(id)),
    ({ id }) => id,
  );
  if (added.size === 0) return new Map();
  const stillThere = outcomesOf(removed, shown);
  const gone = removed.filter((entry) => !stillThere.has(entry));
  const candidates = Array.from(added, ([id, own]): Candidate => ({
    id,
    outcomes: own.flatMap(({ outcomes }) => outcomes),
    signatures: [...new Set(own.flatMap(({ signatures }) => signatures))],
  }));
  const inBaseline = shown.baseline && new Set(shown.baseline.entries.map(({ id }) => id));

  const inOneFile = gone.filter(({ id }) => !isPattern(fileOf(id)));
  const pairs = heirsOf(inOneFile, candidates, { ...shown, entries: after }).filter(({ from, to, guessed }) => {
    const [oldFile, newFile] = [placeOf(from.id), placeOf(to.id)];
    // Only a baseline can show that a test with quite another title was not there all along.
    if (!added.has(to.id) || (inBaseline ? inBaseline.has(to.id) : guessed)) return false;
    if (isScript(oldFile) && !shown.exists(oldFile)) return !existed(newFile);
    const hasGone = from.entries.some(shown.provesGone) || (differs(oldFile) && sharesSignature(from, to));
    return hasGone && (oldFile === newFile || differs(newFile));
  });
  const heirs = new Map(pairs.map(({ from, to }) => [from.id, to.id]));
  for (const { before: old, now } of shown.pairs ?? [])
    if (old && now && old.id !== now.id) heirs.set(withoutProject(old.id), withoutProject(now.id));
  const relocate = relocator(
    Array.from(renamed, ([from, to]) => ({ from, to })),
    shown.exists,
  );
  const moves = gone.map((entry) => [entry, heirs.get(entry.id) ?? relocate(entry.id) ?? ''] as const);
  return new Map(moves.filter(([, to]) => added.has(to)));
}

/** What the lists newly allow, and what has become of the entries that they no longer have. */
export function compareWithBase(base: Base, shown: Shown): Pick<Findings, 'sinceBase' | 'listSummary'> {
  const { revision, problem, before, after } = base;
  const all = compareLists(before, after, shown.today, movesSince(base, shown));
  // One runner cannot tell whether an entry among another's tests is new or has only moved.
  const isUnsure = ({ id }: Growth): boolean => all.removed.length > 0 && shown.ownFiles?.has(fileOf(id)) === false;
  const change = { ...all, growth: all.growth.filter((growth) => !isUnsure(growth)) };
  const outcomes = outcomesOf(change.removed, shown);
  const fateOf = (entry: Entry): 'fixed' | 'not fixed' | 'deleted' => {
    if (outcomes.has(entry)) return outcomes.get(entry)!.every((outcome) => outcome === 'PASS') ? 'fixed' : 'not fixed';
    const isGone = !shown.exists(placeOf(entry.id) || '.') || (!resourceOf(entry.id) && shown.provesGone(entry));
    return isGone ? 'deleted' : 'fixed';
  };
  const fates = groupBy(change.removed, fateOf);
  const summary = {
    revision,
    fixed: fates.get('fixed') ?? [],
    deleted: fates.get('deleted') ?? [],
    added: change.growth,
  };
  return { sinceBase: { revision, base: base.base, problem, change }, listSummary: problem ? undefined : summary };
}

export function growthReasons({ revision, base = '', problem, change: { growth } }: SinceBase): Reason[] {
  if (problem) return [{ kind: 'problem', message: problem }];
  const lines = growth.map((each): Reason => {
    const place = { file: each.entry.file, line: each.entry.line };
    return { kind: 'problem', message: `${formatPlace(place)}: ${growthMessage(each)}`, place };
  });
  return growth.length > 0
    ? [{ kind: 'problem', message: messages.redGrowth({ revision, base: base.slice(0, 8) }) }, ...lines]
    : [];
}

/** The counts, and under each kind its first `room` ids. */
export function summaryLines(
  { revision, fixed, deleted, added }: ListSummary,
  room: number,
): { title: string; ids: string[] }[] {
  const counts = counted(
    [fixed.length, messages.countFixed],
    [deleted.length, messages.countDeleted],
    [added.length, messages.countAdded],
  );
  const part = (title: string, items: readonly { readonly id: string }[]): { title: string; ids: string[] }[] => {
    const more = items.length > room ? [messages.updateMore({ count: items.length - room })] : [];
    return items.length > 0 && room > 0 ? [{ title, ids: [...items.slice(0, room).map(({ id }) => id), ...more] }] : [];
  };
  return [
    { title: messages.sinceChanges({ revision, counts: counts || messages.sinceNothing() }), ids: [] },
    ...part(messages.sinceFixed(), fixed),
    ...part(messages.sinceDeleted(), deleted),
    ...part(messages.sinceAdded(), added),
  ];
}
