import type { Expectations } from '../expectations/expectations.js';
import { underStoredIds } from '../formats/former-ids.js';
import { groupNumbersIn } from '../project/group-numbers.js';
import { checkoutAt } from '../project/on-disk.js';
import { Result } from '../result/result.js';
import { mergeHeaders, originWithin, type RunEnd, type RunHeader, type StoredRun } from '../result/run.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { type RedRules, Tally, type TallyOptions } from '../verdict/tally.js';
import { Outputs } from './outputs.js';

export interface RunSetup extends RedRules, Pick<TallyOptions, 'keepKnown' | 'isStep'> {
  readonly root: string;
  readonly expectations: Expectations;
  readonly outputs?: Outputs;
  /** See `Report.args`. */
  readonly args?: readonly string[];
  /** See `Report.keeping`. */
  readonly keeping?: string | undefined;

  /** Whether it is the root's last run, or the latest results that its store has. */
  readonly isInStore?: boolean;
  /** A live run may be one shard, which cannot miss the others. */
  readonly live?: boolean;
  /** What has gone wrong in qmexpect itself. It may grow. */
  readonly faults?: readonly string[];
}

/** One run from start to end: judges each result, and hands it to the streams. It may be made of several parts. */
export class Run {
  readonly #tally: Tally;
  readonly #outputs: Outputs;
  readonly #header: RunHeader;
  readonly #setup: RunSetup;
  #origin: string | undefined;
  #report: Report | undefined;

  constructor(setup: RunSetup, header: RunHeader) {
    const { root, expectations, outputs = new Outputs(root) } = setup;
    this.#tally = new Tally(expectations, { ...setup, ...checkoutAt(root) });
    this.#outputs = outputs;
    this.#header = header;
    this.#setup = setup;
    outputs.start(header);
  }

  /** Starts a part: the live run, or one of the stored runs that are merged. */
  open(header: RunHeader = this.#header, source: string = ''): void {
    this.#origin = originWithin(this.#header, header);
    this.#tally.open(header, source);
  }

  /** Judges a result without counting it. */
  peek(result: Result): Judged {
    return this.#tally.peek(result);
  }

  add(result: Result): Judged {
    const judged = this.#tally.add(result);
    if (this.#origin && !result.has(Result.ORIGIN)) result.set(Result.ORIGIN, this.#origin);
    this.#outputs.result(judged);
    return judged;
  }

  close(end: RunEnd): void {
    this.#tally.close(end);
  }

  /** The verdict on the closed parts, as things stand. Whoever must know whether the run is red asks this. */
  readonly report = (): Report => {
    const { root, live, args, keeping, isInStore, faults: own = [] } = this.#setup;
    const faults = [...own, ...this.#outputs.faults];
    if (this.#report?.faults.length === faults.length) return this.#report;
    const report = this.#tally.report({ whole: !live, faults });
    return (this.#report = {
      ...report,
      args,
      keeping,
      numberGroups: isInStore ? groupNumbersIn(root, report) : undefined,
    });
  };

  /** What has gone wrong in the streams so far. */
  async faults(): Promise<string[]> {
    await this.#outputs.settled();
    return this.#outputs.faults;
  }

  async isRed(): Promise<boolean> {
    await this.#outputs.settled();
    return this.report().reasons.length > 0;
  }

  /** Adds a reason for red that came to light after the tests. Streams that have ended are amended. */
  addProblem(problem: string): void {
    this.#tally.addProblem(problem);
    this.#report = undefined;
    this.#outputs.amend(this.report());
  }

  async finish(): Promise<Report> {
    await this.#outputs.end(this.report);
    return this.report();
  }
}

/** Judges stored runs as one. The verdicts that they were told to fail on count, unless `failOn` names others. */
export function judgeRuns(runs: readonly StoredRun[], setup: RunSetup): Promise<Report> {
  const header = mergeHeaders(runs.map((stored) => stored.header));
  const failOn = setup.failOn?.length ? setup.failOn : header.failOn;
  const run = new Run({ ...setup, failOn }, header);
  for (const stored of underStoredIds(runs, setup.expectations)) {
    run.open(stored.header, stored.source);
    run.close(stored.read((result) => void run.add(result)));
  }
  return run.finish().finally(() => setup.outputs?.close());
}
