import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import type { AllOptions } from '../../project/options.js';
import { warn } from '../../report/sinks.js';

/**
 * The launcher leaves the request in a global, since the gate may come from our other build. An environment variable
 * would also reach the processes that tests start.
 */
const REQUEST = Symbol.for('qmexpect.request');
const HOOK = Symbol.for('qmexpect.hook');
const shared = globalThis as { [REQUEST]?: { request?: CommandRequest }; [HOOK]?: string | undefined };

/** Holds the hook of `qmexpect run --script` as JSON, in the processes of that script. */
export const HOOK_VARIABLE = '__QMEXPECT_SCRIPT';

/** Holds the context as JSON, for `qmexpect/context` to read in the tests. */
export const CONTEXT_VARIABLE = '__QMEXPECT_CONTEXT';

/**
 * What `qmexpect run` asks of the gate inside the runner that it starts. The gate then only excuses and
 * records; the command prints, writes the streams, and gives the verdict.
 */
export interface CommandRequest {
  /** The job's folder. */
  readonly folder: string;
  /** The arguments with which qmexpect would run everything again, up to the last that is for the runner. */
  readonly command?: readonly string[] | undefined;
  /** The package manager for which commands are worded. */
  readonly manager?: string | undefined;
  /** What the command's flags and variables say. They are stronger than the config. */
  readonly options?: Partial<AllOptions> | undefined;
  /** The labels of the files to load, if not all. */
  readonly files?: readonly string[] | undefined;
  /** Run exactly these tests. */
  readonly tests?: readonly string[] | undefined;
  /** For a runner whose files no launcher chooses: it loads them all, and only the tests in these labels count. */
  readonly labels?: readonly string[] | undefined;
  /** The labels of the tests that are to run even if they have a SKIP entry. */
  readonly unskip?: readonly string[] | undefined;
  /** Show regressions to the runner as skipped too, so that its exit code tells only of its other reasons. */
  readonly excuseAll?: boolean | undefined;
  /** The name that `target=` conditions are checked against, if not `local`. */
  readonly target?: string | undefined;
  /** The root of a run of several packages. The lists from there down hold. */
  readonly top?: string | undefined;
}

/** What only the runner's config knows. */
export interface RunnerInfo {
  readonly root: string;
  readonly isOnTarget: boolean;
  /** The options that the config gives the reporter. */
  readonly options: unknown;
  /** Whether the runner prints a report of its own. */
  readonly runnerPrintsReport: boolean;
  /** Whether the runner writes data to standard output. */
  readonly stdoutTaken: boolean;
}

/** What a job's folder holds. All that the runner's process has to say goes to `events`, a line each. */
export const JOB_FILES = { job: 'job.json', events: 'events.jsonl', marks: 'marks.txt' } as const;

/** The start of each line among the events that is not one of a results file. */
export const EVENT = '{"event":';

export function eventLine(event: object): string {
  return JSON.stringify({ event });
}

export function tellCommand({ folder }: CommandRequest, event: object): void {
  appendFileSync(join(folder, JOB_FILES.events), `${eventLine(event)}\n`);
}

export function leaveRequest(request: CommandRequest): void {
  shared[REQUEST] = { request };
}

/** Whether `qmexpect run` has started this process. */
export function isStartedByCommand(): boolean {
  return shared[REQUEST] !== undefined;
}

/** The options in a request that no gate has taken yet. */
export function requestedOptions(): CommandRequest['options'] {
  return shared[REQUEST]?.request?.options;
}

/** Gives the request to the first gate that asks. */
export function takeRequest(): CommandRequest | undefined {
  // A runner that a test has started inherits the context of the run around it.
  if (!isStartedByCommand()) delete process.env[CONTEXT_VARIABLE];
  const request = shared[REQUEST]?.request;
  delete shared[REQUEST]?.request;
  return request;
}

export function sendRunnerInfo(request: CommandRequest, runnerInfo: RunnerInfo): void {
  const { messages: overrides } = (runnerInfo.options ?? {}) as { messages?: object };
  if (Object.values(overrides ?? {}).some((override) => typeof override === 'function'))
    warn(messages.functionsStayBehind());
  tellCommand(request, { runnerInfo });
}

/** The hook of the script that has started this process, if one has. It is remembered, since a run takes it out of sight. */
export function hookAround(): string | undefined {
  return (shared[HOOK] ??= process.env[HOOK_VARIABLE]);
}
