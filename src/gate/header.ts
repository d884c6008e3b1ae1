import { arch, hostname, release, type } from 'node:os';
import { basename } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import type { Options } from '../project/options.js';
import { pathFrom } from '../result/paths.js';
import { type RunHeader, type Shard, START_TIME } from '../result/run.js';

export const VERSION: string = manifest.version;

export type RunnerName = 'vitest' | 'jest';

export const RUNNER_TITLES: Readonly<Record<RunnerName, string>> = { vitest: 'Vitest', jest: 'Jest' };

/** The header of a run that starts now, on this machine. */
export function liveHeader(root: string, runner: RunnerName, options: Options, shard?: Shard): RunHeader {
  const [, script = runner, ...args] = process.argv;
  return {
    annotations: {
      [START_TIME]: new Date().toISOString(),
      'qmtest.run.version': VERSION,
      'qmtest.run.uname': [type(), hostname(), release(), arch()].join(' '),
      'qmtest.run.command_line': [basename(script).replace(/\.[cm]?js$/, ''), ...args].join(' '),
      ...options.annotations,
      'qmexpect.os': process.platform,
      'qmexpect.arch': process.arch,
      'qmexpect.node': process.versions.node.split('.')[0]!,
      'qmexpect.runner': runner,
    },
    shard,
    outcomes: options.outcomes ? pathFrom(root, options.outcomes) : undefined,
    failOn: options.failOn.length > 0 ? options.failOn : undefined,
  };
}
