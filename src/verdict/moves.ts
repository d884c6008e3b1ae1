/** Entries whose test has another id now: a new title, file, folder or project. */
import { conditionsHold } from '../expectations/conditions.js';
import { type Entry, type EntryOutcome, isForeign, scriptOf } from '../expectations/entry.js';
import type { CodeOwners } from '../expectations/owners.js';
import { keepsWords, ownTitleOf, type Pair, type Pairable, pairIds } from '../expectations/pairing.js';
import { isPattern, literalsOf, matchesLiterals } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import {
  fileId,
  fileOf,
  resourceOf,
  scopeOf,
  splitProject,
  titlesOf,
  unescapeTitle,
  withoutProject,
} from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { signaturesOf } from '../result/signature.js';
import type { Judged } from './judge.js';
import type { Correction, Rename } from './report.js';
import type { TestLog } from './test-log.js';
import type { Regression } from './unapplied.js';

/** What is known of the checkout. Paths are from the root. */
export interface Checkout {
  readonly exists: (path: string) => boolean;
  readonly codeOwners?: CodeOwners | undefined;
  /** Whether some tests run under a config of their own, so that no one run has them all. */
  readonly hasSeveralConfigs?: () => boolean;
  /** The files that git takes to have been renamed since these lists were last committed, each with its new path. */
  readonly renamedSince?: (lists: readonly string[]) => ReadonlyMap<string, string>;
}

/** A test that an entry may be for. It comes from a result or, under `against`, from a new entry. */
export interface Candidate extends Pairable {
  readonly outcomes: readonly EntryOutcome[];
  readonly signatures: readonly string[];
}

/** The entries of one id that has gone. */
interface GoneTest extends Pairable {
  readonly entries: readonly Entry[];
  readonly signatures: readonly string[];
}

interface Move {
  readonly from: string;
  readonly to: string;
}

