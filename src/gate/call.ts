/** Which tests the call left out, as opposed to the runner's config. Only the first is on purpose, for `strict`. */
import { type RunnerName, RUNNERS } from '../runners/registry.js';
import { runnerOfCommand } from './versions.js';

/** The arguments that are for the runner itself. What follows `--` is for the tests, or is a file's name. */
export function runnerArguments(): string[] {
  const args = process.argv.slice(2);
  return args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
}

/** An editor or a script that starts a runner through its API has no command line, so it may have chosen anything. */
function hasFlag(flag: RegExp): boolean {
  return !runnerOfCommand(process.argv[1]) || runnerArguments().some((arg) => flag.test(arg));
}

export function filtersByName(): boolean {
  return hasFlag(/^(?:-t|--test-?name-?pattern|--watch)/i);
}

export function choosesTests(runner: RunnerName): boolean {
  return filtersByName() || hasFlag(RUNNERS[runner].choosing);
}
