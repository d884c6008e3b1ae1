import type { Plan } from '../../src/run/gate/plan.js';
import { RUNNERS } from '../../src/runners/registry.js';

/** The built in-worker part, which is a setup file. */
export const SETUP_NAME: string = RUNNERS.vitest.worker;

/** What the reporter provides to a project's workers, as `qmexpect`. */
export interface Provided {
  /** By the file's path. */
  readonly plans: Readonly<Record<string, Plan>>;
  /** The URL of the module with the runner's class, which `vitest` itself exports only since 4.1. */
  readonly runners: string;
  /** The folder in which workers mark their running tests. */
  readonly marks: string;
}

/** What Vitest's results leave out. The in-worker part adds it to a result, as `qmexpectTrace`. */
export interface Trace {
  /** Of a test: what failed around its body, in the last attempt. */
  around?: string | undefined;
  /** Of a test: whether its body failed. */
  own?: boolean | undefined;
  /** Of a test: how many assertions its last attempt made. */
  assertions?: number | undefined;
  /** Of a test that was tried again: how many errors it had before its last attempt. */
  earlier?: number | undefined;
  /** Of a suite: how many errors it had each time that it was marked as failed. The last time only sums up. */
  marks?: number[];
  /** Of a suite: its tests that failed after they had passed. */
  late?: { readonly id: string; readonly message: string }[];
  /** What went wrong in the in-worker part itself. */
  fault?: string;
}
