import type { Circus } from '@jest/types';
import { keepSnapshots, type SnapshotState, spareSnapshots } from '../../../src/run/gate/keep-snapshots.js';

/** What `expect.getState()` returns inside the tests. */
export interface MatcherState {
  readonly snapshotState?: SnapshotState & { readonly unmatched: number };
  /** What snapshot matchers record instead of throwing. Jest gives it to the next test that ends. */
  readonly suppressedErrors?: readonly unknown[];
  readonly currentConcurrentTestName?: () => string | undefined;
}

/**
 * One file's snapshots: whose failures Jest has counted, and which must not be updated. Relies on the private fields of
 * jest-snapshot's State.ts.
 */
export class FileSnapshots {
  readonly #matchers: MatcherState;
  readonly #kept = new Map<Circus.TestEntry, string>();
  readonly #running = new Set<Circus.TestEntry>();
  #claimed = 0;

  constructor(matchers: MatcherState) {
    this.#matchers = matchers;
  }

  /** Under `--updateSnapshot`, has the test only compare its snapshots. */
  keep(test: Circus.TestEntry, name: string): void {
    const state = this.#matchers.snapshotState;
    if (state && this.#kept.set(test, name).size === 1) keepSnapshots(state, () => this.#isKept());
  }

  #isKept(): boolean {
    const name = this.#matchers.currentConcurrentTestName?.();
    return name === undefined ? this.#running.size > 0 : [...this.#kept.values()].includes(name);
  }

  testStarted(test: Circus.TestEntry): void {
    if (this.#kept.has(test)) this.#running.add(test);
  }

  testEnded(test: Circus.TestEntry): void {
    this.#running.delete(test);
  }

  /** By how much the count of failed snapshots has moved since the last call. Any matcher may raise it. */
  claim(): number {
    const before = this.#claimed;
    this.#claimed = this.#matchers.snapshotState?.unmatched ?? 0;
    return this.#claimed - before;
  }

  /** Jest 29 takes a snapshot with a hint for obsolete, even if its test stopped short of it or did not run. */
  spare(name: string): void {
    const state = this.#matchers.snapshotState;
    if (state) spareSnapshots(state, (key) => key.startsWith(`${name}: `));
  }
}
