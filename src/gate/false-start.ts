/** A run that ends before its gate is open is red, and the results of the run before must not pass for the last. */
import { resolve } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import type { UserOptions } from '../project/options.js';
import { findRoot } from '../project/root.js';
import { recordNoRun, resultsPath } from '../store/last-run.js';
import { isExitWatched, raiseExitCode, watchExit } from './exit-watch.js';
import { isHandedOff } from './handoff.js';
import { runnerOfCommand, unsupported } from './versions.js';

let due = false;

/** For the process's exit. `problem` is the reason, if there is a better one than the exit itself. */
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
  if (!runnerOfCommand(process.argv[1]) || isExitWatched() || isHandedOff()) return;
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
