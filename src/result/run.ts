import type { Annotations, Result } from './result.js';

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

/** What is known when a run starts. */
export interface RunHeader {
  readonly annotations: Annotations;
  readonly shard?: Shard;
  /** The expectations that the run was told to use, relative to the root. Absent for the default. */
  readonly outcomes?: string;
  /** The verdicts that the run was told to fail on. */
  readonly failOn?: readonly string[];
  readonly strict?: boolean | undefined;
  /** The revision whose expectations these were not to exceed. */
  readonly against?: string | undefined;
}

/** How a run ended. */
export interface RunEnd {
  /** False if the run was cut short. */
  readonly complete: boolean;
  /** Reasons for red that belong to no result, and that no entry can excuse. */
  readonly problems: readonly string[];
  /** Tests were left out on purpose, so a skipped one is no news. */
  readonly filtered?: boolean;
  /** Test files were left out on purpose, by a filter or a list of changes. A shard alone does not set this. */
  readonly someFiles?: boolean;
  /** Projects were left out on purpose, so a file may also belong to one that has no result here. */
  readonly someProjects?: boolean;
  /** It was the runner's config that left those out, and not the call. */
  readonly narrowedByConfig?: boolean | undefined;
  /** What the reader should know of the run, though it is no reason for red. */
  readonly notices?: readonly string[];
  /** The runner was told that finding no tests is fine. */
  readonly mayBeEmpty?: boolean;
  /**
   * Ids of the files that loaded cleanly and have a result for every test in them. Absent where the
   * format cannot tell, and then no entry's test is provably gone.
   */
  readonly loaded?: readonly string[];
  /** Ids of suites that were skipped whole, and so may hold tests that were never collected. */
  readonly skipped?: readonly string[];
  readonly annotations?: Annotations;
  /** How to get a better run than this one, which a red report says before anything about its results. */
  readonly next?: { readonly why: string; readonly command: string } | undefined;
}

/** A run in a file, of any format. */
export interface StoredRun {
  /** The file's name, for messages. */
  readonly source: string;
  readonly header: RunHeader;
  /** Hands over each result in turn, without holding them all. May be called again. */
  read(each: (result: Result) => void): RunEnd;
}

export const START_TIME = 'qmtest.run.start_time';
export const END_TIME = 'qmtest.run.end_time';

/** Where a run is from. Each is absent where it is not known. */
export const COMMIT = 'qmexpect.commit';
/** Present if tracked files differed from that commit. */
export const DIRTY = 'qmexpect.dirty';
/** The folder that the run's ids are relative to, from the top of the repository or workspace. */
export const ROOT = 'qmexpect.root';
/** The folder in which the run was made, from the root, where that is another. */
export const PACKAGE = 'qmexpect.package';

/** The script that `--script` named. */
export const SCRIPT = 'qmexpect.script';
/** The script of the root's package.json that started the runner without the help of `qmexpect run`. */
export const CALLING_SCRIPT = 'qmtest.run.package_script';
/** The same under `--script`, with a number after it from that script's second start of a runner on. */
export const STEP = 'qmexpect.step';

/** The annotations of a run that a person gave it, and which entries can use as conditions. */
export function givenAnnotations(annotations: Annotations): [name: string, value: string][] {
  return Object.entries(annotations).filter(([name]) => !/^qm(?:test|expect)\./.test(name));
}

export function formatShard({ index, count }: Shard): string {
  return `${index}/${count}`;
}
