import { existsSync, realpathSync } from 'node:fs';
import { messages } from '../messages/catalogue.js';
import { readManifest } from '../project/manifest.js';
import { runnerAt, type RunnerName, RUNNERS } from '../runners/registry.js';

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
  const [major = NaN, minor = NaN] = version.split('.').map((part) => parseInt(part, 10));
  const [oldest, oldestMinor] = versions.oldest;
  const values = { runner: title, version, range: `${oldest}.${oldestMinor} to ${versions.newest}` };
  if (major > versions.newest) return { older: false, message: messages.runnerTooNew(values) };
  if (!(major < oldest || (major === oldest && minor < oldestMinor))) return undefined;
  return { older: true, message: messages.runnerTooOld({ ...values, wanted: `${wanted}@${oldest}` }) };
}
