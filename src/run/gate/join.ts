/**
 * Nx's executors, `ng test` and programs of a project's own start a runner through its API, where the hook of
 * `--script` cannot take its place. The gate in its config then asks the command for a job itself.
 */
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { warn } from '../../report/sinks.js';
import { cannotConnect } from '../../runners/texts.js';
import type { Job } from '../job.js';
import { talk } from '../process/channel.js';
import { type FromRunner, type ScriptHook, type ToRunner, withHook, withoutHook } from '../script/hook-setup.js';
import { type CommandRequest, CONTEXT_VARIABLE, JOB_FILES } from './command-request.js';

export interface Joined {
  readonly request: CommandRequest;
  /** For when the results have ended. Waits for the verdict on them, and says whether it is red. */
  leave(): Promise<boolean>;
}

/** If the command has no job for this runner, the process ends here. */
export async function joinRunAround(root: string, hook: ScriptHook, isWatching: boolean): Promise<Joined> {
  if (isWatching) {
    warn(messages.joinedWatch());
    process.exit(2);
  }
  const socket = connect(hook.socket);
  let hear: (message: ToRunner) => void = () => {};
  const send = talk<ToRunner, FromRunner>(socket, socket, (message) => hear(message));
  const ask = (question: FromRunner): Promise<ToRunner> =>
    new Promise((settle, fail) => {
      hear = (message) => ('signal' in message ? process.kill(process.pid, message.signal) : settle(message));
      socket.once('error', (error) => fail(new InputError(cannotConnect(error.message))));
      socket.once('close', () => settle({ leave: 1 }));
      send(question);
    });

  const before = { ...process.env };
  const answer = await ask({ joining: { root, env: before } });
  if (!('start' in answer)) process.exit('leave' in answer ? answer.leave : 1);
  const { folder, env } = answer.start;
  // A runner that a test starts must not join too. One that this program starts next must.
  setVariables({ ...withoutHook(before, hook), [CONTEXT_VARIABLE]: env[CONTEXT_VARIABLE] });
  const job = JSON.parse(readFileSync(join(folder, JOB_FILES.job), 'utf8')) as Job;
  return {
    request: { ...job, folder, labels: job.files, tests: job.purpose === 'collect' ? [] : job.tests },
    async leave() {
      const verdict = await ask({ exit: { status: 0 }, killed: false });
      socket.end();
      setVariables(withHook(process.env, hook));
      return !('leave' in verdict) || verdict.leave !== 0;
    },
  };
}

function setVariables(env: NodeJS.ProcessEnv): void {
  const wanted = { ...env };
  for (const name of Object.keys(process.env)) if (!(name in wanted)) delete process.env[name];
  Object.assign(process.env, wanted);
}
