import type { Annotations, ExitStatus } from '../result/result.js';
import type { Shard } from '../result/run.js';
import type { RunnerName } from '../runners/registry.js';
import type { CommandRequest, RunnerInfo } from './gate/command-request.js';

/** What a runner decides for itself, and would decide otherwise the next time. */
export interface Replay {
  readonly seed: number;
  /** Whether the runner runs the files in its own process. */
  readonly inBand?: boolean | undefined;
  /** The files as they started, each under a key that only the launcher reads. */
  readonly order: readonly string[];
}

/** How a run went, as far as a second try must know. A file is named by its id without the project. */
export interface Schedule extends Replay {
  /** By file, how many had started when it ended. A later one cannot have touched it. */
  readonly reach: Readonly<Record<string, number>>;
  /** The files whose tests wrote snapshots. */
  readonly snapshotted: readonly string[];
}

/** One start of a runner. It is plain data, since it travels to a launcher and to a target. */
export interface Job extends Pick<
  CommandRequest,
  'options' | 'command' | 'manager' | 'files' | 'tests' | 'unskip' | 'excuseAll' | 'target' | 'top'
> {
  readonly runner: RunnerName | 'auto';
  /** The package script that starts the runner, if we are not to start it ourselves. */
  readonly script?: string | undefined;
  /** The package in which to start it, from the root. */
  readonly folder?: string | undefined;
  /** The runner's own arguments. They follow those of the script. */
  readonly args: readonly string[];
  /**
   * Only `run` has the project's reporters, writes its coverage and may replace a snapshot. `collect` runs no test,
   * and covers every shard. `experiment` finds its files whatever the shard, the changes and the cache say, and
   * writes neither a snapshot nor the runner's memory of times and failures.
   */
  readonly purpose: 'run' | 'recheck' | 'collect' | 'experiment';
  /** Run the files one at a time, in the order of `files`, which are then ids. */
  readonly inOrder?: boolean | undefined;
  readonly replay?: Replay | undefined;
  readonly shard?: Shard | undefined;
  readonly concurrency?: number | undefined;
  /** Shuffle the tests with this seed. */
  readonly seed?: number | undefined;
  /** The seed for whatever the project shuffles of its own accord. */
  readonly ownSeed?: number | undefined;
  /** Milliseconds after which the runner and its workers are killed. Only for a job whose output goes to a function. */
  readonly timeLimit?: number | undefined;
  /** Whether every result is needed, so that no task runner may skip a package, for its cache or as not affected. */
  readonly uncached?: boolean | undefined;
  /** Whether the runner's default reporter may leave out what our report says. */
  readonly quiet?: boolean | undefined;
  readonly context: Annotations;
}

/** A runner that is installed. */
export interface Runner {
  readonly name: RunnerName;
  /** The path of its command. */
  readonly bin: string;
}

/** How a runner's own command would have been started. */
export interface RunnerCommand {
  readonly runner: Runner;
  readonly node: string;
  readonly execArgv: readonly string[];
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

/** What a launcher knows, and the gate does not. */
export interface Notes {
  /** The ids of the project's test files, before any was left out. */
  readonly files: readonly string[];
  /** Of a target's shard, which may always be empty: whether the project may be. */
  readonly mayBeEmpty?: boolean;
  /** Kept only where the job has `excuseAll`. */
  readonly schedule?: Schedule | undefined;
}

/** What a job tells of itself, between the lines of its results. `exit` always comes, and comes last. */
export interface JobEvent {
  readonly runnerInfo?: RunnerInfo;
  readonly notes?: Partial<Notes>;
  /** A reason for red that the gate cannot know. */
  readonly problem?: string;
  readonly exit?: ExitStatus;
}

/** How a script ended, and what was wrong with it apart from its runner. */
export interface ScriptEnd {
  readonly exit: ExitStatus;
  readonly problems: readonly string[];
}

/** Where the runner's own output goes: to our streams, all to standard error, or to a function. */
export type Output = 'inherit' | 'stderr' | ((text: string) => void);

/** Starts a job, and hands over the lines that its runner writes as they arrive. */
export type StartJob = (job: Job, output: Output) => AsyncIterable<readonly string[]>;
