import type { ExitStatus } from '../result/result.js';
import { exitCodeOf } from './children.js';
import { findRunner } from './find-runner.js';
import { followJob, startChild } from './follow.js';
import type { Invocation, Job, JobEvent, Launch, Output } from './job.js';
import type { ScriptRun } from './script/script-run.js';

function directly(root: string, job: Job, output: Output): AsyncIterable<JobEvent> {
  const { execPath: node, execArgv, env } = process;
  const runner = findRunner(root, job.runner);
  const invocation: Invocation = {
    runner,
    node,
    execArgv,
    args: runner.name === 'vitest' ? ['run'] : [],
    cwd: root,
    env,
  };
  return followJob(
    { ...job, args: [...invocation.args, ...job.args] },
    invocation,
    startChild(invocation, output, job.timeLimit),
  );
}

/** What a script needs is loaded only now, since the runner waits for all that the command loads. */
export async function startScript(root: string, name: string, output: Output): Promise<ScriptRun> {
  const { ScriptRun } = await import('./script/script-run.js');
  return new ScriptRun(root, name, output);
}

async function* throughScript(root: string, name: string, job: Job, output: Output): AsyncIterable<JobEvent> {
  const script = await startScript(root, name, output);
  try {
    let exit: ExitStatus = { status: null };
    for await (const event of script.launch(job, output)) {
      if ('exit' in event) ({ exit } = event);
      else yield event;
    }
    // What a script does once its tests have passed is for the real run alone.
    const ended = await script.leave(job.purpose === 'run' ? exitCodeOf(exit) : 1);
    for (const problem of ended.problems) yield { problem };
    yield { exit: exit.status === 0 && ended.problems.length > 0 ? { status: exitCodeOf(ended.exit) || 1 } : exit };
  } finally {
    await script.leave(1);
  }
}

/** Starts each job afresh on this machine, in the root: the project's runner, or the whole of the job's script. */
export function localLaunch(root: string): Launch {
  return (job, output) => (job.script ? throughScript(root, job.script, job, output) : directly(root, job, output));
}
