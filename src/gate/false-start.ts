import { existsSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { footerLine, headerLine } from '../formats/jsonl.js';
import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import { findRoot } from '../project/root.js';
import { START_TIME } from '../result/run.js';
import { resultsPath } from '../store/last-run.js';
import { isExitWatched, watchExit } from './exit-watch.js';
import { isHandedOff } from './handoff.js';
import { unsupported } from './versions.js';

/**
 * For a config to call as it loads. A runner can fail before it starts any reporter, as Jest does when global
 * setup throws, and the results of the run before must then not pass for the last.
 */
export function watchForFalseStart(): void {
  const inRunner = /[\\/](?:vitest|jest)(?:\.m?js)?$/.test(process.argv[1] ?? '');
  if (!inRunner || isExitWatched() || isHandedOff()) return;
  const header = { annotations: { [START_TIME]: new Date().toISOString() } };
  watchExit((code) => {
    const version = unsupported(process.argv[1]);
    if (version) warn(version.message);
    const problems = [version?.older ? version.message : messages.problemFalseStart()];
    const path = resultsPath(findRoot(process.cwd()));
    if ((code === 0 && !version?.older) || !existsSync(dirname(path))) return;
    try {
      writeFileSync(path, headerLine(header) + footerLine({ complete: false, problems, loaded: [] }));
    } catch {
      // The runner is red and has said why, and a file that cannot be replaced is not read as the last run.
    }
  });
}
