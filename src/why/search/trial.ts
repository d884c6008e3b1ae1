/** What the search asks for and is told. Nothing in this folder runs a test, or knows how one is run. */
import type { Outcome } from '../../result/result.js';

/** Stands in a history for the uncommitted changes, as a child of `HEAD`. */
export const WORKING_TREE = 'working tree';

/** What a commit borrows from today's checkout: ignored data; untracked files too; or ignored code as well. */
export type Loan = 'data' | 'untracked' | 'built';

/** A commit, as it is checked out away from the user's own files. */
export interface Place {
  readonly commit: string;
  readonly loan: Loan;
}

/** One experiment. */
export interface Trial {
  /** Absent for the user's own checkout. */
  readonly place?: Place;
  readonly files: readonly string[];
  /** If given, no other test runs. */
  readonly tests?: readonly string[];
  /** Whether the files run one at a time, as they are listed. */
  readonly inOrder?: boolean;
}

export interface Failure {
  /** `PASS` where the runner tried again, and kept only the failure's text. */
  readonly outcome: Outcome;
  readonly cause: string;
  /** Two failures that share one of these are the same. */
  readonly marks: readonly string[];
  /** A looser mark, for a test whose failure reads differently each time. */
  readonly shape: string;
}

/** What one run showed of a test, a hook or a load. A pass has a failure if the runner had to try again. */
export type Sight =
  | { readonly state: 'pass'; readonly failure?: Failure }
  | { readonly state: 'fail'; readonly failure: Failure }
  | { readonly state: 'absent'; readonly failure?: undefined }
  | { readonly state: 'unfit'; readonly failure?: undefined; readonly reason: string };

export interface Observation {
  see(id: string): Sight;
  /** The tests of a file that were meant to run, in their order. */
  testsIn(file: string): readonly string[];
}

/** A search names each trial that it needs, and goes on once the evidence may have grown. */
export type Search<Found> = Generator<Trial, Found, void>;
