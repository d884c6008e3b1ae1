import type { Provided } from '../trace.js';
import { attemptStarted, bodyEnded, suiteEnded, suiteStarting, testEnded } from './blame.js';
import type { follow } from './follow.js';
import { Marker } from './marks.js';
import type { MatchingState, SnapshotKeeper } from './snapshots.js';
import { type Task, traceOf } from './tasks.js';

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
