import { resolve } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import type { UserOptions } from '../project/options.js';
import { findRoot } from '../project/root.js';
import { recordNoRun, resultsPath } from '../store/last-run.js';
import { isExitWatched, watchExit } from './exit-watch.js';
import { isHandedOff } from './handoff.js';
import { runnerOfCommand, unsupported } from './versions.js';

/**
 * For a config to call as it loads. A runner can fail before it starts any reporter, as Jest does when global
 * setup throws, and the results of the run before must then not pass for the last.
 */
export function watchForFalseStart({ output = '', outcomes = '', baseline = '' }: UserOptions): void {
  if (!runnerOfCommand(process.argv[1]) || isExitWatched() || isHandedOff()) return;
  watchExit((code) => {
    const version = unsupported(process.argv[1]);
    if (version) warn(version.message);
    if (code === 0 && !version?.older) return;
    const root = findRoot(process.cwd());
    const [own, ...inputs] = [process.env.QMEXPECT_OUTPUT ?? output, outcomes, baseline].map((path) =>
      resolve(root, path),
    );
    recordNoRun(
      [resultsPath(root), own!].filter((path) => !inputs.includes(path)),
      version?.older ? version.message : messages.problemFalseStart(),
    );
  });
}
