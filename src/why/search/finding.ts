import type { Failure, Borrowing, TrialOutcome } from './trial.js';

export interface Counts {
  readonly passed: number;
  readonly failed: number;
}

/** The commits that may still be the cause: those after `from`, up to and with `to`. */
export interface Range {
  readonly from: string;
  readonly to: string;
  /** How many they are, with a merge counted as one. */
  readonly count: number;
}

export interface Unknown {
  readonly kind: 'unknown';
  readonly why:
    | 'cannot-run'
    | 'needs-others'
    | 'no-polluter'
    | 'no-history'
    | 'not-in-copy'
    | 'not-at-head'
    | 'stepped-over'
    | 'too-flaky'
    | 'built'
    | 'shallow'
    | 'interrupted';
  readonly range?: Range;
  /** What stood in the way, and at which commit. */
  readonly obstacles?: readonly { readonly commit?: string; readonly outcome: TrialOutcome }[];
}

/** What the search of a history finds. `commit` may be the working tree. */
export type Dating =
  | {
      readonly kind: 'commit';
      readonly commit: string;
      readonly parent: string;
      readonly there: Counts;
      readonly before: Counts;
    }
  | { readonly kind: 'older'; readonly commit: string; readonly there: Counts; readonly otherwise?: Failure }
  | { readonly kind: 'new'; readonly commit: string; readonly tried: number; readonly count: number }
  | Unknown;

export type Finding =
  | ({ readonly kind: 'flaky'; readonly failure: Failure } & Counts)
  | {
      readonly kind: 'order';
      /** Tests, or files that need only load. */
      readonly polluters: readonly string[];
      readonly after: Counts;
      readonly alone: Counts;
    }
  | { readonly kind: 'passes'; readonly passed: number; readonly otherFiles: number }
  | (Dating & { readonly borrowing?: Borrowing });
