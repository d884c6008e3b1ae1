import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { hasRunnerConfig, readManifest } from '../../project/root.js';
import { RUNNER_NAMES, type RunnerName, RUNNERS } from '../../runners/registry.js';
import { unsupported } from '../gate/runner-command.js';
import type { Runner } from '../job.js';
import { scriptInstead } from '../script/package-scripts.js';

/** At the top of a workspace, the way out is its script and not a runner. */
function noChoice(root: string, problem: string): InputError {
  const next = scriptInstead(root);
  return new InputError(next ? `${next.why}\n  ${next.command}` : problem);
}

/** The runners that the package in this folder can load. */
function runnersFrom(folder: string): Runner[] {
  const { resolve } = createRequire(join(folder, 'package.json'));
  return RUNNER_NAMES.flatMap((name) => {
    try {
      return [{ name, bin: join(resolve(`${RUNNERS[name].package}/package.json`), '..', RUNNERS[name].bin) }];
    } catch {
      return [];
    }
  });
}

/** The project's own runners or, if it has none, one that is too old and came inside a tool such as react-scripts. */
export function installedRunners(root: string): Runner[] {
  const own = runnersFrom(root);
  if (own.length > 0) return own;
  const { dependencies, devDependencies } = readManifest(root);
  const folders = Object.keys({ ...dependencies, ...devDependencies }).map((name) => join(root, 'node_modules', name));
  const nested = folders.filter(existsSync).flatMap((folder) => runnersFrom(realpathSync(folder)));
  return nested.filter(({ bin }) => unsupported(bin)?.older).slice(0, 1);
}

/** The project's runner. A workspace may hoist both, so the one that the package itself depends on wins. */
export function findRunner(root: string, wanted: RunnerName | 'auto'): Runner {
  const found = installedRunners(root).filter(({ name }) => wanted === 'auto' || name === wanted);
  const { dependencies, devDependencies } = readManifest(root);
  const isDeclared = ({ name }: Runner): boolean => RUNNERS[name].package in { ...dependencies, ...devDependencies };
  const main = found.filter(({ name }) => !RUNNERS[name].secondary);
  const mainNames = main.map(({ name }) => name);
  // A package of end-to-end tests has no use for the runner that its workspace has hoisted.
  const isEndToEnd = !main.some(isDeclared) && found.some(isDeclared) && !hasRunnerConfig(root, mainNames);
  const installed = main.length === 0 || isEndToEnd ? found : main;
  if (installed.length === 1) return installed[0]!;
  if (installed.length === 0) {
    const problem = wanted === 'auto' ? messages.noRunner({ root }) : messages.runnerMissing({ runner: wanted, root });
    throw noChoice(root, problem);
  }
  const declared = installed.filter(isDeclared);
  if (declared.length === 1) return declared[0]!;
  const flags = installed.map(({ name }) => `'--runner ${name}'`).join(' or ');
  throw noChoice(root, messages.bothRunners({ flags }));
}
