import { circumstancesOf, type Facts, factsOf } from '../expectations/conditions.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { coverageAt } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import { compareIds, fileOf, resourceOf, splitProject, withoutProject } from '../result/id.js';
import { listedId, type Outcome, Result } from '../result/result.js';
import type { Check, RunEnd, RunHeader, RunInMemory, StoredRun } from '../result/run.js';
import type { Comparison } from './compare-runs.js';
import { reviewEntries, type Seen } from './entries.js';
import { RunEvidence } from './evidence.js';
import { WORSE } from './fates.js';
import { judgeAgainst, type Strict } from './judge-result.js';
import { isKnownFailure, isRed, type Judged, regressionKind } from './judge.js';
import { type Lacking, type Missing, missingFrom } from './missing.js';
import type { Checkout } from './moves.js';
import { noticesOf } from './notices.js';
import { reasonsForRed } from './reasons.js';
import {
  type CheckFindings,
  evidentMoves,
  type Findings,
  type Report,
  type RunSummary,
  type Statistics,
} from './report.js';
import type { Base } from './since-base.js';
import { TestLog } from './test-log.js';
import type { Regression } from './unapplied.js';

/** Compares runs with those of their base. `existsDuringScript` is given for one step of a script. */
export interface CheckRules {
  readonly check: Check;
  compare(runs: readonly RunInMemory[], existsDuringScript?: Checkout['exists']): Comparison;
}

/** What is red beyond a regression. */
export interface RedRules {
  readonly failOn?: readonly string[];
  readonly strict?: Strict | undefined;
  /** What `against` compares the lists with. */
  readonly base?: Base | undefined;
  readonly checking?: CheckRules | undefined;
}

export interface TallyOptions extends RedRules, Partial<Checkout> {
  /** The UTC day, for `until`. */
  readonly today?: string;

  /** Whether the runs are recent enough to show that an entry's test is gone. */
  readonly showsGone?: (entry: Entry) => boolean;
  /** Whether the report is to hold every known failure, and not only the first few. */
  readonly keepKnown?: boolean | undefined;
  /** Whether the run is one step of a script. */
  readonly isStep?: boolean;
}

/** A run that names no more known failures than this shows them whole. */
export const FEW_KNOWN = 10;

interface OpenRun {
  readonly source: string;
  readonly header: RunHeader;
  readonly facts: Facts;
  readonly evidence: RunEvidence;
  /** Skipped tests that are news only if no filter has left them out, which the run's end tells. */
  readonly untested: Judged[];
  /** All of its results. They are kept only under `check`. */
  readonly kept: Result[];
  results: number;
  executed: number;
  skipped: number;
}

const byOutcome = (): Record<Outcome, number> => ({ ERROR: 0, FAIL: 0, UNTESTED: 0, PASS: 0 });

const resourcesByFile = (ids: readonly string[]): Map<string, string[]> => groupBy(ids.filter(resourceOf), fileOf);

/** Judges runs one after another as their results arrive, keeping only counts and what is unexpected. */
export class Tally {
  readonly #expectations: Expectations;
  readonly #options: TallyOptions & Required<Pick<TallyOptions, 'failOn' | 'today' | 'exists' | 'showsGone'>>;
  readonly #knownFailures: Judged[] = [];
  readonly #keptOut: Judged[] = [];
  readonly #log = new TestLog();
  #lacking: Lacking | undefined;
  readonly #runs: RunSummary[] = [];
  readonly #evidence: RunEvidence[] = [];
  readonly #kept: RunInMemory[] = [];
  readonly #named = new Set<Entry>();
  readonly #unexpected: Judged[] = [];
  readonly #regressions: Regression[] = [];

