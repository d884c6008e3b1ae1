import { circumstancesOf, type Facts, factsOf } from '../expectations/conditions.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { groupBy } from '../result/group.js';
import { compareIds, fileOf, resourceOf, splitProject } from '../result/id.js';
import { listedId, type Outcome, Result } from '../result/result.js';
import type { RunEnd, RunHeader } from '../result/run.js';
import { panelOf, RunEvidence } from './absence.js';
import { wholeRuns } from './activity.js';
import { isKnownFailure, type Judged, regressionKind, type Verdict } from './judge.js';
import { judgeAgainst } from './judge-against.js';
import { type Lacking, type Missing, missingFrom } from './missing.js';
import { folderMoves, projectRenames } from './moves.js';
import { noticesOf } from './notices.js';
import { reasonsForRed } from './reasons.js';
import { findRenames } from './renames.js';
import type { Correction, Findings, Report, RunSummary, SinceBase, Statistics } from './report.js';
import { summaryOf } from './since-base.js';
import { Spellings } from './spellings.js';
import type { Strict } from './strict.js';
import { correctedConditions, type Regression } from './unapplied.js';

/** What is red beyond a regression. */
export interface RedRules {
  readonly failOn?: readonly string[];
  readonly strict?: Strict | undefined;
  readonly sinceBase?: SinceBase | undefined;
}

export interface TallyOptions extends RedRules {
  /** The UTC day, for `until`. */
  readonly today?: string;
  /** Whether a path from the root is on disk. Without it, every file is taken to be. */
  readonly exists?: (path: string) => boolean;
  /** Whether the runs are recent enough to show that an entry's test is gone. */
  readonly showsGone?: (entry: Entry) => boolean;
  readonly keepKnown?: boolean | undefined;
}

/** A run that names no more known failures than this shows them whole. */
export const FEW_KNOWN = 10;

interface OpenRun {
  readonly source: string;
  readonly header: RunHeader;
  readonly facts: Facts;
  readonly evidence: RunEvidence;
  readonly untested: Judged[];
  results: number;
  executed: number;
  skipped: number;
}

const byOutcome = (): Record<Outcome, number> => ({ ERROR: 0, FAIL: 0, UNTESTED: 0, PASS: 0 });

const resourcesByFile = (ids: readonly string[]): Map<string, string[]> => groupBy(ids.filter(resourceOf), fileOf);

