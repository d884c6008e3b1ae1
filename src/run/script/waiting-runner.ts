/** The command's side of a process that a script takes for its runner. */
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { dirname } from 'node:path';
import { findRoot } from '../../project/root.js';
import { isWithin } from '../../result/paths.js';
import type { ExitStatus } from '../../result/result.js';
import { STEP } from '../../result/run.js';
import type { StartJob } from '../job.js';
import { talk } from '../process/channel.js';
import { superviseUntil } from '../process/children.js';
import { followJob, startChild, type StartNode } from '../process/follow.js';
import type { FromRunner, ToRunner } from './hook-setup.js';
import { joinArguments } from './package-scripts.js';

/** A process that a script has started as its runner, and in which our hook waits for jobs. */
export interface WaitingRunner {
  readonly startJob: StartJob;
  /** The package whose script started it, and the name of that script. */
  readonly folder: string;
  readonly script: string | undefined;
  readonly cwd: string;
  /** Whether something has killed it from outside, as a task runner does when another task fails. */
  wasKilled(): boolean;
  /** Lets the script go on as if its runner had exited with this code. */
  release(code: number): void;
}

/** Calls `onWaiting` once the process has said how it was started. `stepOf` names that start among its package's. */
export function connectToRunner(
  socket: Socket,
  stepOf: (folder: string, script?: string) => string,
  onWaiting: (runner: WaitingRunner) => void,
): void {
  let ended: (exit: ExitStatus) => void = () => {};
  let killed = false;
  const closed = once(socket, 'close')
    .catch(() => {})
    .then(() => ((killed = true), { status: 1 }));
  const asChild: StartNode = (args, env) => {
    send({ start: { args, env } });
    const exited = new Promise<ExitStatus>((settle) => (ended = settle));
    return superviseUntil((signal) => send({ signal }), Promise.race([exited, closed]));
  };
  const send = talk<FromRunner, ToRunner>(socket, socket, (message) => {
    if ('exit' in message) {
      killed ||= message.killed;
      return ended(message.exit);
    }
    const { invocation } = message;
    const { npm_lifecycle_event: event, npm_package_json: manifest } = invocation.env;
    const script = event === 'npx' ? undefined : event;
    const { cwd } = invocation;
    const folder = manifest && isWithin(dirname(manifest), cwd) ? dirname(manifest) : cwd;
    const step = stepOf(findRoot(cwd), script);
    onWaiting({
      folder,
      script,
      cwd,
      wasKilled: () => killed,
      release: (code) => send({ leave: code }),
      startJob(job, output) {
        const args = joinArguments(invocation.runner.name, invocation.args, job.args);
        const options = { ...job.options, annotations: { ...job.options?.annotations, [STEP]: step } };
        // The script may redirect or limit its runner, so tests whose result counts run in a child of its process.
        const counts = job.purpose === 'run' || job.purpose === 'recheck';
        return followJob(
          { ...job, args, options },
          invocation,
          counts ? asChild : startChild(invocation, output, job.timeLimit),
        );
      },
    });
  });
}
