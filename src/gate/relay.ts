/** A runner's results on their way to `qmexpect run`, which counts and reports them. */
import { join } from 'node:path';
import { type Facts, factsOf } from '../expectations/conditions.js';
import { utcDay } from '../expectations/entry.js';
import { footerLine, headerLine, resultLine } from '../formats/jsonl.js';
import { FileSink } from '../output/sinks.js';
import type { Result } from '../result/result.js';
import type { RunEnd } from '../result/run.js';
import { judgeAgainst } from '../verdict/judge-against.js';
import type { Judged } from '../verdict/judge.js';
import { type Handoff, JOB_FILES, type RunnerInfo, sendRunnerInfo } from './handoff.js';
import type { Opening, Recorder } from './recorder.js';

export class Relay implements Recorder {
  readonly #opening: Opening;
  readonly #facts: Facts;
  readonly #rules = { today: utcDay() };
  /** Nothing once the results have ended, or a write has failed. The command takes results without an end as cut short. */
  #sink: FileSink | undefined;

  constructor(handoff: Handoff, runnerInfo: RunnerInfo, opening: Opening) {
    this.#opening = opening;
    this.#facts = factsOf(opening.header.annotations);
    try {
      sendRunnerInfo(handoff, runnerInfo);
      this.#sink = new FileSink(join(handoff.folder, JOB_FILES.events), true);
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
