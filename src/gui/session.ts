import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { utcDay } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { explain, InputError } from '../messages/error.js';
import type { AllOptions } from '../project/options.js';
import { START_TIME } from '../result/run.js';
import { selectionOf } from '../result/selection.js';
import { existsIn } from '../store/on-disk.js';
import { lastRunPaths } from '../store/package-runs.js';
import { openStoredRuns } from '../store/stored-runs.js';
import { recordedAttachments } from '../streams/html/attachments.js';
import { type Judging, PageJudge, stampOf } from './judging.js';
import { type HeldRun, holdRun, type Layer, type MergedRuns, NO_RUNS, withLayer } from './merged-runs.js';
import type { Pulse, Snapshot } from './protocol.js';
import { canRerun, flagsFor, labelsFor } from './rerun-args.js';
import { Rerun } from './rerun.js';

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
export interface View extends Judging {
  readonly version: number;
  readonly merged: MergedRuns;
  /** The snapshot as JSON, which is costly to build for a large run. */
  readonly json: string;
  readonly attachments: ReadonlySet<string>;
}

/** Tells one run from another while its file grows. It is '' for a file that has not even a header yet. */
function identityOf(parts: readonly HeldRun[], otherwise: string): string {
  const starts = parts.map(({ header }) => header.annotations[START_TIME] ?? '').join('');
  return starts || (parts.some(({ header }) => Object.keys(header.annotations).length > 0) ? otherwise : '');
}

/** What the page shows, kept in step with the disk and with the tests that it runs. Emits `pulse`. */
export class Session extends EventEmitter {
  readonly #setup: SessionSetup;
  readonly #judge: PageJudge;
  /** The newest run is laid over `before` afresh each time that its file grows. */
  #newest = { identity: '', before: NO_RUNS, own: false };
  #merged = NO_RUNS;
  #watched: readonly string[] = [];
  #stamps = { results: '', expectations: '' };
  #error: string | undefined;
  #rerun: Rerun | undefined;
  #output = '';
  #queue: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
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
    const rerun = this.#rerun;
    return {
      version: this.view.version,
      error: this.#error,
      progress: rerun?.progress,
      output: rerun?.output ?? this.#output,
    };
  }

  async #resultsFiles(): Promise<readonly string[]> {
    const { root, files } = this.#setup;
    // A run may be replacing them this very moment.
    return files.length > 0 ? files : lastRunPaths(root).catch(() => []);
  }

  #lay(layer: Layer, identity: string): void {
    const replaces = identity === this.#newest.identity || this.#newest.identity === '';
    this.#newest = { identity, before: replaces ? this.#newest.before : this.#merged, own: layer.asked !== undefined };
    const [exists, conditionNames] = [existsIn(this.root), this.view?.expectations.conditionNames];
    this.#show(withLayer(this.#newest.before, layer, { exists, conditionNames, named: this.#setup.files.length > 0 }));
  }

  #show(merged: MergedRuns): void {
    this.#merged = merged;
    this.#watched = this.#judge.watchedFor(merged);
    this.#stamps.expectations = '';
  }

  async #readResults(): Promise<void> {
    const { root, files, options } = this.#setup;
    const paths = await this.#resultsFiles();
    const stamp = stampOf(paths);
    if (stamp === this.#stamps.results) return;
    const parts = paths.length > 0 ? (await openStoredRuns(root, files, options.annotations)).map(holdRun) : [];
    this.#stamps.results = stamp;
    const identity = identityOf(parts, stamp);
    if (this.#newest.own && identity === this.#newest.identity) return;
    if (files.length > 0 || !this.view) {
      this.#newest = { identity: files.length > 0 ? stamp : identity, before: NO_RUNS, own: false };
      this.#show({ parts, doubts: [] });
    } else if (parts.length > 0) {
      this.#lay({ parts }, identity);
    }
  }

  async #catchUp(): Promise<void> {
    // The page's own run writes the last run's file too, and is laid down when it ends.
    if (!this.#rerun) await this.#readResults();
    const stamp = utcDay() + stampOf(this.#watched);
    if (stamp === this.#stamps.expectations) return;
    const merged = this.#merged;
    const { judging, data } = await this.#judge.judge(merged);
    this.#stamps.expectations = stamp;
    const version = (this.view?.version ?? 0) + 1;
    const snapshot: Snapshot = {
      version,
      data,
      editable: judging.expectations.kind === 'entries',
      runnable: canRerun(merged),
    };
    const attachments = recordedAttachments(data?.rows ?? []);
    this.view = { ...judging, version, merged, json: JSON.stringify(snapshot), attachments };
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
  run(ids: readonly string[] = []): void {
    if (this.#rerun) throw new InputError(messages.guiAlreadyRunning());
    const known = this.view.merged.parts.flatMap(({ results }) => results);
    const asked = labelsFor(ids);
    const chosen = selectionOf(asked.length > 0 ? asked : ['']);
    const total = known.filter(({ id, outcome }) => chosen.has(id) && outcome !== 'UNTESTED').length;
    if (asked.length > 0 && chosen.unused().length > 0) throw new InputError(messages.guiBadRequest());

    const args = [...flagsFor(this.view, this.#setup.options), ...asked, '--', ...this.#setup.runnerArgs];
    const rerun = new Rerun(this.root, args, this.view, total, () => this.emit('pulse'));
    this.#rerun = rerun;
    this.emit('pulse');
    void rerun.done.then(async (part) => {
      // A run that is refused marks the results before it, which are no news for that.
      if (!identityOf([part], '')) this.#stamps.results = stampOf(await this.#resultsFiles());
      await this.refresh(() => this.#lay({ parts: [part], asked }, identityOf([part], '') || randomUUID()));
      this.#output = rerun.output;
      this.#rerun = undefined;
      this.emit('pulse');
    });
  }

  stop(): void {
    this.#rerun?.stop();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.stop();
    await this.#rerun?.done;
  }
}
