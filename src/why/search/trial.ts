/** What the search asks for and is told. Nothing in this folder runs a test, or knows how one is run. */
import type { Outcome } from '../../result/result.js';

/** The commits to search and the parents of each, with no commit after one of its parents. */
export type Graph = ReadonlyMap<string, readonly string[]>;

/** From `base` to `tip`, by first parents wherever those lead to `base`. */
export function mainLine(graph: Graph, base: string, tip: string): string[] {
  const descendants = new Set([base]);
  for (const [commit, parents] of [...graph].reverse())
    if (parents.some((parent) => descendants.has(parent))) descendants.add(commit);
  const line = [tip];
  while (line.at(-1) !== base) line.push(graph.get(line.at(-1)!)!.find((parent) => descendants.has(parent))!);
  return line.reverse();
}

/** The branch that ends in `tip`, from where it left the history of `other`. */
export function sideLine(graph: Graph, tip: string, other: string): string[] {
  const shared = new Set([other]);
  for (const [commit, parents] of graph) if (shared.has(commit)) for (const parent of parents) shared.add(parent);
  const line: string[] = [];
  for (let commit: string | undefined = tip; commit; commit = shared.has(commit) ? undefined : graph.get(commit)?.[0])
    line.push(commit);
  return line.reverse();
}

/** The uncommitted changes, taken as a commit on top of `HEAD`. A `line` is a path through the commits, the oldest first. */
export const WORKING_TREE = 'working tree';

/** What a commit borrows from today's checkout: ignored data; untracked files too; or ignored code as well. */
export type Borrowing = 'data' | 'untracked' | 'built';

/** A commit, as it is checked out away from the user's own files. */
export interface Place {
  readonly commit: string;
  readonly borrowing: Borrowing;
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
export type TrialOutcome =
  | { readonly state: 'pass'; readonly failure?: Failure }
  | { readonly state: 'fail'; readonly failure: Failure }
  | { readonly state: 'absent'; readonly failure?: undefined }
  | { readonly state: 'unfit'; readonly failure?: undefined; readonly reason: string };

export interface Observation {
  see(id: string): TrialOutcome;
  /** The tests of a file that were meant to run, in their order. */
  testsIn(file: string): readonly string[];
}

/** A search names each trial that it needs, and goes on once the evidence may have grown. */
export type Search<Found> = Generator<Trial, Found, void>;
