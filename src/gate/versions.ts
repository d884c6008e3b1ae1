import { existsSync, realpathSync } from 'node:fs';
import { messages } from '../messages/catalogue.js';
import { readManifest } from '../project/manifest.js';
import { isTooOld, runnerAt, type RunnerName, RUNNERS } from '../runners/registry.js';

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