  readonly #known = { count: 0, unexplained: 0 };
  readonly #statistics: Statistics = {
    total: 0,
    outcomes: byOutcome(),
    expected: 0,
    passed: 0,
    markedToFail: 0,
    notRun: 0,
    unexpected: byOutcome(),
    changed: 0,
    flaky: 0,
    skipped: 0,
  };
  #expected = 0;
  #inBaseline = 0;
  readonly #baselineLabels = new Set<string>();
  #resources: { of: readonly Entry[]; byFile: Map<string, string[]> } | undefined;
  #run!: OpenRun;

  constructor(expectations: Expectations, options: TallyOptions = {}) {
    const { failOn = [], today = utcDay(), exists = (): boolean => true, showsGone = (): boolean => true } = options;
    this.#expectations = expectations;
    this.#options = { ...options, failOn, today, exists, showsGone };
  }

  /** Judges all of a stored run. */
  read(run: StoredRun, each?: (judged: Judged) => void): void {
    this.open(run.header, run.source);
    const end = run.read((result) => {
      const judged = this.add(result);
      each?.(judged);
    });
    this.close(end);
  }

  /** Starts a run. Its results are judged under its own annotations. */
  open(header: RunHeader, source: string = ''): void {
    const facts = factsOf(header.annotations);
    const evidence = new RunEvidence(header, this.#options.today);
    this.#run = { source, header, facts, evidence, untested: [], kept: [], results: 0, executed: 0, skipped: 0 };
  }

  add(result: Result): Judged {
    this.#run.results++;
    if (this.#options.checking) this.#run.kept.push(result);
    this.#run.evidence.add(result);

    return this.#count(result);
  }

  /** Judges a result of the open run without counting it. */
  peek(result: Result, facts: Facts = this.#run.facts): Judged {
    return judgeAgainst(this.#expectations, result, facts, this.#options);
  }

  #count(result: Result): Judged {
    const judged = this.peek(result);
    const { verdict, expectation } = judged;
    this.#log.add(result);
    for (const entry of expectation.named) this.#named.add(entry);
    const undecided =
      verdict === 'untested' || (verdict === 'stopped' && result.outcome === 'UNTESTED' && !result.has(Result.UNRUN));
    if (verdict === 'expected') this.#expected++;
    else (undecided ? this.#run.untested : this.#unexpected).push(judged);
    if (verdict === 'regression' && !result.has(Result.INEXCUSABLE)) {
      const [project, id] = splitProject(listedId(result));
      const circumstances = circumstancesOf(result, project, this.#run.facts, this.#options.today);
      this.#regressions.push({ ...judged, id, circumstances });
    }
    if (judged.inBaseline) {
      this.#inBaseline++;
      for (const name of expectation.differences ?? []) this.#baselineLabels.add(name);
    } else if (isKnownFailure(judged)) {
      if (this.#known.count++ < FEW_KNOWN || this.#options.keepKnown) this.#knownFailures.push(judged);
      if (!expectation.entries.some((entry) => entry.reason)) this.#known.unexplained++;
    }
    if (result.kind === 'test') {
      const statistics = this.#statistics;
      statistics.total++;
      statistics.outcomes[result.outcome]++;
      if (verdict === 'stopped' || (verdict === 'expected' && result.outcome === 'UNTESTED')) statistics.notRun++;
      else if (verdict === 'expected' || verdict === 'changed' || verdict === 'flaky') statistics[verdict]++;
      else statistics.unexpected[result.outcome]++;
      const isMarked = result.annotations[Result.INVERTED] !== undefined;
      if (verdict === 'expected' && result.outcome === 'PASS') statistics[isMarked ? 'markedToFail' : 'passed']++;
      const isSkipped = result.outcome === 'UNTESTED' && expectation.outcomes.includes('SKIP');
      if (this.#options.keepKnown && verdict === 'expected' && (isMarked || isSkipped)) this.#keptOut.push(judged);
      if (result.outcome !== 'UNTESTED') this.#run.executed++;
      else if (isSkipped) {
        statistics.skipped++;
        this.#run.skipped++;
      }
    }
    return judged;
  }

  /** Ends the open run. The passes that it implies for listed resources are judged too. */
  close(end: RunEnd): void {
    const { source, header, evidence, untested, kept, results, executed, skipped } = this.#run;
    evidence.close(end);
    const { entries } = this.#expectations;
    if (this.#resources?.of !== entries)
      this.#resources = { of: entries, byFile: resourcesByFile(entries.map(({ id }) => id)) };
    for (const result of evidence.impliedPasses(this.#resources.byFile)) this.#count(result);
    for (const judged of untested) {
      const { filtered, narrowedByConfig } = coverageAt({ header, end }, judged.result.id) ?? end;
      if (!filtered || (narrowedByConfig && judged.verdict === 'stopped')) this.#unexpected.push(judged);
    }
    this.#runs.push({ source, header, end, results, activity: { executed, skipped, ...evidence.activity() } });
    this.#evidence.push(evidence);
    this.#kept.push({ source, header, end, results: kept });
  }

  /** Adds a reason for red that came to light after the last run had ended. */
  addProblem(problem: string): void {
    const { end, ...run } = this.#runs.pop()!;
    this.#runs.push({ ...run, end: { ...end, problems: [...end.problems, problem] } });
  }

  /** For each closed run, the passes that it implies for the resources among these ids. */
  impliedPasses(ids: readonly string[]): Result[][] {
    const byFile = resourcesByFile(ids);
    return this.#evidence.map((evidence) => evidence.impliedPasses(byFile));
  }

  /** Under `strict`, judges the files and tests that the closed runs lack. Only the first call counts. */
  missing(whole: boolean = true): readonly Missing[] {
    const { strict, today } = this.#options;
    if (!strict || this.#lacking) return this.#lacking?.missing ?? [];
    const { conditionNames } = this.#expectations;
    const found = missingFrom({ runs: this.#runs, whole, conditionNames }, this.#log, strict, today);
    for (const { result, facts } of found.missing) {
      const judged = this.peek(result, facts);
      for (const entry of judged.expectation.named) this.#named.add(entry);
      if (judged.verdict === 'stopped') this.#unexpected.push(judged);
    }
    this.#lacking = found;
    return found.missing;
  }

  /** The verdict on all the runs that have been closed. */
  report({ whole = true, faults = [] }: Partial<Pick<Findings, 'whole' | 'faults'>> = {}): Report {
    this.missing(whole);
    const { kind, conditionNames, present, baseline, everyEntry } = this.#expectations;
    const { checking, isStep, exists } = this.#options;
    const comparison = checking && {
      check: checking.check,
      ...checking.compare(this.#kept, isStep ? exists : undefined),
    };
    const unexpected = withoutThoseOfBase(this.#unexpected, comparison).sort((a, b) =>
      compareIds(a.result.id, b.result.id),
    );
    const seen: Seen = {
      ...this.#options,
      expectations: this.#expectations,
      runs: this.#runs,
      whole,
      evidence: this.#evidence,
      log: this.#log,
      named: this.#named,
      pairs: comparison?.fates,
      unexpected,
      regressions: this.#regressions,
    };
    const entries = reviewEntries(seen);
    const findings: Omit<Findings, 'notices'> = {
      ...entries,
      ...countVerdicts(unexpected, this.#expected, entries),
      runs: [...this.#runs],
      whole,
      failOn: this.#options.failOn,
      against: present || baseline ? kind : undefined,
      conditionNames,
      statistics: this.#statistics,
      known: this.#known,
      keptOut: this.#keptOut,
      knownFailures: this.#knownFailures.toSorted((a, b) => compareIds(a.result.id, b.result.id)),
      inBaseline: baseline && !comparison ? this.#inBaseline : undefined,
      comparison,
      unexpected,
      faults,
      strictProblems: this.#lacking?.problems,
    };
    const notices = noticesOf(findings, {
      ...seen,
      baselineLabels: comparison ? new Set() : this.#baselineLabels,
      withoutGit: this.#lacking?.withoutGit,
    });
    return {
      ...findings,
      notices,
      everyEntry,
      codeOwners: this.#options.codeOwners,
      reasons: reasonsForRed({ ...findings, notices }),
    };
  }
}

/** Leaves out the failures and skips that `check` has found to be no worse than on the base. */
function withoutThoseOfBase(unexpected: readonly Judged[], comparison: CheckFindings | undefined): Judged[] {
  const fates = comparison?.check.allowGrowth === false ? comparison.fates : [];
  const asBefore = new Set(fates.flatMap(({ kind, now }) => (kind in WORSE ? [] : now?.judged.result)));
  return unexpected.filter(({ verdict, result }) => !(isRed(verdict, []) && asBefore.has(result)));
}

/** Also marks each regression that an entry is evidently for, since that decides its kind. */
function countVerdicts(
  unexpected: readonly Judged[],
  expected: number,
  { stale, renames, mends }: Pick<Findings, 'stale' | 'renames' | 'mends'>,
): Pick<Findings, 'verdicts' | 'regressions'> {
  const verdicts = {
    expected,
    regression: 0,
    stopped: 0,
    fixed: 0,
    changed: 0,
    flaky: 0,
    untested: 0,
    stale: stale.length,
  };
  const regressions = { broke: 0, expired: 0, moved: 0, anotherWay: 0 };
  const moved = new Set(evidentMoves({ renames, mends }).flatMap(({ tests }) => tests));
  for (const judged of unexpected) {
    verdicts[judged.verdict]++;
    if (judged.verdict !== 'regression') continue;
    if (moved.has(withoutProject(judged.result.id))) judged.moved = true;
    regressions[regressionKind(judged)]++;
  }
  return { verdicts, regressions };
}
