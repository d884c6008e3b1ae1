import { resolve } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { warn } from '../../report/sinks.js';
import type { UserOptions } from '../../project/options.js';
import { findRoot } from '../../project/root.js';
import { recordNoRun, resultsPath } from '../../project/last-run.js';
import { isStartedByCommand } from './command-request.js';
import { runnerOfCommand, unsupported } from './runner-command.js';

type Listener = (code: number) => void;

/** Shared, since a config may load the ES module build where the runner loads the CommonJS one. */
const WATCH = Symbol.for('qmexpect.exit');
const shared = globalThis as { [WATCH]?: { listener: Listener | undefined } };

/** Calls `listener` when the process exits, with its exit code so far. It replaces the listener of an earlier run. */
export function watchExit(listener: Listener | undefined): void {
  if (!shared[WATCH]) {
    // First, since a listener of Vitest 3 ends the process before later ones are called.
    process.prependListener('exit', (code) => shared[WATCH]!.listener?.(code || Number(process.exitCode ?? 0)));
  }
  shared[WATCH] = { listener };
}

function isExitWatched(): boolean {
  return shared[WATCH] !== undefined;
}

/** The only way in which qmexpect touches a runner's exit code. */
export function raiseExitCode(): void {
  if (!process.exitCode) process.exitCode = 1;
}

/** Whether the runner is about to run tests, so that an exit without a verdict is a fault. */
let due = false;

/**
 * Called as the process exits before the gate has opened. Makes it red, and keeps the results of the run before from
 * passing for this one's. `problem` is the reason, if there is a better one than the exit itself.
 */
export function endFalseStart(root: string, options: UserOptions, code: number, problem?: string): void {
  const { output = '', outcomes = '', baseline = '' } = options;
  if (code === 0 && !problem) {
    raiseExitCode();
    warn(messages.verdictRed({ reason: (problem = messages.problemEarlyExit()) }));
  }
  const [own, ...inputs] = [process.env.QMEXPECT_OUTPUT ?? output, outcomes, baseline].map((path) =>
    resolve(root, path),
  );
  recordNoRun(
    [resultsPath(root), own!].filter((path) => !inputs.includes(path)),
    problem ?? messages.problemFalseStart(),
  );
}

/** For a config to call as it loads. A runner can end before it starts any reporter, as Jest does in global setup. */
export function watchForFalseStart(options: UserOptions): void {
  if (!runnerOfCommand(process.argv[1]) || isExitWatched() || isStartedByCommand()) return;
  watchExit((code) => {
    const version = unsupported(process.argv[1]);
    if (version) warn(version.message);
    if (code !== 0 || due || version?.older)
      endFalseStart(findRoot(process.cwd()), options, code, version?.older ? version.message : undefined);
  });
}

/** Says that the runner is about to run tests. Until then it may only be showing its config, and exit with 0. */
export function verdictIsDue(): void {
  due = true;
}
