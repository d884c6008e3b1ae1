import type * as Fs from 'node:fs';
import { childId, namesakeCounter } from '../../../src/result/id.js';
import { markLine } from '../../../src/run/gate/marks.js';
import { type Plan, treatmentFor } from '../../../src/run/gate/plan.js';
import type { Provided } from '../trace.js';
import { attemptStarted, bodyEnded, suiteEnded, suiteStarting, testEnded } from './blame.js';
import type { MatchingState, SnapshotKeeper } from './snapshots.js';
import { type Expect, type Task, traceOf } from './tasks.js';

/** Skips the tests that the plan rules out. Returns those whose snapshots must stay, each with its full name. */
export function follow(plan: Plan, file: Task): Map<Task, string> {
  const treatment = treatmentFor(plan);
  const unique = namesakeCounter();
  const kept = new Map<Task, string>();
  const visit = (task: Task, id: string, titles: readonly string[]): void => {
    const { tasks } = task;
    for (const child of tasks ?? []) visit(child, childId(id, child.name), [...titles, child.name]);
    const own = tasks ? undefined : treatment(unique(id));
    if (own === 'keep snapshots') kept.set(task, titles.join(' > '));
    // A suite or file with nothing left to run is skipped too, so that its hooks are.
    const idle = tasks ? tasks.length > 0 && tasks.every(({ mode }) => mode !== 'run') : own === 'skip';
    if (idle && task.mode === 'run' && !task.result) task.mode = 'skip';
  };
  visit(file, plan.file, []);
  return kept;
}

/** A browser has none, and neither has Node before 20.16. */
const fs = (globalThis.process as NodeJS.Process | undefined)?.getBuiltinModule?.('node:fs') as typeof Fs | undefined;
// Taken now, before a test can mock them.
const { closeSync, openSync, unlinkSync, writeSync } = fs ?? ({} as Partial<typeof Fs>);
const pid = fs && process.pid;

/** Marks the running tests in a file of this worker's. Vitest tells of them too late, if one kills the worker. */
class Marker {
  #file: { readonly path: string; readonly descriptor: number } | undefined;

  /** `name` is that of a test file, unique in the run. */
  open(folder: unknown, name: string): void {
    this.close();
    if (!openSync || typeof folder !== 'string') return;
    const path = `${folder}/${pid} ${name}`;
    try {
      this.#file = { path, descriptor: openSync(path, 'w') };
    } catch {
      // A worker on another machine cannot reach the folder. A crash is then only explained less well.
    }
  }

  mark(test: string, running: boolean): void {
    try {
      if (this.#file) writeSync!(this.#file.descriptor, markLine(test, running));
    } catch {
      // As above: no verdict rests on the marks.
    }
  }

  close(): void {
    const file = this.#file;
    this.#file = undefined;
    try {
      if (file) closeSync!(file.descriptor);
      if (file) unlinkSync!(file.path);
    } catch {
      // The folder is removed when the run ends.
    }
  }
}

/**
 * Concurrent tests share the count of the global `expect`, so theirs is known only if they use their own. Relies on
 * `onBeforeTryTask` in Vitest's src/runtime/runners/test.ts, which starts each attempt at zero.
 */
function assertionsOf({ context, concurrent }: Task): number | undefined {
  const own = context?._local ? context.expect.getState().assertionCalls : 0;
  if (concurrent) return own || undefined;
  const global = (globalThis as Record<symbol, Expect | undefined>)[Symbol.for('expect-global')];
  return global && own + global.getState().assertionCalls;
}

/** Vitest's runner in the worker, which may be the project's own. */
export interface Runner {
  readonly snapshotClient: { getSnapshotState(path: string): MatchingState };
  injectValue(key: string): unknown;
}

/** What it takes to follow a plan. */
export interface Planned {
  readonly follow: typeof follow;
  readonly SnapshotKeeper: typeof SnapshotKeeper;
}

type Hook = (...args: unknown[]) => unknown;

const OBSERVED = Symbol.for('qmexpect.observed');

/** Listens to the runner's hooks, ahead of what it does in them itself. */
export function observe(runner: Runner, planned?: Planned): void {
  if (OBSERVED in runner) return;
  Object.defineProperty(runner, OBSERVED, { value: true });
  const hooks = runner as unknown as Record<string, Hook | undefined>;
  const kept = new WeakMap<Task, ReadonlyMap<Task, string>>();
  const keepers = new WeakMap<Task, SnapshotKeeper>();
  const marker = new Marker();
  let fault: string | undefined;

  const before = <Args extends unknown[]>(name: string, listener: (...args: Args) => void): void => {
    const own = hooks[name];
    hooks[name] = (...args) => {
      try {
        listener(...(args as Args));
      } catch (error) {
        // Thrown from here, it would pass for a failure of the test.
        fault ??= String((error as Error | undefined)?.stack ?? error);
      }
      return own?.apply(runner, args);
    };
  };

  before('onCollected', (files: Task[]) => {
    const { plans, marks } = runner.injectValue('qmexpect') as Provided;
    for (const file of files) {
      file.qmexpectObserved = true;
      marker.open(marks, file.id);
      const plan = plans[file.filepath!];
      const own = plan && planned!.follow(plan, file);
      if (own?.size) kept.set(file, own);
    }
  });
  before('onBeforeRunSuite', suiteStarting);
  before('onBeforeTryTask', (test: Task, { retry }: { retry: number }) => {
    marker.mark(test.id, true);
    attemptStarted(test, retry);
    const { file } = test;
    if (kept.has(file) && !keepers.has(file))
      keepers.set(
        file,
        new planned!.SnapshotKeeper(runner.snapshotClient.getSnapshotState(file.filepath!), kept.get(file)!),
      );
    keepers.get(file)?.forgetSkipped();
    keepers.get(file)?.testStarted(test);
  });
  before('onTaskFinished', bodyEnded);
  before('onAfterRunTask', (test: Task) => {
    if (fault && test.result) traceOf(test.result).fault = fault;
    if (test.result) traceOf(test.result).assertions = assertionsOf(test);
    marker.mark(test.id, false);
    testEnded(test);
    keepers.get(test.file)?.testEnded(test);
  });
  before('onAfterRunSuite', (suite: Task) => {
    if (suite === suite.file) marker.close();
    suiteEnded(suite);
    keepers.get(suite)?.forgetSkipped();
  });
}
