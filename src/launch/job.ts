import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Greeting } from '../gate/handoff.js';
import type { RunnerName } from '../gate/header.js';
import type { Annotations, ExitStatus } from '../result/result.js';
import type { Shard } from '../result/run.js';
import { selectionOf } from '../result/selection.js';

/** One start of a runner. It is plain data, since it travels to a launcher and to a target. */
export interface Job {
  readonly runner: RunnerName | 'auto';
  /** The runner's own arguments. */
  readonly args: readonly string[];
  /** `recheck` and `collect` leave out the project's reporters, its coverage and its shard. `collect` runs no test. */
  readonly purpose: 'run' | 'recheck' | 'collect';
  /** The labels of the files to load, if not all. */
  readonly files?: readonly string[] | undefined;
  /** The tests to run, if not all. */
  readonly tests?: readonly string[] | undefined;
  readonly provisional?: boolean;
  readonly target?: string;
  readonly shard?: Shard | undefined;
  readonly concurrency?: number | undefined;
  readonly seed?: number | undefined;
  readonly context: Annotations;
  readonly annotations: Annotations;
  /** The path of the expectations, where a flag or a variable names them. */
  readonly outcomes?: string | undefined;
}

/** What a job tells of itself. `exit` always comes, and comes last. */
export type JobEvent =
  | { readonly greeting: Greeting }
  | { readonly line: string }
  | { readonly files: readonly string[] }
  | { readonly exit: ExitStatus };

/** Where the runner's own output goes: to our streams, all to standard error, or to a function. */
export type Output = 'inherit' | 'stderr' | ((text: string) => void);

/** Starts a job, here or on a target. */
export type Launch = (job: Job, output: Output) => AsyncIterable<JobEvent>;

/** A name pattern under which every test is collected and none runs. */
export const MATCH_NOTHING = '(?!)';

export const FILES_NAME = 'files.json';

/** A launcher's side of a job. */
export interface Launching {
  readonly job: Omit<Job, 'context'>;
  /** Resolves and loads from the installed runner. */
  readonly require: NodeJS.Require;
  /** Keeps the test files that the job asks for, and tells the command of them all. May be called for each project. */
  narrow<File>(files: readonly File[], idOf: (file: File) => string): File[];
}

/** Reads the job that this process was started for, and makes its arguments look like those of the runner's own command. */
export function takeJob(bin: string, command: readonly string[] = []): Launching {
  const [node, , path = '', manifest = ''] = process.argv;
  const job = JSON.parse(readFileSync(path, 'utf8')) as Launching['job'];
  const selection = selectionOf(job.files ?? ['']);
  const seen = new Set<string>();
  process.argv = [node!, join(dirname(manifest), bin), ...command, ...job.args];
  return {
    job,
    require: createRequire(manifest),
    narrow(files, idOf) {
      for (const file of files) seen.add(idOf(file));
      writeFileSync(join(dirname(path), FILES_NAME), JSON.stringify([...seen]));
      return files.filter((file) => selection.has(idOf(file)));
    },
  };
}
