import { EventEmitter } from 'node:events';
import { utcDay } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { explain, InputError } from '../messages/error.js';
import { type MergedRuns, NO_RUNS, withLayer } from '../project/merged-runs.js';
import type { AllOptions } from '../project/options.js';
import type { Rules } from '../project/rules.js';
import { openStoredRuns } from '../project/stored-runs.js';
import { recordedAttachments } from '../report/html/attachments.js';
import { inMemory, type RunInMemory, START_TIME } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { Tally } from '../verdict/tally.js';
import { PageJudge, stampOf } from './judging.js';
import { isGoing, lastRunIn, runWithout } from './last-run.js';
import type { Progress, Pulse, Snapshot } from './protocol.js';
import { argumentsFor, canRerun, labelsFor, Rerun } from './rerun.js';

const POLL_MS = 400;

export interface SessionSetup {
  readonly root: string;
  readonly flags: Partial<AllOptions>;
  readonly options: AllOptions;
  /** The results files. Without any, the session follows the last run. */
  readonly files: readonly string[];
  readonly runnerArgs: readonly string[];
}

/** The runs in view as they were last judged. */
export interface View extends Rules {
  readonly version: number;
  readonly merged: MergedRuns;
  /** The snapshot as JSON, which is costly to build for a large run. */
  readonly json: string;
  readonly attachments: ReadonlySet<string>;
}

const startTimes = (parts: readonly RunInMemory[]): string =>
  parts.map(({ header }) => header.annotations[START_TIME]).join();

/** What the page shows, kept in step with the disk. A run that it starts is seen there like any other. Emits `pulse`. */
export class Session extends EventEmitter {
  readonly #setup: SessionSetup;
  readonly #judge: PageJudge;
  #merged = NO_RUNS;
  /** The last run as it was last read, and whether it was still being written. */
  #last: { stamp: string; parts: readonly RunInMemory[]; going: boolean } | undefined;
  #stamps = { named: '', expectations: '' };
  #error: string | undefined;
  /** The last run that the page has started. `total` is how many results are likely to come, until it has ended. */
  #own: { rerun: Rerun; total: number | undefined } | undefined;
  #queue: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #progress: Omit<Progress, 'total' | 'stoppable'> | undefined;
  view!: View;

  private constructor(setup: SessionSetup) {
    super();
    this.setMaxListeners(0);
    this.#setup = setup;
    this.#judge = new PageJudge(setup.root, setup.flags);
  }

  /** Throws if the files cannot be read now. Later on, that is something to show. */
  static async open(setup: SessionSetup): Promise<Session> {
    const session = new Session(setup);
    await session.#catchUp();
    session.#poll(POLL_MS);
    return session;
  }

  get root(): string {
    return this.#setup.root;
  }

  get pulse(): Pulse {
    const total = this.#own?.total;
    const counted = this.#progress ?? (total === undefined ? undefined : { done: 0, unexpected: 0, latest: '' });
    return {
      version: this.view.version,
      error: this.#error,
      progress: counted && { ...counted, total: total ?? this.#countOf([]), stoppable: total !== undefined },
      output: this.#own?.rerun.output ?? '',
    };
  }

  #countOf(labels: readonly string[]): number {
    const chosen = labels.length > 0 ? labelSelection(labels) : undefined;
    const known = this.#merged.parts.flatMap(({ results }) => results);
    const count = known.filter(({ id, outcome }) => (chosen?.has(id) ?? true) && outcome !== 'UNTESTED').length;
    if (chosen && chosen.unused().length > 0) throw new InputError(messages.guiBadRequest());
    return count;
  }

