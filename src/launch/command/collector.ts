import type { Item } from '../../database/database.js';
import { itemOf } from '../../database/results-database.js';
import { RunnerDatabase } from '../../database/runner-database.js';
import type { RunnerInfo } from '../../gate/handoff.js';
import { messages } from '../../messages/catalogue.js';
import type { RunHeader } from '../../result/run.js';
import { selectionOf } from '../../result/selection.js';
import type { Host, Job } from '../job.js';
import { Attempt } from '../process/attempt.js';
import { exitCodeOf } from '../process/children.js';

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
  readonly #hosts: readonly Host[];
  /** The test files of each host that has been asked. */
  readonly filesOf = new Map<Host, ReadonlySet<string>>();
  readonly #job: Job;
  readonly #items: Item[] = [];
  readonly #loaded = new Set<string>();
  #files: readonly string[] | undefined;
  runnerInfo: RunnerInfo | undefined;
  header: RunHeader | undefined;

  constructor(hosts: readonly Host[], job: Job) {
    this.#hosts = hosts;
    this.#job = job;
  }

  /** A database that knows the tests in these files and folders, and those of earlier calls. */
  async load(labels: readonly string[]): Promise<RunnerDatabase> {
    const wanted = selectionOf(labels);
    const files = this.#files?.filter((file) => wanted.has(file) && !this.#loaded.has(file));
    for (const host of this.#hosts) {
      const own = files?.filter((file) => this.filesOf.get(host)!.has(file));
      if (own?.length !== 0) await this.#collect(host, own ?? labels);
    }
    this.#files = [...new Set([...this.filesOf.values()].flatMap((own) => [...own]))];
    for (const file of this.#files) if (wanted.has(file)) this.#loaded.add(file);
    return new RunnerDatabase(this.#files, this.#items);
  }

  async #collect(host: Host, files: readonly string[]): Promise<void> {
    let output = '';
    const job: Job = { ...this.#job, purpose: 'collect', seed: undefined, excuseAll: false, files };
    const attempt = new Attempt(host.start(job, (text) => (output += text)));
    await attempt.follow((result) => this.#items.push(itemOf(result)));
    if (!attempt.end.complete) {
      process.stderr.write(output);
      throw new CollectionError(attempt);
    }
    this.filesOf.set(host, new Set(attempt.notes.files));
    this.runnerInfo = attempt.runnerInfo;
    this.header = attempt.header;
  }
}
