import type { Result } from '../result/result.js';
import type { RunEnd, RunHeader } from '../result/run.js';
import type { Rules } from '../store/rules.js';
import type { Judged } from '../verdict/judge.js';

/** Where a gate's results go: into a verdict of its own, or on to the command that has started the runner. */
export interface Recorder {
  /** Judges a result without recording it. */
  peek(result: Result): Judged;
  add(result: Result): Judged;
  /** Ends the run, and says whether the runner must be made red. */
  finish(end: RunEnd): Promise<boolean>;
  /** For a process that exits before the run has ended. */
  cutShort(problems: readonly string[]): void;
  /** For a runner that exits red after a green verdict. */
  overrule?(reason: string): void;
}

/** What a gate knows as it opens its recorder. */
export interface Opening {
  readonly header: RunHeader;
  readonly rules: Rules;
  /** What has gone wrong in qmexpect itself. `fault` adds to it. */
  readonly faults: readonly string[];
  readonly fault: (error: unknown) => void;
}
