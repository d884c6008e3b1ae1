import { keepSnapshots, type SnapshotState, spareSnapshots } from '../../../src/run/gate/keep-snapshots.js';
import { belongsTo } from '../snapshots.js';
import type { Task } from './tasks.js';

export interface MatchingState extends SnapshotState {
  match(request: { readonly testId: string }): unknown;
}

/**
 * Under `--update`, has the listed tests of one file only compare their snapshots. Relies on the
 * private fields of @vitest/snapshot's port/state.ts.
 */
export class SnapshotKeeper {
  readonly #state: SnapshotState;
  readonly #kept: ReadonlyMap<Task, string>;
  readonly #running = new Set<Task>();

  constructor(state: MatchingState, kept: ReadonlyMap<Task, string>) {
    this.#state = state;
    this.#kept = kept;
    const ids = new Set(Array.from(kept.keys(), ({ id }) => id));
    let asking: string | undefined;
    // A custom matcher reads the mode itself, and does not say for which of the running tests.
    keepSnapshots(state, () => (asking === undefined ? this.#running.size > 0 : ids.has(asking)));
    const match = state.match.bind(state);
    state.match = (request) => {
      asking = request.testId;
      try {
        return match(request);
      } finally {
        asking = undefined;
      }
    };
  }

  testStarted(test: Task): void {
    if (this.#kept.has(test)) this.#running.add(test);
  }

  /** A test that failed may have stopped short of some snapshots, which Vitest would remove as obsolete. */
  testEnded(test: Task): void {
    if (!this.#running.delete(test) || test.result?.state !== 'fail') return;
    spareSnapshots(this.#state, (key) => belongsTo(key, this.#kept.get(test)!));
  }

  /** A test that skips itself has no end of its own. */
  forgetSkipped(): void {
    for (const test of this.#running) if (test.mode === 'skip') this.#running.delete(test);
  }
}
