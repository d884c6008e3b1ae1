import { EventEmitter } from 'node:events';
import { utcDay } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { explain, InputError } from '../messages/error.js';
import { type NamedRuns, startedSince } from '../project/latest-results.js';
import { readStore } from '../project/read-store.js';
import { openStoredRuns, optionsFor } from '../project/stored-runs.js';
import { WatchedFiles } from '../project/watched-files.js';
import { recordedAttachments } from '../report/html/attachments.js';
import { type History, readHistory } from '../report/html/history.js';
import { inMemory, type RunInMemory } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { Tally } from '../verdict/tally.js';
import type { Progress, Pulse, Snapshot } from './protocol.js';
import { canRerun, commandFor, labelsFor, Rerun } from './rerun.js';
import { judgeView, NO_RUNS, type SessionSetup, type View } from './view.js';

/** A write seldom comes alone. */
const SETTLING_MS = 100;
/** No file changes at midnight or when a run is killed, and some mounted folders report no change at all. */
const QUIET_MS = 2000;

interface ServedView extends View {
  readonly version: number;
  /** The snapshot as JSON, which is costly to build for a large run. */
  readonly json: string;
  readonly attachments: ReadonlySet<string>;
}

/** What the page shows, kept in step with the disk. A run that it starts is seen there like any other. Emits `pulse`. */
export class Session extends EventEmitter {
  readonly setup: SessionSetup;
  readonly #files: WatchedFiles;
  readonly #stamps: { results?: string; others?: string } = {};
  #runs = NO_RUNS;
  /** The named files, once the page has run tests over them. */
  #named: NamedRuns | undefined;
  /** The run that is being written. */
  #going: Omit<Progress, 'total' | 'stoppable'> | undefined;
  #history: (History & { stamp: string }) | undefined;
  /** Why the results, or the other files, cannot be read now. */
  readonly #errors: { results?: string; others?: string } = {};
  /** The last run that the page has started. `total` is how many results are likely to come, until it has ended. */
  #own: { rerun: Rerun; total: number | undefined } | undefined;
  /** Why that run proves nothing, where no file says so. */
  #failure: string | undefined;
  #queue: Promise<void> = Promise.resolve();
  #soon: NodeJS.Timeout | undefined;
  #regularly: NodeJS.Timeout | undefined;
  view!: ServedView;

  private constructor(setup: SessionSetup) {
    super();
    this.setup = setup;
    this.#files = new WatchedFiles(setup.root, setup.files, () => this.#refreshSoon());
  }

  /** Throws if the files cannot be read now. Later on, that is something to show. */
  static async open(setup: SessionSetup): Promise<Session> {
    const session = new Session(setup);
    try {
      await session.#files.ready;
      await session.#catchUp();
    } catch (error) {
      await session.close();
      throw error;
    }
    session.#regularly = setInterval(() => session.#refreshSoon(), QUIET_MS);
    return session;
  }

  get pulse(): Pulse {
    const total = this.#own?.total;
    const counted = this.#going ?? (total === undefined ? undefined : { done: 0, unexpected: 0, latest: '' });
    return {
      version: this.view.version,
      error: this.#errors.others ?? this.#errors.results,
      progress: counted && { ...counted, total: total ?? this.#countOf([]), stoppable: total !== undefined },
      output: this.#own?.rerun.output ?? '',
    };
  }

  #countOf(labels: readonly string[]): number {
    const chosen = labels.length > 0 ? labelSelection(labels) : undefined;
    const known = this.#runs.latest.flatMap(({ results }) => results);
    const count = known.filter(({ id, outcome }) => (chosen?.has(id) ?? true) && outcome !== 'UNTESTED').length;
    if (chosen && chosen.unused().length > 0) throw new InputError(messages.guiBadRequest());
    return count;
  }

