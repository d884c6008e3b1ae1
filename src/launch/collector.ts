import type { Item } from '../database/database.js';
import { itemOf } from '../database/results-database.js';
import { RunnerDatabase } from '../database/runner-database.js';
import type { Greeting } from '../gate/handoff.js';
import { messages } from '../messages/catalogue.js';
import type { RunHeader } from '../result/run.js';
import { selectionOf } from '../result/selection.js';
import { Attempt } from './attempt.js';
import { exitCodeOf } from './children.js';
import type { Job, Launch } from './job.js';

/** The runner could not say which tests there are. That is a red run, not a wrong call. */
export class CollectionError extends Error {
  readonly exitCode: number;

  constructor(attempt: Attempt) {
    super((!attempt.header && attempt.end.problems[0]) || messages.collectionFailed({ ending: attempt.ending }));
    this.exitCode = exitCodeOf(attempt.exit) || 1;
  }
}

/** Asks the runner which tests there are. It always learns the names of all test files, and loads only those needed. */
export class Collector {
  readonly #launch: Launch;
  readonly #job: Job;
  readonly #items: Item[] = [];
  readonly #loaded = new Set<string>();
  #files: readonly string[] | undefined;
  greeting: Greeting | undefined;
  header: RunHeader | undefined;

  constructor(launch: Launch, job: Job) {
    this.#launch = launch;
    this.#job = job;
  }

  /** A database that knows the tests in these files and folders, and those of earlier calls. */
  async load(labels: readonly string[]): Promise<RunnerDatabase> {
    const wanted = selectionOf(labels);
    const files = this.#files?.filter((file) => wanted.has(file) && !this.#loaded.has(file));
    if (files?.length !== 0) await this.#collect(files ?? labels);
    for (const file of this.#files!) if (wanted.has(file)) this.#loaded.add(file);
    return new RunnerDatabase(this.#files!, this.#items);
  }

  async #collect(files: readonly string[]): Promise<void> {
    let output = '';
    const job: Job = { ...this.#job, purpose: 'collect', seed: undefined, provisional: false, files };
    const attempt = new Attempt(this.#launch(job, (text) => (output += text)));
    await attempt.follow((result) => this.#items.push(itemOf(result)));
    if (!attempt.end.complete) {
      process.stderr.write(output);
      throw new CollectionError(attempt);
    }
    this.#files = attempt.notes.files;
    this.greeting = attempt.greeting;
    this.header = attempt.header;
  }
}
