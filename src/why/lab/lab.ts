import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../launch/job.js';
import { interruption } from '../../launch/process/children.js';
import { messages } from '../../messages/catalogue.js';
import { errorCode, errorMessage, isInputError } from '../../messages/error.js';
import { parseId } from '../../result/id.js';
import { isWithin } from '../../result/paths.js';
import type { Repository } from '../git/repository.js';
import { keyOf } from '../search/evidence.js';
import type { Observation, Place, Trial } from '../search/trial.js';
import { Worktree } from '../worktree/worktree.js';
import { moved, moveEnvironment } from './environment.js';
import { NO_FILE, observe, unfit } from './observe.js';
import { type Run, Station } from './station.js';

/** An old commit may hang. It gets this many times as long as the slowest run in the worktree, or else the least. */
const PATIENCE = 10;
const LEAST_LIMIT_MS = 30_000;

/** The commit that is checked out. It has a station, or the reason for none, once a trial has needed one. */
interface Visit {
  readonly key: string;
  readonly restore: () => void;
  station?: Station | string;
}

/** Runs the trials: today's in the user's checkout, and those of a commit in a worktree. */
export class Lab {
  readonly #root: string;
  readonly #job: Job;
  readonly #repository: Repository | undefined;
  readonly #say: (activity: string) => void;
  readonly #home: Station;
  /** What the ids are relative to, which the runner's config has the last word on. */
  #idRoot: string;
  #worktree: Worktree | undefined;
  #visit: Visit | undefined;
  #slowest = 0;
  /** How often a runner has been started. */
  runs = 0;

  constructor(root: string, job: Job, repository: Repository | undefined, say: (activity: string) => void) {
    this.#root = this.#idRoot = root;
    this.#job = job;
    this.#repository = repository;
    this.#say = say;
    this.#home = new Station(root, repository?.top ?? root, job);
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
    const station = (this.#visit.station ??=
      (await worktree.equip(place, (file) => this.#say(messages.whyInstalling({ file })))) ??
      new Station(there(this.#root), worktree.top, job));
    const started = Date.now();
    const limit = this.#slowest > 0 ? Math.max(LEAST_LIMIT_MS, PATIENCE * this.#slowest) : undefined;
    if (typeof station === 'string') return unfit(station);
    const run = await station.run(trial, limit);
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
    if (typeof visit?.station === 'object') await visit.station.close();
  }

  async close(): Promise<void> {
    try {
      await Promise.all([this.#home.close(), this.#leave()]);
    } finally {
      this.#worktree?.remove();
    }
  }
}
