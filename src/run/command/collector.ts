import { messages } from '../../messages/catalogue.js';
import { io } from '../../messages/io.js';
import type { Item } from '../../project/database/database.js';
import { itemOf, RunnerDatabase } from '../../project/database/databases.js';
import { labelSelection } from '../../result/selection.js';
import type { Job } from '../job.js';
import { exitCodeOf } from '../process/children.js';
import type { Host } from '../process/host.js';
import type { RunningJob } from '../process/running-job.js';

/** The runner could not say which tests there are. That is a red run, not a wrong call. */
export class CollectionError extends Error {
  readonly exitCode: number;

  constructor({ header, end, ending, exit }: RunningJob) {
    super((!header && end.problems[0]) || messages.collectionFailed({ ending }));
    this.exitCode = exitCodeOf(exit) || 1;
  }
}

/** Asks a runner which tests there are. It always learns the names of all test files, and loads only those needed. */
export class Collector {
  readonly #host: Host;
  readonly #job: Job;
  readonly #items: Item[] = [];
  readonly #loaded = new Set<string>();
  /** The last job that it has asked with. */
  answer: RunningJob | undefined;

  constructor(host: Host, job: Job) {
    this.#host = host;
    this.#job = job;
  }

  /** Loads the tests in these files and folders, unless an earlier call has. */
  async load(labels: readonly string[]): Promise<RunningJob> {
    const wanted = labelSelection(labels);
    const files = this.answer?.notes.files.filter((file) => wanted.has(file) && !this.#loaded.has(file));
    if (files?.length === 0) return this.answer!;
    let output = '';
    const job: Job = { ...this.#job, purpose: 'collect', seed: undefined, excuseAll: false, files: files ?? labels };
    const running = this.#host.start(job, (text) => (output += text));
    await running.follow((result) => this.#items.push(itemOf(result)));
    if (!running.end.complete) {
      io.stderr.write(output);
      throw new CollectionError(running);
    }
    for (const file of running.notes.files) if (wanted.has(file)) this.#loaded.add(file);
    return (this.answer = running);
  }

  /** What these collectors have learnt between them. */
  static database(collectors: readonly Collector[], more: readonly Item[] = []): RunnerDatabase {
    const files = new Set(collectors.flatMap(({ answer }) => answer?.notes.files ?? []));
    return new RunnerDatabase([...files], [...collectors.flatMap((each) => each.#items), ...more]);
  }
}
