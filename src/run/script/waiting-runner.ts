/** The command's side of a runner that a script has started. */
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { dirname } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { findRoot } from '../../project/root.js';
import { isWithin } from '../../result/paths.js';
import { STEP } from '../../result/run.js';
import type { ExitStatus } from '../../result/result.js';
import { eventLine } from '../gate/command-request.js';
import type { RunnerCommand, StartJob } from '../job.js';
import { talk } from '../process/channel.js';
import { superviseUntil } from '../process/children.js';
import { followJob, startChild, type StartNode } from '../process/follow.js';
import { nxTargetIn } from '../task-runners/nx.js';
import type { FromRunner, ToRunner } from './hook-setup.js';
import { joinArguments } from './package-scripts.js';

/** A runner that waits for jobs: our hook in its place, or the gate inside one that was started through its API. */
export interface WaitingRunner {
  readonly startJob: StartJob;
  /** Whether it is the second kind. That takes only one job, and none of the runner's flags. */
  readonly hasJoined: boolean;
  /** The folder in which it started. */
  readonly cwd: string;
  /** The folder of the package.json whose script started it, and the name of that script or task. */
  readonly caller: string | undefined;
  readonly script: string | undefined;
  /** Whether something has killed it from outside, as a task runner does when another task fails. */
  wasKilled(): boolean;
  /** Lets the script go on as if its runner had exited with this code. */
  release(code: number): void;
}

export interface ScriptListener {
  /** Names a start of a runner among those of its folder and script. */
  readonly stepOf: (folder: string, script?: string) => string;
  readonly onRunner: (runner: WaitingRunner) => void;
  /** Gives the arguments with which a task runner is to start, in place of these. */
  readonly onTaskRunner: (index: number, args: readonly string[]) => string[];
}

function callerOf(cwd: string, env: NodeJS.ProcessEnv): Pick<WaitingRunner, 'caller' | 'script'> {
  const { npm_lifecycle_event: event, npm_package_json: manifest } = env;
  const caller = manifest && isWithin(dirname(manifest), cwd) ? dirname(manifest) : undefined;
  const script = event === 'npx' ? undefined : event;
  // A task that is no script still has the variables of the script around the task runner.
  return { caller, script: caller === findRoot(cwd) ? script : (nxTargetIn(env) ?? script) };
}

/** Tells the listener of the process at the other end, once that has said what it is. */
export function hearFrom(socket: Socket, { stepOf, onRunner, onTaskRunner }: ScriptListener): void {
  let ended: (exit: ExitStatus) => void = () => {};
  let killed = false;
  const closed = once(socket, 'close')
    .catch(() => {})
    .then(() => ((killed = true), { status: 1 }));
  const overSocket: StartNode = (start) => {
    send({ start });
    const exited = new Promise<ExitStatus>((settle) => (ended = settle));
    return superviseUntil((signal) => send({ signal }), Promise.race([exited, closed]));
  };

  function waiting(cwd: string, env: NodeJS.ProcessEnv, command?: RunnerCommand): WaitingRunner {
    const called = callerOf(cwd, env);
    const step = stepOf(findRoot(cwd), called.script);
    let jobs = 0;
    return {
      ...called,
      cwd,
      hasJoined: !command,
      // A runner that has joined is the very process at the other end, so that may have crashed just as well.
      wasKilled: () => killed && command !== undefined,
      release: (code) => send({ leave: code }),
      async *startJob(job, output) {
        const options = { ...job.options, annotations: { ...job.options?.annotations, [STEP]: step } };
        if (command) {
          const args = joinArguments(command.runner.name, command.args, job.args);
          // The script may redirect or limit its runner, so tests whose result counts run in a child of its process.
          const counts = job.purpose === 'run' || job.purpose === 'recheck';
          yield* followJob(
            { ...job, args, options },
            command,
            counts ? overSocket : startChild(command, output, job.timeLimit),
          );
        } else if (jobs++ === 0) yield* followJob({ ...job, options }, undefined, overSocket);
        else yield [eventLine({ problem: messages.joinedOnlyOnce(), exit: { status: 2 } })];
      },
    };
  }

  const send = talk<FromRunner, ToRunner>(socket, socket, (message) => {
    if ('invocation' in message) onRunner(waiting(message.invocation.cwd, message.invocation.env, message.invocation));
    else if ('joining' in message) onRunner(waiting(message.joining.root, message.joining.env));
    else if ('taskRunner' in message) send({ goOnWith: onTaskRunner(message.taskRunner, message.args) });
    else {
      killed ||= message.killed;
      ended(message.exit);
    }
  });
}
