import type { Growth, ListChange } from '../expectations/compare.js';
import type { Entry, EntryData } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import type { CodeOwners } from '../expectations/owners.js';
import type { Place } from '../messages/error.js';
import { partsAt } from '../result/coverage.js';
import type { Outcome, Result } from '../result/result.js';
import type { Check, RunEnd, RunHeader } from '../result/run.js';
import type { Comparison } from './compare-runs.js';
import { isRed, type Judged, type RegressionKind, type Verdict } from './judge.js';

/** How much a run tested. */
export interface Activity {
  /** How many tests passed or failed. */
  readonly executed: number;
  /** How many a SKIP entry kept from running. */
  readonly skipped: number;
  /** The ids of its files. */
  readonly files: readonly string[];
  /** The failed loads and hooks of the files in which no test ran. */
  readonly blockers: readonly Result[];
}

export interface RunSummary {
  /** The file that the run was read from; '' for a live one. */
  readonly source: string;
  readonly header: RunHeader;
  readonly end: RunEnd;
  /** How many results it had. */
  readonly results: number;
  readonly activity: Activity;
}

/** Counts of tests. Resources are not among them. */
export interface Statistics {
  total: number;
  readonly outcomes: Record<Outcome, number>;
  /** Those that passed, or failed as listed. */
  expected: number;
  /** Of those, the ones that passed, and the ones that failed as their own source says they will. */
  passed: number;
  markedToFail: number;
  /** Those that did not run, where that has no verdict of its own. */
  notRun: number;
  /** Regressions, fixed and untested tests, by the outcome that they had. */
  readonly unexpected: Record<Outcome, number>;
  changed: number;
  flaky: number;
  /** Kept from running by a SKIP entry. */
  skipped: number;
}

/** Something that the reader should know, and that is no reason for red. */
export interface Notice {
  readonly message: string;
  /** The line that it is about. */
  readonly entry?: Entry;
  /** The id of the unexpected result that it explains. It is then shown with that result. */
  readonly id?: string;
}

/** An entry that names no test as it stands, though it is plainly meant for one. It excuses nothing until it is mended. */
export interface Correction {
  /** `spelling`: it never matched. `move`: its file or project has a new name. */
  readonly kind: 'spelling' | 'move';
  readonly from: Entry;
  /** Absent where that would be a guess. */
  readonly to: EntryData | undefined;
  /** The ids of the tests that it may be meant for, without a project. */
  readonly tests: readonly string[];
}

/** A stale entry and a regression that are evidently one test. */
export interface Rename {
  readonly from: Entry;
  /** The new id, without a project. */
  readonly to: string;
  /** Whether only the signature speaks for it. Another test that has just broken may well have the same. */
  readonly guessed: boolean;
}

/** How the expectations have changed since a merge base. */
export interface SinceBase {
  readonly revision: string;
  readonly base?: string | undefined;
  /** Why the base cannot be read. */
  readonly problem?: string | undefined;
  readonly change: ListChange;
}

/** What a reviewer is told of the change. */
export interface ListSummary {
  readonly revision: string;
  readonly fixed: readonly Entry[];
  readonly deleted: readonly Entry[];
  readonly added: readonly Growth[];
}

/** What `qmexpect check` found. */
export interface CheckFindings extends Comparison {
  readonly check: Check;
}

