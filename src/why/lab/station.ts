import type { Job } from '../../launch/job.js';
import { type Host, packageHost } from '../../launch/process/host.js';
import type { RunningJob } from '../../launch/process/running-job.js';
import { messages } from '../../messages/catalogue.js';
import type { Result } from '../../result/result.js';
import type { Trial } from '../search/trial.js';
import type { Ran } from './observe.js';
import { OutputTail } from './output-tail.js';

export interface Run extends Ran {
  readonly running: RunningJob;
  readonly output: string;
}

/** One checkout in which trials run. Its script, if there is one, runs once and waits at its runner for them all. */
export class Station {
  readonly #root: string;
  readonly #top: string;
  readonly #job: Job;
  readonly #scriptOutput = new OutputTail();
  #host: Host | undefined;

  constructor(root: string, top: string, job: Job) {
    this.#root = root;
    this.#top = top;
    this.#job = job;
  }

  async run({ files, tests, inOrder }: Trial, timeLimit?: number): Promise<Run> {
    this.#host ??= await packageHost(this.#root, this.#job.folder ?? '', this.#job.script, this.#scriptOutput.add);
    const own = new OutputTail();
    const results: Result[] = [];
    const started = Date.now();
    const running = this.#host.start({ ...this.#job, files, tests, inOrder, timeLimit }, own.add);
    await running.follow((result) => results.push(result));

    const { end, ending } = running;
    const output = own.text ? own : this.#scriptOutput;
    const trouble =
      timeLimit !== undefined && Date.now() - started >= timeLimit
        ? messages.whyTimedOut({ seconds: Math.round(timeLimit / 1000) })
        : `${end.problems[0] ?? messages.whyCutShort({ ending })} ${output.gist()}`.trim();
    return { results, trouble: end.complete ? undefined : trouble, top: this.#top, running, output: output.text };
  }

  async close(): Promise<void> {
    // What a script does once its tests have passed is for a real run alone.
    await this.#host?.finish(1);
    this.#host = undefined;
  }
}
