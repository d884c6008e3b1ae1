import type { Expectations } from '../expectations/expectations.js';
import { underStoredIds } from '../formats/former-ids.js';
import { mergeHeaders, originWithin } from '../result/merge.js';
import { Result } from '../result/result.js';
import type { RunEnd, RunHeader, StoredRun } from '../result/run.js';
import { existsIn } from '../store/on-disk.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { Tally } from '../verdict/tally.js';
import { Outputs } from './outputs.js';

export interface RunSetup {
  readonly root: string;
  readonly expectations: Expectations;
  readonly failOn?: readonly string[];
  readonly outputs?: Outputs;
  /** See `Report.args`. */
  readonly args?: readonly string[];
}

/** One run from start to end: judges each result, and hands it to the streams. It may be made of several parts. */
export class Run {
  readonly #tally: Tally;
  readonly #outputs: Outputs;
  readonly #header: RunHeader;
  readonly #args: RunSetup['args'];
  #origin: string | undefined;

  constructor({ root, expectations, failOn, args, outputs = new Outputs(root) }: RunSetup, header: RunHeader) {
    this.#tally = new Tally(expectations, { failOn, exists: existsIn(root) });
    this.#outputs = outputs;
    this.#header = header;
    this.#args = args;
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

  /** `whole` is false for a live shard, which cannot miss the others. `faults` make the run red. */
  finish({ whole = true, faults = [] }: { whole?: boolean; faults?: readonly string[] } = {}): Promise<Report> {
    return this.#outputs.end((more) => ({
      ...this.#tally.report({ whole, faults: [...faults, ...more] }),
      args: this.#args,
    }));
  }
}

/** Judges stored runs as one. The verdicts that they were told to fail on count, unless `failOn` names others. */
export function judgeRuns(runs: readonly StoredRun[], setup: RunSetup): Promise<Report> {
  const header = mergeHeaders(runs.map((stored) => stored.header));
  const run = new Run({ ...setup, failOn: setup.failOn?.length ? setup.failOn : header.failOn }, header);
  for (const stored of underStoredIds(runs, setup.expectations)) {
    run.open(stored.header, stored.source);
    run.close(stored.read((result) => void run.add(result)));
  }
  return run.finish();
}
