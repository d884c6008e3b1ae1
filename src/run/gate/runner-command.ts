/** Which tests the call left out, as opposed to the runner's config. Only the first is on purpose, for `strict`. */
import { existsSync, realpathSync } from 'node:fs';
import { messages } from '../../messages/catalogue.js';
import { readManifest } from '../../project/root.js';
import { isTooOld, runnerAt, type RunnerName, RUNNERS } from '../../runners/registry.js';

export interface Unsupported {
  /** An older runner is known not to work. A newer one is tried, and what we do not know of it makes the run red. */
  readonly older: boolean;
  readonly message: string;
}

export function runnerOfCommand(bin: string = ''): RunnerName | undefined {
  return existsSync(bin) ? runnerAt(realpathSync(bin)) : undefined;
}

/** Says so, if `bin` is the command of a runner whose version we do not support. */
export function unsupported(bin: string = ''): Unsupported | undefined {
  const name = runnerOfCommand(bin);
  if (!name) return undefined;
  const { title, command, versions, package: wanted } = RUNNERS[name];
  const { version = '' } = readManifest(command.exec(realpathSync(bin))![1]!);
  const { oldest, newest } = versions;
  const sameMajor = oldest[0] === newest;
  const values = { runner: title, version, range: `${oldest.join('.')} to ${newest}${sameMajor ? '.x' : ''}` };
  if (parseInt(version, 10) > newest) return { older: false, message: messages.runnerTooNew(values) };
  if (!isTooOld(name, version)) return undefined;
  return { older: true, message: messages.runnerTooOld({ ...values, wanted: `${wanted}@${oldest[0]}` }) };
}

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