/** All that judging found. */
export interface Findings {
  readonly runs: readonly RunSummary[];
  /** False for a live run, which may be one shard and is then not expected to have the others. */
  readonly whole: boolean;
  readonly failOn: readonly string[];
  /** What the results were compared with; undefined when there are no expectations. */
  readonly against: Expectations['kind'] | undefined;
  /** The names that the entries have conditions on. */
  readonly conditionNames?: ReadonlySet<string> | undefined;
  readonly statistics: Statistics;
  /** Tests, resources and entries by verdict. What a filter left out is not `untested` here. */
  readonly verdicts: Readonly<Record<Verdict, number>>;
  /** The regressions by what the list had said of them. */
  readonly regressions: Readonly<Record<RegressionKind, number>>;
  /** The excused failures: the first few, unless all were asked for. */
  readonly knownFailures: readonly Judged[];
  /** The tests that SKIP entries kept out or that are marked to fail, if all known failures were asked for. */
  readonly keptOut: readonly Judged[];
  /** Excused failures, and how many of them have no reason. */
  readonly known: { readonly count: number; readonly unexplained: number };
  /** How many more failures only the baseline excuses. Absent without one. */
  readonly inBaseline?: number | undefined;
  /** Every result whose verdict is not `expected`, sorted by id. */
  readonly unexpected: readonly Judged[];
  readonly stale: readonly Entry[];
  /** What `against` found. */
  readonly sinceBase?: SinceBase | undefined;
  readonly listSummary?: ListSummary | undefined;
  readonly comparison?: CheckFindings | undefined;
  readonly renames: readonly Rename[];
  /** The entries that are misspelt or have moved. */
  readonly mends: readonly Correction[];
  /** Entries that named no test of a whole run though their conditions held, and are not provably stale. */
  readonly idle: readonly Entry[];
  readonly notices: readonly Notice[];
  /** What went wrong in qmexpect itself or in a stream. */
  readonly faults: readonly string[];
  /** Why `strict` could not look for missing files or tests. */
  readonly strictProblems?: readonly string[] | undefined;
}

/** Why a run is red. */
export interface Reason {
  /**
   * `verdict`: a change to the expectations would settle it. `incomplete`: results are missing, so the run
   * must not be accepted. `problem`: anything else that no entry can excuse.
   */
  readonly kind: 'verdict' | 'incomplete' | 'problem';
  readonly message: string;
  /** The line of the expectations that it is about. */
  readonly place?: Place;
}

export interface Report extends Findings {
  /** Why the run is red. Empty when it is green. */
  readonly reasons: readonly Reason[];
  readonly codeOwners?: CodeOwners | undefined;
  /** Gives each group of these keys the number that it has had since the last whole run. Absent for named files. */
  readonly numberGroups?: ((kind: 'known' | 'unexpected', keys: readonly string[]) => number[]) | undefined;
  /** See `Expectations.everyEntry`. */
  readonly everyEntry?: (() => readonly Entry[]) | undefined;
  /** The arguments with which another command reads the same runs and expectations. Absent for the last run. */
  readonly args?: readonly string[];
  /** For a run that keeps no results: the command that runs it again and keeps them. */
  readonly keeping?: string | undefined;
}

/** The entries that are evidently for tests of other ids, each with those ids. A guess is not among them. */
export function evidentMoves({
  renames,
  mends,
}: Pick<Findings, 'renames' | 'mends'>): Pick<Correction, 'from' | 'tests'>[] {
  const renamed = renames.filter(({ guessed }) => !guessed).map(({ from, to }) => ({ from, tests: [to] }));
  return [...renamed, ...mends.filter(({ to }) => to)];
}

/** Those of a report's runs that have parts. Thousands of JUnit files are as many runs, and none has any. */
const runsWithParts = new WeakMap<readonly RunSummary[], RunSummary[]>();

/** Whether a verdict on this test or entry is red, under the run's `failOn` or that of its own package. */
export function isRedIn({ failOn, runs }: Pick<Findings, 'failOn' | 'runs'>, verdict: Verdict, id: string): boolean {
  if (isRed(verdict, failOn)) return true;
  if (!runsWithParts.has(runs))
    runsWithParts.set(
      runs,
      runs.filter(({ end }) => end.parts),
    );
  return runsWithParts.get(runs)!.some(({ end }) => partsAt(end, id).some((part) => isRed(verdict, part.failOn ?? [])));
}

/** How many results, or for `stale` entries, have this verdict and are red for it. */
export function countRed(findings: Findings, verdict: Verdict): number {
  const results = findings.unexpected.filter((judged) => judged.verdict === verdict).map(({ result }) => result);
  return (verdict === 'stale' ? findings.stale : results).filter(({ id }) => isRedIn(findings, verdict, id)).length;
}