  #progressOf(parts: readonly RunInMemory[]): Omit<Progress, 'total' | 'stoppable'> {
    const tally = new Tally(this.view?.expectations ?? new EntrySet([]));
    const verdicts = parts.flatMap(({ header, results }) => {
      tally.open(header);
      return results.filter(({ outcome }) => outcome !== 'UNTESTED').map((result) => tally.peek(result));
    });
    const unexpected = verdicts.filter(({ verdict }) => verdict !== 'expected').length;
    return { done: verdicts.length, unexpected, latest: verdicts.at(-1)?.result.id ?? '' };
  }

  /** Named files stand until the page runs tests. The runs in view stand while the next is written. */
  async #readRuns(): Promise<void> {
    const { root, files, options } = this.setup;
    const named =
      files.length > 0 && !this.#named && (await openStoredRuns(root, files, options.annotations)).map(inMemory);
    this.#errors.results = undefined;
    const read = named
      ? { last: named, latest: named }
      : await readStore(root, options.annotations, this.#named).catch((error: unknown) => {
          // The way out is another run, which the page can start.
          this.#errors.results = explain(error);
          return this.#runs;
        });
    this.#going = 'going' in read ? this.#progressOf(read.going) : undefined;
    if ('going' in read) return;
    this.#runs = read;
    this.#failure = this.#stamps.others = undefined;
  }

  async #catchUp(): Promise<void> {
    const { root, flags } = this.setup;
    const results = this.#files.stamp('results');
    if (results !== this.#stamps.results || this.#going) await this.#readRuns();
    this.#stamps.results = results;

    const options = optionsFor(root, this.#runs.last, flags);
    this.#files.add([options.outcomes, options.baseline]);
    const others = utcDay() + this.#files.stamp('others');
    if (others === this.#stamps.others) return;
    const view = await judgeView(root, options, this.#runs, (entries) => {
      if (this.#history?.stamp !== others)
        this.#history = { stamp: others, ...readHistory(root, entries, options.outcomes) };
      return this.#history;
    });
    this.#stamps.others = others;
    this.#serve(view);
  }

  #serve(view: View): void {
    const version = (this.view?.version ?? 0) + 1;
    const failure = this.#failure ? [{ kind: 'problem', message: this.#failure }] : [];
    const data = { ...view.data, reasons: [...failure, ...(view.last.length > 0 ? view.data.reasons : [])] };
    const snapshot: Snapshot = {
      version,
      ...(view.last.length > 0 || this.#failure ? { data } : { data: undefined, beforeRun: data }),
      editable: view.expectations.kind === 'entries',
      runnable: canRerun(view.latest),
    };
    this.view = { ...view, version, json: JSON.stringify(snapshot), attachments: recordedAttachments(data.rows) };
  }

  /** Looks at the disk, after any look that is under way. */
  refresh(): Promise<void> {
    return (this.#queue = this.#queue.then(async () => {
      const before = JSON.stringify(this.pulse);
      this.#errors.others = await this.#catchUp().then(() => undefined, explain);
      if (JSON.stringify(this.pulse) !== before) this.emit('pulse');
    }));
  }

  #refreshSoon(): void {
    if (this.#soon || !this.#regularly) return;
    // A large run that is still being written must not keep the server busy all the time.
    const delay = SETTLING_MS + (this.#going?.done ?? 0) / 50;
    this.#soon = setTimeout(() => ((this.#soon = undefined), void this.refresh()), delay);
  }

  /** Starts tests of the runs in view or, without ids, all. */
  async run(ids: readonly string[] = []): Promise<void> {
    const labels = labelsFor(ids);
    const command = await commandFor(this.setup, this.view, labels);
    if (this.#own?.total !== undefined) throw new InputError(messages.guiAlreadyRunning());
    const [total, since] = [this.#countOf(labels), new Date().toISOString()];
    if (this.setup.files.length > 0) this.#named ??= { runs: this.#runs.last, since };
    const rerun = new Rerun(this.setup.root, command, () => this.emit('pulse'));
    const own = (this.#own = { rerun, total: total as number | undefined });
    this.emit('pulse');
    void rerun.done.then(async (failure) => {
      await this.refresh();
      const isExplained = startedSince(this.#runs.last, since) && this.view.data.reasons.length > 0;
      if (failure && (rerun.wasStopped || !isExplained)) {
        this.#failure = failure;
        this.#serve(this.view);
      }
      own.total = undefined;
      this.emit('pulse');
    });
  }

  stop(): void {
    if (this.#own?.total !== undefined) this.#own.rerun.stop();
  }

  async close(): Promise<void> {
    clearInterval(this.#regularly);
    clearTimeout(this.#soon);
    this.stop();
    await Promise.all([this.#files.close(), this.#own?.rerun.done]);
  }
}
