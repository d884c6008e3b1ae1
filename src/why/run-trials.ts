import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, isInputError } from '../messages/error.js';
import { parseId } from '../result/id.js';
import { isWithin } from '../result/paths.js';
import type { Result } from '../result/result.js';
import type { Job } from '../run/job.js';
import { interruption } from '../run/process/children.js';
import { type Host, packageHost } from '../run/process/host.js';
import type { RunningJob } from '../run/process/running-job.js';
import { NO_FILE, observe, type Ran, unfit } from './observe.js';
import { OutputTail } from './output-tail.js';
import type { Repository } from './repository.js';
import { keyOf } from './search/evidence.js';
import type { Observation, Place, Trial } from './search/trial.js';
import { moved, moveEnvironment } from './worktree/environment.js';
import { Worktree } from './worktree/worktree.js';

export interface Run extends Ran {
  readonly running: RunningJob;
  readonly output: string;
}

/** One checkout in which trials run. Its script, if there is one, runs once and waits at its runner for them all. */
export class TrialCheckout {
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

/** An old commit may hang. It gets this many times as long as the slowest run in the worktree, or else the least. */
const PATIENCE = 10;
const LEAST_LIMIT_MS = 30_000;

/** The commit that is checked out. It has a checkout, or the reason for none, once a trial has needed one. */
interface CheckedOutCommit {
  readonly key: string;
  readonly restore: () => void;
  checkout?: TrialCheckout | string;
}

/** Runs the trials: today's in the user's checkout, and those of a commit in a worktree. */
export class TrialRunner {
  readonly #root: string;
  readonly #job: Job;
  readonly #repository: Repository | undefined;
  readonly #say: (activity: string) => void;
  readonly #home: TrialCheckout;
  /** What the ids are relative to, which the runner's config has the last word on. */
  #idRoot: string;
  #worktree: Worktree | undefined;
  #visit: CheckedOutCommit | undefined;
  #slowest = 0;
  /** How often a runner has been started. */
  runs = 0;

  constructor(root: string, job: Job, repository: Repository | undefined, say: (activity: string) => void) {
    this.#root = this.#idRoot = root;
    this.#job = job;
    this.#repository = repository;
    this.#say = say;
    this.#home = new TrialCheckout(root, repository?.top ?? root, job);
  }

  async runToday(trial: Trial): Promise<Run> {
    await this.#leave();
    this.runs++;
    const run = await this.#home.run(trial);
    this.#idRoot = run.running.top ?? run.running.runnerInfo?.root ?? this.#idRoot;
    return run;
  }

  /** Nothing, if we were interrupted: a run that was cut short by that shows nothing. */
  async observe(trial: Trial): Promise<Observation | undefined> {
    if (interruption()) return undefined;
    const observation = trial.place
      ? await this.#runAt(trial.place, trial).catch((error: unknown) => {
          if (!isInputError(error) && !errorCode(error)) throw error;
          return this.#leave().then(() => unfit(errorMessage(error)));
        })
      : observe(await this.runToday(trial));
    return interruption() ? undefined : observation;
  }

  async #runAt(place: Place, trial: Trial): Promise<Observation> {
    const { top } = this.#repository!;
    const worktree = (this.#worktree ??= new Worktree(this.#repository!, this.#root));
    const there = (folder: string): string => worktree.counterpart(realpathSync.native(folder));
    if (this.#visit?.key !== keyOf(trial)) {
      // Two scripts may want the same port.
      await Promise.all([this.#home.close(), this.#leave()]);
      worktree.checkOut(place);
      this.#visit = { key: keyOf(trial), restore: moveEnvironment(top, worktree.top) };
    }
    const paths = trial.files.map((file) => parseId(file).path);
    if (!paths.some((path) => this.#isBuilt(path) || existsSync(join(there(this.#idRoot), path)))) return NO_FILE;

    const job = { ...this.#job, args: this.#job.args.map((arg) => moved(arg, top, worktree.top)) };
    const checkout = (this.#visit.checkout ??=
      (await worktree.equip(place, (file) => this.#say(messages.whyInstalling({ file })))) ??
      new TrialCheckout(there(this.#root), worktree.top, job));
    const started = Date.now();
    const limit = this.#slowest > 0 ? Math.max(LEAST_LIMIT_MS, PATIENCE * this.#slowest) : undefined;
    if (typeof checkout === 'string') return unfit(checkout);
    const run = await checkout.run(trial, limit);
    this.runs++;
    if (run.running.end.complete) this.#slowest = Math.max(this.#slowest, Date.now() - started);
    return observe(run);
  }

  /** Whether a test file is one that the script may yet write. */
  #isBuilt(path: string): boolean {
    const { top, loose } = this.#repository!;
    const file = join(realpathSync.native(this.#idRoot), path);
    return Boolean(this.#job.script) && loose.built.some((built) => isWithin(join(top, built), file));
  }

  async #leave(): Promise<void> {
    const visit = this.#visit;
    this.#visit = undefined;
    visit?.restore();
    if (typeof visit?.checkout === 'object') await visit.checkout.close();
  }

  async close(): Promise<void> {
    try {
      await Promise.all([this.#home.close(), this.#leave()]);
    } finally {
      this.#worktree?.remove();
    }
  }
}