  #show(merged: MergedRuns): void {
    this.#merged = merged;
    this.#stamps.expectations = '';
  }

  #lay(layer: readonly RunInMemory[]): void {
    const named = this.#setup.files.length > 0;
    const wasStopped = this.#own?.total !== undefined && this.#own.rerun.wasStopped;
    this.#show(
      withLayer(this.#merged, layer, { named, wasStopped, conditionNames: this.view?.expectations.conditionNames }),
    );
  }

  #progressOf(parts: readonly RunInMemory[]): Omit<Progress, 'total' | 'stoppable'> {
    const tally = new Tally(this.view.expectations);
    const verdicts = parts.flatMap(({ header, results }) => {
      tally.open(header);
      return results.filter(({ outcome }) => outcome !== 'UNTESTED').map((result) => tally.peek(result));
    });
    const unexpected = verdicts.filter(({ verdict }) => verdict !== 'expected').length;
    return { done: verdicts.length, unexpected, latest: verdicts.at(-1)?.result.id ?? '' };
  }

  /** Named files stand until the page runs tests. From then on it follows the last run, which may be one of them. */
  async #readResults(): Promise<void> {
    const { root, files, options } = this.#setup;
    if (files.length > 0 && !this.#own) {
      const stamp = stampOf(files);
      if (stamp !== this.#stamps.named)
        this.#show({ parts: (await openStoredRuns(root, files, options.annotations)).map(inMemory) });
      this.#stamps.named = stamp;
      return;
    }
    const { stamp, read } = await lastRunIn(root, options.annotations);
    if (stamp === this.#last?.stamp && !this.#last.going) return;
    const parts = stamp === this.#last?.stamp ? this.#last.parts : await read();
    const going = isGoing(root, parts);
    this.#last = { stamp, parts, going };
    if (!going && parts.length > 0) this.#lay(parts);
  }

  async #catchUp(): Promise<void> {
    await this.#readResults();
    await this.#judgeAgain();
    this.#progress = this.#last?.going ? this.#progressOf(this.#last.parts) : undefined;
  }

  async #judgeAgain(): Promise<void> {
    const stamp = utcDay() + stampOf(this.#judge.watchedFor(this.#merged));
    if (stamp === this.#stamps.expectations) return;
    const merged = this.#merged;
    const { rules, data } = await this.#judge.judge(merged);
    this.#stamps.expectations = stamp;
    const version = (this.view?.version ?? 0) + 1;
    const snapshot: Snapshot = {
      version,
      ...(merged.parts.length > 0 ? { data } : { data: undefined, beforeRun: data }),
      editable: rules.expectations.kind === 'entries',
      runnable: canRerun(merged),
    };
    const attachments = recordedAttachments(data.rows);
    this.view = { ...rules, version, merged, json: JSON.stringify(snapshot), attachments };
  }

  /** Looks at the disk, after any look that is under way. `first` changes the runs in view. */
  refresh(first: () => void = () => {}): Promise<void> {
    return (this.#queue = this.#queue.then(async () => {
      const before = JSON.stringify(this.pulse);
      try {
        first();
        await this.#catchUp();
        this.#error = undefined;
      } catch (error) {
        this.#error = explain(error);
      }
      if (JSON.stringify(this.pulse) !== before) this.emit('pulse');
    }));
  }

  #poll(delay: number): void {
    this.#timer = setTimeout(() => {
      const started = performance.now();
      // A large run that is still being written must not keep the server busy all the time.
      void this.refresh().then(() => this.#timer && this.#poll(POLL_MS + 2 * (performance.now() - started)));
    }, delay);
  }

  /** Starts tests of the runs in view or, without ids, all. */
  async run(ids: readonly string[] = []): Promise<void> {
    const { stamp, read } = await lastRunIn(this.root, {});
    const before = await read().catch(() => []);
    if (this.#own?.total !== undefined) throw new InputError(messages.guiAlreadyRunning());
    const labels = labelsFor(ids);
    const total = this.#countOf(labels);
    const rerun = new Rerun(this.root, argumentsFor(this.#setup, this.view, labels), () => this.emit('pulse'));
    const own = (this.#own = { rerun, total: total as number | undefined });
    this.#last ??= { stamp, parts: before, going: false };
    this.emit('pulse');
    void rerun.done.then(async (failure) => {
      const merged = this.#merged;
      await this.refresh();
      // A run that is refused only marks the results before it.
      if (startTimes(this.#last?.parts ?? []) === startTimes(before))
        await this.refresh(() => ((this.#merged = merged), this.#lay([runWithout(failure)])));
      own.total = undefined;
      this.emit('pulse');
    });
  }

  stop(): void {
    if (this.#own?.total !== undefined) this.#own.rerun.stop();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.stop();
    await this.#own?.rerun.done;
  }
}
