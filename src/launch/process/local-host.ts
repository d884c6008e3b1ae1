import { RUNNERS } from '../../runners/registry.js';
import type { Host, Invocation, Output } from '../job.js';
import { findRunner } from './find-runner.js';
import { followJob, startChild } from './follow.js';

/** Runs jobs on this machine, in the root: the project's runner, or the one that its `script` starts and then waits at. */
export async function localHost(root: string, script: string | undefined, output: Output): Promise<Host> {
  if (script) {
    // Loaded only now, since the runner waits for all that the command loads.
    const { ScriptRun } = await import('../script/script-run.js');
    const { packageManager } = await import('../../project/package-manager.js');
    return new ScriptRun(root, script, await packageManager(root), output);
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
