import { messages } from '../messages/catalogue.js';
import { type Annotations, Result } from './result.js';

/** The header of several runs taken as one: the annotations that they share, and the earliest start. */
export function mergeHeaders(headers: readonly RunHeader[]): RunHeader {
  const [first = { annotations: {} }, ...others] = headers;
  if (others.length === 0) return first;
  const shared = Object.entries(first.annotations).filter(([name, value]) =>
    others.every(({ annotations }) => annotations[name] === value),
  );
  const [start] = headers.flatMap(({ annotations }) => annotations[START_TIME] ?? []).sort();
  return {
    annotations: { ...Object.fromEntries(shared), ...(start && { [START_TIME]: start }) },
    outcomes: first.outcomes,
    strict: headers.some(({ strict }) => strict) || first.strict,
    against: headers.find(({ against }) => against)?.against,
    check: headers.find(({ check }) => check)?.check,
    failOn: headers.find(({ failOn }) => failOn) && [...new Set(headers.flatMap(({ failOn }) => failOn ?? []))],
  };
}

/** The `ORIGIN` annotation for the results of one of the merged runs, so that conditions still hold as they did. */
export function originWithin(merged: RunHeader, own: RunHeader): string | undefined {
  const lost = Object.entries(own.annotations).filter(
    ([name]) => !name.startsWith('qmtest.run.') && !Object.hasOwn(merged.annotations, name),
  );
  return lost.length > 0 ? JSON.stringify(Object.fromEntries(lost)) : undefined;
}

export function originOf({ annotations }: Result): Annotations | undefined {
  const origin = annotations[Result.ORIGIN];
  if (origin === undefined) return undefined;
  try {
    return Object.fromEntries(
      Object.entries(JSON.parse(origin) as object).map(([name, value]) => [name, String(value)]),
    );
  } catch {
    // Without these facts fewer conditions hold, which can only make the gate stricter.
    return undefined;
  }
}

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

/** How a run was started, so that `why` and the page can start it again. */
export interface Start {
  /** Whether the command was `qmexpect run` or the runner's own. */
  readonly by: 'qmexpect' | 'runner';
  /** The flags of `qmexpect run` that change how the tests run, such as `--recheck 2`, as they were typed. */
  readonly flags: readonly string[];
  readonly runnerArgs: readonly string[];
  /** The script of the root's package.json that called `qmexpect run`, as `test` does once it is gated. */
  readonly script?: string | undefined;
  /** Whether it ran a script as that stands: with no choice of tests, and no arguments for its runners. */
  readonly wholeScript?: boolean | undefined;
}

/** What `qmexpect check` compares a run with. The results of the base are the run's baseline. */
export interface Check {
  /** What the base is called, as in `main`, and its commit. */
  readonly revision: string;
  readonly commit: string;
  /** Why the base has no results. */
  readonly problem?: string | undefined;
  /** Whether `check` itself ran the base. */
  readonly sameCommand: boolean;
  readonly allowGrowth: boolean;
  readonly repeat?: number | undefined;
  /** The same command with `--allow-growth`. */
  readonly approval: string;
}

export function nameOfBase({ revision, commit }: Pick<Check, 'revision' | 'commit'>): string {
  return commit.startsWith(revision)
    ? commit.slice(0, 8)
    : messages.checkBaseName({ revision, commit: commit.slice(0, 8) });
}

/** What is known when a run starts. */
export interface RunHeader {
  readonly annotations: Annotations;
  readonly shard?: Shard;
  readonly start?: Start | undefined;
  /** The expectations that the run was told to use, relative to the root. Absent for the default. */
  readonly outcomes?: string;
  /** The verdicts that the run was told to fail on. */
  readonly failOn?: readonly string[];
  readonly strict?: boolean | undefined;
  /** The revision whose expectations these were not to exceed. */
  readonly against?: string | undefined;
  readonly check?: Check | undefined;
}

/** What a run left out on purpose. `coverage.ts` answers the questions about it. */
export interface Coverage {
  /** Tests were left out, so a skipped one is no news. */
  readonly filtered?: boolean;
  /** Test files were left out, by a filter or a list of changes. A shard alone does not set this. */
  readonly someFiles?: boolean;
  /** Projects were left out, so a file may also belong to one that has no result here. */
  readonly someProjects?: boolean;
  /** It was the runner's config that left those out, and not the command line. */
  readonly narrowedByConfig?: boolean | undefined;
  /** The runner was told that finding no tests is fine. */
  readonly mayBeEmpty?: boolean;
}

/** One of several runners in a run, such as a package's. */
export interface PartSummary extends Coverage {
  /** Its package, from the root, which itself is ''. */
  readonly folder: string;
  /** It was expected, and has no results in this run. */
  readonly notRun?: boolean;
  /** The package's own options. They hold for its tests, on top of the run's. */
  readonly failOn?: readonly string[] | undefined;
  readonly strict?: boolean | undefined;
}

/** How a run ended. */
export interface RunEnd extends Coverage {
  /** False if the run was cut short. */
  readonly complete: boolean;
  /** Reasons for red that belong to no result, and that no entry can excuse. */
  readonly problems: readonly string[];
  /** Present where a script may start several runners. The run's own coverage is then theirs taken together. */
  readonly parts?: readonly PartSummary[] | undefined;
  /** What the reader should know of the run, though it is no reason for red. */
  readonly notices?: readonly string[];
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

/** For people to read. Programs read `RunHeader.start`. */
export const COMMAND_LINE = 'qmtest.run.command_line';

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
/** Under `--script`, the script that started the runner. Its second start of a runner is `test-2`. */
export const STEP = 'qmexpect.step';
/** In a result's origin: its package has `strict` among its own options. */
export const STRICT_PACKAGE = 'qmexpect.strict';

/** The annotations of a run that a person gave it, and which entries can use as conditions. */
export function givenAnnotations(annotations: Annotations): [name: string, value: string][] {
  return Object.entries(annotations).filter(([name]) => !/^qm(?:test|expect)\./.test(name));
}

export function formatShard({ index, count }: Shard): string {
  return `${index}/${count}`;
}

/** How the run was started. A file from before that was recorded has only its command line, which this takes apart. */
export function startOf({ start, annotations }: RunHeader): Start {
  if (start) return start;
  const quoted = annotations[COMMAND_LINE]?.match(/(?:'[^']*'|\\'|\S)+/g) ?? [];
  const [command, ...words] = quoted.map((word) => word.replace(/'([^']*)'|\\(')/g, '$1$2'));
  if (command !== 'qmexpect') return { by: 'runner', flags: [], runnerArgs: words };
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const flags = words.slice(0, end).flatMap((word, index) => {
    if (!/^(?:-[jCT]|--(?:recheck|concurrency|load-context|targets))(?:=|$)/.test(word)) return [];
    return word.includes('=') ? word : [word, words[index + 1]!];
  });
  return { by: 'qmexpect', flags, runnerArgs: words.slice(end + 1) };
}

/** A run with all its results in memory. */
export interface RunInMemory extends Pick<StoredRun, 'source' | 'header'> {
  readonly results: readonly Result[];
  readonly end: RunEnd;
}

/** The run to be read as a stored one is. Judging may annotate a result, so each is handed over as a copy. */
export function runInMemory({ source, header, results, end }: RunInMemory): StoredRun {
  return {
    source,
    header,
    read(each) {
      for (const result of results) each(Result.fromJSON(result));
      return end;
    },
  };
}

export function inMemory(run: StoredRun): RunInMemory {
  const results: Result[] = [];
  const end = run.read((result) => void results.push(result));
  return { source: run.source, header: run.header, results, end };
}
