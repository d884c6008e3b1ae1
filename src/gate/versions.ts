import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { RUNNER_TITLES, type RunnerName } from './header.js';

/** As the peer dependencies in package.json have them. */
const SUPPORTED = {
  vitest: { major: 3, minor: 2, newest: 5, range: '3.2 to 5' },
  jest: { major: 29, minor: 7, newest: 30, range: '29.7 to 30' },
} as const;

const COMMAND = /^(.*[\\/](vitest|jest)(?:-cli)?)[\\/](?:vitest\.mjs|bin[\\/]jest\.js)$/;

export interface Unsupported {
  /** An older runner is known not to work. A newer one is tried, and what we do not know of it makes the run red. */
  readonly older: boolean;
  readonly message: string;
}

/** Says so, if `bin` is the command of a runner whose version we do not support. */
export function unsupported(bin: string = ''): Unsupported | undefined {
  const [, folder, name] = COMMAND.exec(existsSync(bin) ? realpathSync(bin) : bin) ?? [];
  if (!folder || !existsSync(join(folder, 'package.json'))) return undefined;
  const { version = '' } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version?: string };
  const [major = NaN, minor = NaN] = version.split('.').map((part) => parseInt(part, 10));
  const known = SUPPORTED[name as RunnerName];
  const values = { runner: RUNNER_TITLES[name as RunnerName], version, range: known.range };
  if (major > known.newest) return { older: false, message: messages.runnerTooNew(values) };
  if (!(major < known.major || (major === known.major && minor < known.minor))) return undefined;
  return { older: true, message: messages.runnerTooOld({ ...values, wanted: `${name}@${known.major}` }) };
}
