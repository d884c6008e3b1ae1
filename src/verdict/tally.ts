import { circumstancesOf, type Facts, factsOf } from '../expectations/conditions.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { compareIds, resourceOf, splitProject } from '../result/id.js';
import { listedId, type Outcome, type Result } from '../result/result.js';
import type { RunEnd, RunHeader } from '../result/run.js';
import { RunEvidence } from './absence.js';
import { ungatedNotices } from './activity.js';
import { isKnownFailure, judge, type Judged, underBaseline, type Verdict } from './judge.js';
import { reasonsForRed } from './reasons.js';
import { findRenames } from './renames.js';
import type { Findings, Notice, Report, RunSummary, Statistics } from './report.js';
import { unappliedNotices } from './unapplied.js';

export interface TallyOptions {
  readonly failOn?: readonly string[];
  /** The UTC day, for `until`. */
  readonly today?: string;
  /** Whether a path from the root is on disk. Without it, every file is taken to be. */
  readonly exists?: (path: string) => boolean;
}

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

/** Judges runs one after another as their results arrive, keeping only counts and what is unexpected. */
export class Tally {
  readonly #expectations: Expectations;
  readonly #options: Required<TallyOptions>;
  readonly #runs: RunSummary[] = [];
  readonly #evidence: RunEvidence[] = [];
  readonly #named = new Set<Entry>();
  readonly #unexpected: Judged[] = [];
  readonly #unapplied: Notice[] = [];
  readonly #known = { count: 0, unexplained: 0 };
  readonly #statistics: Statistics = {
    total: 0,
    outcomes: byOutcome(),
    expected: 0,
    unexpected: byOutcome(),
    changed: 0,
    flaky: 0,
    skipped: 0,
  };
  #expected = 0;
  #inBaseline = 0;
  #run!: OpenRun;

  constructor(expectations: Expectations, { failOn = [], today = utcDay(), exists = () => true }: TallyOptions = {}) {
    this.#expectations = expectations;
    this.#options = { failOn, today, exists };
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
    return this.#count(result);
  }

  /** Judges a result of the open run without counting it. */
  peek(result: Result): Judged {
    const [project, id] = splitProject(listedId(result));
    const circumstances = circumstancesOf(result, project, this.#run.facts, this.#options.today);
    const expectation = this.#expectations.lookup(id, circumstances);
    const judged = { result, verdict: judge(result, expectation), expectation };
    const before = judged.verdict === 'regression' && this.#expectations.baseline?.lookup(id, circumstances);
    return before ? underBaseline(judged, before) : judged;
  }

  #count(result: Result): Judged {
    const judged = this.peek(result);
    const { verdict, expectation } = judged;
    for (const entry of expectation.named) this.#named.add(entry);

    if (verdict === 'expected') this.#expected++;
    else (verdict === 'untested' ? this.#run.untested : this.#unexpected).push(judged);
    if (verdict === 'regression') this.#unapplied.push(...unappliedNotices(judged));
    if (judged.inBaseline) this.#inBaseline++;
    else if (isKnownFailure(judged)) {
      this.#known.count++;
      if (!expectation.entries.some((entry) => entry.reason)) this.#known.unexplained++;
    }
    if (result.kind === 'test') {
      const statistics = this.#statistics;
      statistics.total++;
      statistics.outcomes[result.outcome]++;
      if (verdict === 'expected' || verdict === 'changed' || verdict === 'flaky') statistics[verdict]++;
      else statistics.unexpected[result.outcome]++;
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
    for (const result of evidence.impliedPasses(
      this.#expectations.entries.filter(({ id }) => resourceOf(id)).map(({ id }) => id),
    ))
      this.#count(result);
    if (!end.filtered) for (const judged of untested) this.#unexpected.push(judged);
    this.#runs.push({ source, header, end, results, activity: { executed, skipped, ...evidence.activity() } });
    this.#evidence.push(evidence);
  }

  /** For each closed run, the passes that it implies for the resources of these ids. */
  impliedPasses(ids: readonly string[]): Result[][] {
    return this.#evidence.map((evidence) => evidence.impliedPasses(ids));
  }

  #stale(): Entry[] {
    const { kind, entries } = this.#expectations;
    const onDisk = new Map<string, boolean>();
    const exists = (path: string): boolean => {
      if (!onDisk.has(path)) onDisk.set(path, this.#options.exists(path));
      return onDisk.get(path)!;
    };
    if (this.#named.size === entries.length) return [];
    return entries.filter((entry) => {
      if (this.#named.has(entry) || entry.shared || (kind === 'run' && resourceOf(entry.id))) return false;
      const opinions = this.#evidence.map((evidence) => evidence.provesGone(entry, kind, exists));
      return opinions.includes(true) && !opinions.includes(false);
    });
  }

  /** The verdict on all the runs that have been closed. */
  report({ whole = true, faults = [] }: Partial<Pick<Findings, 'whole' | 'faults'>> = {}): Report {
    const unexpected = this.#unexpected.toSorted((a, b) => compareIds(a.result.id, b.result.id));
    const stale = this.#stale().sort((a, b) => compareIds(a.id, b.id));
    const verdicts: Record<Verdict, number> = {
      expected: this.#expected,
      regression: 0,
      fixed: 0,
      changed: 0,
      flaky: 0,
      untested: 0,
      stale: stale.length,
    };
    for (const { verdict } of unexpected) verdicts[verdict]++;
    const findings: Findings = {
      runs: this.#runs,
      whole,
      failOn: this.#options.failOn,
      against: this.#expectations.present ? this.#expectations.kind : undefined,
      statistics: this.#statistics,
      verdicts,
      known: this.#known,
      inBaseline: this.#expectations.baseline && this.#inBaseline,
      unexpected,
      stale,
      renames: findRenames(stale, unexpected),
      notices: [
        ...[...new Set(this.#runs.flatMap(({ end }) => end.notices ?? []))].map((message) => ({ message })),
        ...this.#unapplied,
        ...(this.#expectations.baseline ? [{ message: messages.noticeBaseline({ count: this.#inBaseline }) }] : []),
        ...ungatedNotices({ runs: this.#runs, whole }),
      ],
      faults,
    };
    return { ...findings, reasons: reasonsForRed(findings) };
  }
}
