/** A runner's results on their way to `qmexpect run`, which counts and reports them. */
import { join } from 'node:path';
import { type Facts, factsOf } from '../../expectations/conditions.js';
import { utcDay } from '../../expectations/entry.js';
import { footerLine, headerLine, resultLine } from '../../formats/jsonl.js';
import type { Rules } from '../../project/rules.js';
import { FileSink } from '../../report/sinks.js';
import type { Result } from '../../result/result.js';
import type { RunEnd, RunHeader } from '../../result/run.js';
import { judgeAgainst } from '../../verdict/judge-result.js';
import type { Judged } from '../../verdict/judge.js';
import { type CommandRequest, JOB_FILES, type RunnerInfo, sendRunnerInfo } from './command-request.js';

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
export interface RecorderSetup {
  readonly header: RunHeader;
  readonly rules: Rules;
  /** What has gone wrong in qmexpect itself. `fault` adds to it. */
  readonly faults: readonly string[];
  readonly fault: (error: unknown) => void;
}

export class CommandRecorder implements Recorder {
  readonly #opening: RecorderSetup;
  readonly #facts: Facts;
  readonly #rules = { today: utcDay() };
  /** Nothing once the results have ended, or a write has failed. The command takes results without an end as cut short. */
  #sink: FileSink | undefined;

  constructor(request: CommandRequest, runnerInfo: RunnerInfo, opening: RecorderSetup) {
    this.#opening = opening;
    this.#facts = factsOf(opening.header.annotations);
    try {
      sendRunnerInfo(request, runnerInfo);
      this.#sink = new FileSink(join(request.folder, JOB_FILES.events), true);
    } catch (error) {
      opening.fault(error);
    }
    this.#write(headerLine(opening.header), true);
  }

  #write(line: string, atOnce: boolean = false): void {
    try {
      this.#sink?.write(line);
      if (atOnce) this.#sink?.flush();
    } catch (error) {
      this.#close();
      this.#opening.fault(error);
    }
  }

  #close(): void {
    this.#sink?.close();
    this.#sink = undefined;
  }

  #end(end: RunEnd): void {
    this.#write(footerLine(end), true);
    this.#close();
  }

  peek(result: Result): Judged {
    return judgeAgainst(this.#opening.rules.expectations, result, this.#facts, this.#rules);
  }

  add(result: Result): Judged {
    const judged = this.peek(result);
    this.#write(resultLine(result));
    return judged;
  }

  async finish(end: RunEnd): Promise<boolean> {
    this.#end({ ...end, problems: [...end.problems, ...this.#opening.faults] });
    return false;
  }

  cutShort(problems: readonly string[]): void {
    this.#end({ complete: false, problems, loaded: [] });
  }
}
