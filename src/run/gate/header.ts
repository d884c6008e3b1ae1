import { arch, hostname, release, type } from 'node:os';
import { basename, dirname, join } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { BASELINE } from '../../expectations/baseline.js';
import { shellQuote } from '../../messages/shell.js';
import { machineHere } from '../../project/origin.js';
import { readManifestIfAny } from '../../project/root.js';
import type { Options } from '../../project/options.js';
import { pathFrom } from '../../result/paths.js';
import type { Annotations } from '../../result/result.js';
import { CALLING_SCRIPT, COMMAND_LINE, type RunHeader, START_TIME } from '../../result/run.js';
import type { RunnerName } from '../../runners/registry.js';
import type { Rules } from '../../project/rules.js';
import { isStartedByCommand } from './command-request.js';

export const VERSION: string = manifest.version;

/** The seed with which the runner shuffled the tests. */
export const OWN_SEED = 'qmtest.run.seed';

/** The script of the root's package.json that this process runs in. */
export function callingScript(root: string): string | undefined {
  const { npm_lifecycle_event: name, npm_package_json: file = join(root, 'package.json') } = process.env;
  return name && name !== 'npx' && dirname(file) === root ? name : undefined;
}

/**
 * The header of a run that starts now. It records the options that decide the verdict, so that a reader reaches the
 * same.
 */
export function headerFor(
  { root, options, checking }: Pick<Rules, 'root' | 'options' | 'checking'>,
  { annotations, shard, start }: RunHeader,
): RunHeader {
  // If a flag has turned off an option of package.json, the header says so, or `summarize` would turn it on again.
  const configured = (readManifestIfAny(root).qmexpect ?? {}) as Partial<Options>;
  const baseline = options.baseline && { [BASELINE]: pathFrom(root, options.baseline) };
  return {
    annotations: { [START_TIME]: new Date().toISOString(), ...options.annotations, ...annotations, ...baseline },
    shard,
    start,
    outcomes: options.outcomes ? pathFrom(root, options.outcomes) : undefined,
    failOn: options.failOn.length > 0 || configured.failOn ? options.failOn : undefined,
    strict: options.strict || (configured.strict ? false : undefined),
    against: options.against || (configured.against && ''),
    check: checking?.check,
  };
}

/** What a runner's process records of itself. */
export function annotationsHere(root: string, runner: RunnerName, seed?: number): Annotations {
  const [, script = runner, ...args] = process.argv;
  const caller = !isStartedByCommand() && callingScript(root);
  return {
    'qmtest.run.version': VERSION,
    'qmtest.run.uname': [type(), hostname(), release(), arch()].join(' '),
    [COMMAND_LINE]: [basename(script).replace(/\.[cm]?js$/, ''), ...args].map(shellQuote).join(' '),
    ...(seed !== undefined && { [OWN_SEED]: String(seed) }),
    ...(caller && { [CALLING_SCRIPT]: caller }),
    ...machineHere(),
    'qmexpect.runner': runner,
  };
}