const nameOf = (id: string): string => fileOf(id).replace(/.*\//, '');

export function sharesSignature(one: Pairable, other: Pairable): boolean {
  return Boolean(one.signatures?.some((signature) => other.signatures?.includes(signature)));
}

/** The file of an id or, for a pattern over several files, the folder that holds them with a slash after it. */
export function placeOf(id: string): string {
  const file = fileOf(id);
  return unescapeTitle(isPattern(file) ? literalsOf(file)[0]!.replace(/[^/]*$/, '') : file);
}

/** Whether the entry allows what the test did. The signature of a failed load holds paths, so a move changes it. */
function allows({ outcomes, signatures }: Entry, test: Candidate): boolean {
  const isComparable = signatures.some(([letter]) => test.signatures.some((other) => other[0] === letter));
  const failsOtherwise = isComparable && !sharesSignature({ id: '', signatures }, test) && !resourceOf(test.id);
  return outcomes.includes('SKIP') || (test.outcomes.some((outcome) => outcomes.includes(outcome)) && !failsOtherwise);
}

/**
 * Finds the test that each gone id has become. The run's other tests take part too, so that a test which was renamed
 * and fixed is preferred to a neighbour that now fails as it did.
 */
export function heirsOf(
  gone: readonly Entry[],
  candidates: readonly Candidate[],
  { log, entries, exists }: Pick<Checkout, 'exists'> & { readonly log: TestLog; readonly entries: readonly Entry[] },
): Pair<GoneTest, Candidate>[] {
  if (gone.length === 0) return [];
  const tests = Array.from(
    groupBy(gone, ({ id }) => id),
    ([id, own]): GoneTest => {
      return { id, entries: own, signatures: [...new Set(own.flatMap(({ signatures }) => signatures))] };
    },
  );
  const files = new Set(tests.map(({ id }) => fileOf(id)));
  const titlesInGoneFiles = new Set(tests.filter(({ id }) => !exists(placeOf(id))).map(({ id }) => ownTitleOf(id)));
  const taken = new Set([...entries, ...candidates].map(({ id }) => id));
  const all = [...candidates];
  for (const { id: inProject, outcome } of log.tests((file) => files.has(file) || titlesInGoneFiles.size > 0)) {
    const id = withoutProject(inProject);
    if (taken.has(id) || !(files.has(fileOf(id)) || titlesInGoneFiles.has(ownTitleOf(id)))) continue;
    taken.add(id);
    all.push({ id, outcomes: [outcome], signatures: [] });
  }

  const scopes = log.scopes();
  const fit = (old: GoneTest, now: Candidate): number => {
    if (sharesSignature(old, now)) return 2;
    // Without a signature, a test can have gone elsewhere only if its suite or its file has.
    const isSuiteGone = !scopes.has(scopeOf(old.id)) && (fileOf(old.id) === fileOf(now.id) || !exists(placeOf(old.id)));
    if (!(isSuiteGone || scopeOf(old.id) === scopeOf(now.id)) || !keepsWords(old.id, now.id)) return 0;
    return old.entries.some((entry) => allows(entry, now)) ? 2 : 1;
  };
  return pairIds(tests, all, { fit });
}

/** Whether there is enough to go on to move an entry to its heir. Any old test passes, so a pass is the weakest sign. */
function isConvincing({ from, to }: Pair<GoneTest, Candidate>): boolean {
  if (sharesSignature(from, to)) return true;
  if (!from.entries.some((entry) => allows(entry, to))) return false;
  if (to.outcomes.includes('UNTESTED')) return true;
  const title = (id: string): string => id.slice(scopeOf(id).length);
  const isSame = nameOf(from.id) === nameOf(to.id) && title(from.id) === title(to.id);
  return isSame && (to.outcomes.some(isFailure) || title(to.id).includes(' '));
}

/** The folders in which two paths of one file differ: `old/` and `new/` for `old/a/x.js` and `new/a/x.js`. */
function folderMove({ from, to }: Move): Move & { sameNames: number } {
  const [old, now] = [from.split('/'), to.split('/')];
  let sameNames = 0;
  while (sameNames < Math.min(old.length, now.length) && old.at(-1 - sameNames) === now.at(-1 - sameNames)) sameNames++;
  const folder = (names: string[]): string =>
    names
      .slice(0, -sameNames)
      .map((name) => `${name}/`)
      .join('');
  return { from: folder(old), to: folder(now), sameNames };
}

/** By each place that was left, the places that were moved to. */
function destinations(moves: readonly Move[]): Map<string, string[]> {
  return new Map(
    Array.from(
      groupBy(moves, ({ from }) => from),
      ([from, own]) => [from, [...new Set(own.map(({ to }) => to))]],
    ),
  );
}

/** A folder whose files went to more places than this has not moved. The bound keeps the time linear. */
const MOST_DESTINATIONS = 20;

/** Returns a function that gives the new id for one whose file or folder is gone, going by where some files have moved. */
export function relocator(moves: readonly Move[], exists: Checkout['exists']): (id: string) => string | undefined {
  const files = destinations(moves);
  const folders = destinations(moves.map(folderMove).filter(({ sameNames }) => sameNames > 0));
  return (id) => {
    const place = placeOf(id);
    if (!place || exists(place)) return undefined;
    const above = ['', ...Array.from(place.matchAll(/\//g), ({ index }) => place.slice(0, index + 1))];
    const withItsFolder = (folder: string): string[] =>
      (folders.get(folder) ?? []).slice(0, MOST_DESTINATIONS).map((to) => to + place.slice(folder.length));
    const [home, other] = new Set(files.get(place) ?? above.flatMap(withItsFolder).filter(exists));
    return home === undefined || other ? undefined : fileId(home) + id.slice(fileId(place).length);
  };
}

/** The files that have moved, going by patterns such as `old/a.js > *` that match a new failure in a file of that name. */
function movesOfPatterns(patterns: readonly Entry[], failures: readonly Candidate[], files: readonly string[]): Move[] {
  const byName = groupBy(patterns, ({ id }) => nameOf(id));
  const namesakes = groupBy(files, nameOf);
  return failures.flatMap((failure) => {
    const fitting = (byName.get(nameOf(failure.id)) ?? []).flatMap((entry) => {
      const move = { from: placeOf(entry.id), to: placeOf(failure.id) };
      // A pattern says little of its file, so the path has to say more.
      const isLikely = namesakes.get(nameOf(failure.id))?.length === 1 || folderMove(move).sameNames > 1;
      const matches = !resourceOf(failure.id) && matchesLiterals(literalsOf(titlesOf(entry.id)), titlesOf(failure.id));
      return isLikely && matches && allows(entry, failure) ? move : [];
    });
    return destinations(fitting).size === 1 ? fitting : [];
  });
}

/** What the runs have shown, as far as finding moves needs it. */
interface Shown extends Checkout {
  readonly log: TestLog;
  readonly entries: readonly Entry[];
  /** The entries that name no result, and those of them whose test is provably gone. */
  readonly unused: readonly Entry[];
  readonly stale: readonly Entry[];
  readonly unexpected: readonly Judged[];
  /** The ids of the files that ran, without their projects. */
  readonly files: readonly string[];
}

/** `renames` are for failures that have kept their signature. `corrections` are for all else that has moved. */
export function findMoves(shown: Shown): { renames: Rename[]; corrections: Correction[] } {
  const { unused, unexpected, files, exists, renamedSince } = shown;
  const stale = new Set(shown.stale);
  const hasLostFile = (entry: Entry): boolean => !exists(scriptOf(entry) ?? '.');
  const gone = unused.filter((entry) => stale.has(entry) || hasLostFile(entry));
  if (gone.length === 0) return { renames: [], corrections: [] };

  const unlisted = unexpected.filter(
    ({ expectation, result }) => expectation.entries.length === 0 && !result.has(Result.FLAKY),
  );
  const candidates = Array.from(
    groupBy(unlisted, ({ result }) => withoutProject(result.id)),
    ([id, own]): Candidate => ({
      id,
      outcomes: own.map(({ result }) => result.outcome),
      signatures: [...new Set(own.flatMap(({ result }) => signaturesOf(result)))],
    }),
  );
  const pairs = heirsOf(
    gone.filter(({ id }) => !isPattern(id)),
    candidates,
    shown,
  ).filter(isConvincing);
  const renames = pairs.flatMap(({ from, to, guessed }) =>
    from.entries
      .filter((entry) => stale.has(entry) && sharesSignature(entry, to))
      .map((entry) => ({ from: entry, to: to.id, guessed })),
  );

  const certain = pairs.filter(({ guessed }) => !guessed);
  const homeless = gone.filter(hasLostFile);
  const byGit = homeless.length > 0 ? renamedSince?.([...new Set(homeless.map(({ file }) => file))]) : undefined;
  const fileMoves = [
    ...certain.map(({ from, to }) => ({ from: placeOf(from.id), to: placeOf(to.id) })),
    ...movesOfPatterns(
      homeless.filter(({ id }) => isPattern(id)),
      candidates,
      files,
    ),
    ...Array.from(byGit ?? [], ([from, to]) => ({ from, to })),
  ];
  const relocate = relocator(
    fileMoves.filter(({ from }) => !exists(from)),
    exists,
  );
  const heirs = new Map(certain.map(({ from, to }) => [from.id, to.id]));
  const renamed = new Set(renames.map(({ from }) => from));
  const corrections = unused.flatMap((entry): Correction | [] => {
    // `accept` follows a rename by itself, and may then make a pattern of the new title.
    if (isForeign(entry) || (renamed.has(entry) && !hasLostFile(entry))) return [];
    const id = (stale.has(entry) ? heirs.get(entry.id) : undefined) ?? relocate(entry.id);
    return id ? { kind: 'move', from: entry, to: { ...entry, id }, tests: [id] } : [];
  });
  return { renames, corrections };
}

/**
 * The entries of a project that has a new name: no whole run has the old name, no entry has the new one, and the new
 * project fails as the entries say of the old. `files` are those that ran, each with its project.
 */
export function projectRenames(
  entries: readonly Entry[],
  regressions: readonly Regression[],
  files: readonly string[],
): Correction[] {
  const projects = new Set(files.map((file) => splitProject(file)[0]));
  // A run of one project may be one leg of a matrix, whose other legs have other names.
  if (projects.size < 2 || regressions.length === 0) return [];
  const projectsOf = ({ conditions }: Entry): string[] =>
    conditions.flatMap(({ name, values }) => (name === 'project' ? values : []));
  const listed = new Set(entries.flatMap(projectsOf));
  const moves = regressions.flatMap(({ id, result, expectation, circumstances }) =>
    (listed.has(circumstances.project) || !circumstances.project ? [] : expectation.named)
      .filter((entry) => allows(entry, { id, outcomes: [result.outcome], signatures: signaturesOf(result) }))
      .flatMap((entry) =>
        projectsOf(entry)
          .filter(
            (project) => !projects.has(project) && conditionsHold(entry.conditions, { ...circumstances, project }),
          )
          .map((from) => ({ from, to: circumstances.project })),
      ),
  );
  const sources = destinations(moves.map(({ from, to }) => ({ from: to, to: from })));
  const oneToOne = [...destinations(moves)].filter(([, [to, other]]) => !other && sources.get(to!)!.length === 1);
  const names = new Map(oneToOne.map(([from, [to]]) => [from, to!]));
  return entries.flatMap((entry) => {
    if (entry.shared || !projectsOf(entry).some((name) => names.has(name))) return [];
    const conditions = entry.conditions.map((each) =>
      each.name === 'project' ? { ...each, values: each.values.map((name) => names.get(name) ?? name) } : each,
    );
    return { kind: 'move' as const, from: entry, to: { ...entry, conditions }, tests: [entry.id] };
  });
}
