import { join } from 'node:path';
import { packageManager } from '../../project/package-manager.js';
import { parseId } from '../../result/id.js';
import { RUNNERS } from '../../runners/registry.js';
import type { Host, Invocation, Output, ScriptEnd } from '../job.js';
import { findRunner } from './find-runner.js';
import { followJob, startChild } from './follow.js';

const ENDED_WELL: ScriptEnd = { exit: { status: 0 }, problems: [] };

/** The same for the script of a package, with ids from the root. One `among` several runners ends its script. */
export async function packageHost(
  root: string,
  folder: string,
  script: string | undefined,
  output: Output,
  among: boolean = false,
): Promise<Host> {
  const host = await localHost(join(root, folder), script, output);
  if (folder === '' && !among) return host;
  const { startFromRoot } = await import('./rebased-host.js');
  return {
    start: startFromRoot(host, root, folder),
    finish: (code) => (among ? host.finish(1).then(() => ENDED_WELL) : host.finish(code)),
  };
}

/** A host for each runner that the script of a package starts. */
async function scriptHosts(root: string, folder: string, script: string, output: Output): Promise<Host[]> {
  const names = (await import('../script/steps.js')).namesOfStarts(join(root, folder), script);
  return Promise.all(names.map((name) => packageHost(root, folder, name, output, names.length > 1)));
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
  if (steps.every(({ folder }) => folder === '')) return scriptHosts(root, '', script, output);
  const paths = labels.map((label) => parseId(label).path.replace(/\/$/, ''));
  const homes = paths.map((path) => stepHolding(steps, path));
  const isBelow = (folder: string): boolean => paths.some((path) => path === '' || folder.startsWith(`${path}/`));
  const reached = steps.filter((step) => homes.includes(step) || isBelow(step.folder));
  // An id that is in no package is unknown, which any of them can say.
  const inner = reached.filter(({ folder }) => folder !== '');
  const chosen = inner.length > 0 ? inner : reached.length > 0 ? reached : steps.slice(0, 1);
  const hosts = chosen.flatMap(({ folder, scripts }) => scripts.map((name) => scriptHosts(root, folder, name, output)));
  return (await Promise.all(hosts)).flat();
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
    finish: async () => ENDED_WELL,
  };
}
