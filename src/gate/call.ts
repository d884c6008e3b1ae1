/** Which tests the call left out, as opposed to the runner's config. Only the first is on purpose, for `strict`. */
import { type RunnerName, RUNNERS } from '../runners/registry.js';
import { runnerOfCommand } from './versions.js';

/** An editor or a script that starts a runner through its API has no command line, and all that it chooses is its call. */
function hasFlag(flag: RegExp): boolean {
  return !runnerOfCommand(process.argv[1]) || process.argv.slice(2).some((arg) => flag.test(arg));
}

export function filtersByName(): boolean {
  return hasFlag(/^(?:-t|--test-?name-?pattern|--watch)/i);
}

export function choosesTests(runner: RunnerName): boolean {
  return filtersByName() || hasFlag(RUNNERS[runner].choosing);
}