/** Judges runs one after another as their results arrive, keeping only counts and what is unexpected. */
export class Tally {
  readonly #expectations: Expectations;
  readonly #options: TallyOptions & Required<Pick<TallyOptions, 'failOn' | 'today' | 'exists'>>;
  readonly #knownFailures: Judged[] = [];
  /** The patterns that are also a test's id but for an escape, each with that id. */
  readonly #unescaped = new Map<Entry, string>();
  /** The id of each result, where a baseline says which there must be. */
  readonly #seen = new Set<string>();
  #lacking: Lacking | undefined;
  /** The entries that have gone since the base, and of each whose test has run, whether that passed. */
  readonly #removed: EntrySet | undefined;
  readonly #passing = new Map<Entry, boolean>();
  readonly #runs: RunSummary[] = [];
  readonly #evidence: RunEvidence[] = [];
  readonly #named = new Set<Entry>();
  readonly #unexpected: Judged[] = [];
  readonly #regressions: Regression[] = [];
  readonly #spellings: Spellings;
  readonly #known = { count: 0, unexplained: 0 };
  readonly #statistics: Statistics = {
    total: 0,
    outcomes: byOutcome(),
    expected: 0,
    passed: 0,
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
    const { failOn = [], today = utcDay(), exists = (): boolean => true } = options;
    this.#expectations = expectations;
    this.#options = { ...options, failOn, today, exists };
    this.#removed = options.sinceBase && new EntrySet(options.sinceBase.change.removed);
    this.#spellings = new Spellings(expectations, this.#named);
  }

  /** Starts a run. Its results are judged under its own annotations. */
  open(header: RunHeader, source: string = ''): void {
    const facts = factsOf(header.annotations);
    const evidence = new RunEvidence(facts, this.#options.today);
    this.#run = { source, header, facts, evidence, untested: [], results: 0, executed: 0, skipped: 0 };
  }

  add(result: Result): Judged {
    this.#run.results++;
    this.#run.evidence.add(result);
    this.#spellings.add(result.id);
    if (this.#options.strict?.baseline) this.#seen.add(listedId(result));
    return this.#count(result);
  }

  /** Judges a result of the open run without counting it. */
  peek(result: Result, facts: Facts = this.#run.facts): Judged {
    return judgeAgainst(this.#expectations, result, facts, this.#options);
  }

  #count(result: Result): Judged {
    const judged = this.peek(result);
    const { verdict, expectation } = judged;
    for (const entry of expectation.named) {
      this.#named.add(entry);
      const id = result.id.includes('\\*') && splitProject(result.id)[1];
      if (id && entry.id === id.replaceAll('\\*', '*')) this.#unescaped.set(entry, id);
    }

    for (const entry of this.#removed?.naming(splitProject(listedId(result))[1]) ?? [])
      this.#passing.set(
        entry,
        result.outcome === 'PASS' && !result.has(Result.INVERTED) && this.#passing.get(entry) !== false,
      );

    // Only the run's end tells whether a filter may have left it out.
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
      if (verdict === 'expected' && result.outcome === 'PASS') statistics.passed++;
      if (result.outcome !== 'UNTESTED') this.#run.executed++;
      else if (expectation.outcomes.includes('SKIP')) {
        statistics.skipped++;
        this.#run.skipped++;
      }
    }
    return judged;
  }

  /** Ends the open run. The passes that it implies for listed resources are judged too. */
  close(end: RunEnd): void {
    const { source, header, evidence, untested, results, executed, skipped } = this.#run;
    evidence.close(end);
    const { entries } = this.#expectations;
    if (this.#resources?.of !== entries)
      this.#resources = { of: entries, byFile: resourcesByFile(entries.map(({ id }) => id)) };
    for (const result of evidence.impliedPasses(this.#resources.byFile)) this.#count(result);
    for (const judged of untested)
      if (!end.filtered || (end.narrowedByConfig && judged.verdict === 'stopped')) this.#unexpected.push(judged);
    this.#runs.push({ source, header, end, results, activity: { executed, skipped, ...evidence.activity() } });
    this.#evidence.push(evidence);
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

  /** Under `strict`, judges what the runs lack, if between them they should have had everything. Only the first call counts. */
  missing(whole: boolean = true): readonly Missing[] {
    const { strict, today } = this.#options;
    if (!strict || this.#lacking) return this.#lacking?.missing ?? [];
    const { conditionNames } = this.#expectations;
    const wholes = new Set(wholeRuns({ runs: this.#runs, whole, conditionNames }).flat());
    const sees = this.#runs.every((run) => wholes.has(run) || (run.end.complete && run.end.narrowedByConfig));
    const found = sees ? missingFrom(this.#runs, this.#seen, strict, today, conditionNames) : { missing: [] };
    for (const { result, facts } of found.missing) {
      const judged = this.peek(result, facts);
      for (const entry of judged.expectation.named) this.#named.add(entry);
      if (judged.verdict === 'stopped') this.#unexpected.push(judged);
    }
    this.#lacking = found;
    return found.missing;
  }

  /** The entries that named no result, and that these runs may pass judgement on. */
  #unnamed(): Entry[] {
    const { kind, entries } = this.#expectations;
    if (this.#named.size === entries.length) return [];
    return entries
      .filter((entry) => !this.#named.has(entry) && !entry.shared && !(kind === 'run' && resourceOf(entry.id)))
      .sort((a, b) => compareIds(a.id, b.id));
  }

  /** One for each entry at most. `whole` says that no run left anything out. */
  #mends(unnamed: readonly Entry[], whole: boolean): Correction[] {
    const regressions = this.#regressions;
    const files = this.#runs.flatMap(({ activity }) => activity.files);
    const paths = [...new Set(files.map((file) => splitProject(file)[1]))];
    const mends = [
      ...folderMoves(unnamed, regressions, paths, this.#options.exists),
      ...(whole ? projectRenames(this.#expectations.entries, regressions, files) : []),
      ...correctedConditions(regressions),
      ...this.#spellings.mends(whole),
    ];
    return [...new Map(mends.map((mend) => [mend.from, mend])).values()];
  }

  /** The verdict on all the runs that have been closed. */
  report({ whole = true, faults = [] }: Partial<Pick<Findings, 'whole' | 'faults'>> = {}): Report {
    this.missing(whole);
    const unexpected = this.#unexpected.toSorted((a, b) => compareIds(a.result.id, b.result.id));
    const unnamed = this.#unnamed();
    const { kind, conditionNames, present, baseline } = this.#expectations;
    const all = panelOf(this.#evidence, conditionNames);
    const { exists, showsGone = (): boolean => true } = this.#options;
    const stale = unnamed.filter(
      (entry) => all(entry, (run) => run.provesGone(entry, kind, exists)) && showsGone(entry),
    );
    const wholes = new Set(kind === 'entries' ? wholeRuns({ runs: this.#runs, whole, conditionNames }).flat() : []);
    const mends = kind === 'entries' ? this.#mends(unnamed, wholes.size === this.#runs.length) : [];
    const explained = new Set([...stale, ...mends.map(({ from }) => from)]);
    const witnesses = panelOf(
      this.#evidence.filter((_, index) => wholes.has(this.#runs[index]!)),
      conditionNames,
    );
    const idle = unnamed.filter((entry) => !explained.has(entry) && witnesses(entry, (run) => run.findsIdle(entry)));
    const verdicts: Record<Verdict, number> = {
      expected: this.#expected,
      regression: 0,
      stopped: 0,
      fixed: 0,
      changed: 0,
      flaky: 0,
      untested: 0,
      stale: stale.length,
    };
    const renames = findRenames(stale, unexpected);
    const moved = new Set([
      ...renames.flatMap(({ to, guessed }) => (guessed ? [] : to)),
      ...mends.flatMap(({ to, tests }) => (to ? tests : [])),
    ]);
    const regressions = { broke: 0, expired: 0, moved: 0, anotherWay: 0 };
    for (const judged of unexpected) {
      verdicts[judged.verdict]++;
      if (judged.verdict !== 'regression') continue;
      if (moved.has(splitProject(judged.result.id)[1])) judged.moved = true;
      regressions[regressionKind(judged)]++;
    }
    const { sinceBase } = this.#options;
    const fate = (entry: Entry): 'fixed' | 'deleted' | 'not fixed' | undefined => {
      if (this.#passing.has(entry)) return this.#passing.get(entry) ? 'fixed' : 'not fixed';
      return !resourceOf(entry.id) && all(entry, (run) => run.provesGone(entry, 'entries', exists))
        ? 'deleted'
        : undefined;
    };
    const findings = {
      sinceBase,
      listSummary: sinceBase?.base ? summaryOf(sinceBase, fate) : undefined,
      runs: [...this.#runs],
      whole,
      failOn: this.#options.failOn,
      against: present || baseline ? kind : undefined,
      conditionNames,
      statistics: this.#statistics,
      verdicts,
      regressions,
      known: this.#known,
      knownFailures: this.#knownFailures.toSorted((a, b) => compareIds(a.result.id, b.result.id)),
      inBaseline: baseline && this.#inBaseline,
      unexpected,
      stale,
      renames,
      mends,
      idle,
      faults,
      baselineGaps: this.#lacking?.problems,
    };
    const seen = {
      regressions: this.#regressions,
      named: this.#named,
      baselineLabels: this.#baselineLabels,
      unescaped: this.#unescaped,
      untracked: this.#lacking?.untracked ?? false,
    };
    const notices = noticesOf(findings, seen, this.#options.today);
    const { everyEntry } = this.#expectations;
    return { ...findings, notices, everyEntry, reasons: reasonsForRed({ ...findings, notices }) };
  }
}
