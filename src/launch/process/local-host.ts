import { join } from 'node:path';
import { packageManager } from '../../project/package-manager.js';
import { parseId } from '../../result/id.js';
import { RUNNERS } from '../../runners/registry.js';
import type { Host, Invocation, Output } from '../job.js';
import { findRunner } from './find-runner.js';
import { followJob, startChild } from './follow.js';

/** The same for the script of a package, with ids from the root. */
export async function packageHost(
  root: string,
  folder: string,
  script: string | undefined,
  output: Output,
): Promise<Host> {
  const host = await localHost(join(root, folder), script, output);
  if (folder === '') return host;
  const { startFromRoot } = await import('./rebased-host.js');
  return { start: startFromRoot(host, root, folder), finish: (code) => host.finish(code) };
}

/** The hosts that have the tests of these labels. In a workspace, each package that they reach runs its own script. */
export async function hostsFor(
  root: string,
  script: string | undefined,
  labels: readonly string[],
  output: Output,
): Promise<Host[]> {
  if (!script) return [await localHost(root, script, output)];
  const { stepHolding, stepsOf } = await import('../script/steps.js');
  const steps = await stepsOf(root, script);
  if (steps.every(({ folder }) => folder === '')) return [await localHost(root, script, output)];
  const paths = labels.map((label) => parseId(label).path.replace(/\/$/, ''));
  const homes = paths.map((path) => stepHolding(steps, path));
  const isBelow = (folder: string): boolean => paths.some((path) => path === '' || folder.startsWith(`${path}/`));
  const reached = steps.filter((step) => homes.includes(step) || isBelow(step.folder));
  // An id that is in no package is unknown, which any of them can say.
  const inner = reached.filter(({ folder }) => folder !== '');
  const chosen = inner.length > 0 ? inner : reached.length > 0 ? reached : steps.slice(0, 1);
  return Promise.all(
    chosen.flatMap(({ folder, scripts }) => scripts.map((name) => packageHost(root, folder, name, output))),
  );
}

/** Runs jobs on this machine, in the root: the project's runner, or the one that its `script` starts and then waits at. */
export async function localHost(root: string, script: string | undefined, output: Output): Promise<Host> {
  if (script) {
    // Loaded only now, since the runner waits for all that the command loads.
    const { ScriptRun } = await import('../script/script-run.js');
    const { HeldScript } = await import('../script/held-script.js');
    return new HeldScript(new ScriptRun(root, script, await packageManager(root), output), script);
  }
  return {
    start(job, own) {
      const { execPath: node, execArgv, env } = process;
      const runner = findRunner(root, job.runner);
      const invocation: Invocation = { runner, node, execArgv, args: RUNNERS[runner.name].runOnce, cwd: root, env };
      const args = [...invocation.args, ...job.args];
      return followJob({ ...job, args }, invocation, startChild(invocation, own, job.timeLimit));
    },
    finish: async () => ({ exit: { status: 0 }, problems: [] }),
  };
}
