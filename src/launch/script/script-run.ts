import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventLine } from '../../gate/handoff.js';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import type { ExitStatus } from '../../result/result.js';
import type { Host, Invocation, Job, Output, ScriptEnd } from '../job.js';
import { talk } from '../process/channel.js';
import { endingOf, runChild, stdioFor, superviseUntil } from '../process/children.js';
import { followJob, type Start, startChild } from '../process/follow.js';
import { type FromRunner, type ToRunner, withHook } from './hook-variables.js';
import { installHook } from './install-hook.js';
import { joinArguments, readScripts, refuseInsideScript } from './package-scripts.js';

/** The process that the script takes for its runner. */
interface StandIn {
  readonly invocation: Invocation;
  readonly send: (message: ToRunner) => void;
  /** Starts Node as its child, with its streams and limits. */
  readonly start: Start;
}

/**
 * One run of a package script. It is held at the step that starts the runner, for as many jobs as it takes to
 * reach a verdict, so the steps before and after run once and a server that it has started stays up.
 */
export class ScriptRun implements Host {
  readonly #name: string;
  readonly #scratch: string;
  readonly #server: Server;
  readonly #exited: Promise<ExitStatus>;
  /** Nothing, if the script ends without a runner. */
  readonly #standIn: Promise<StandIn | undefined>;
  /** For each runner that it has started, the name of the script that did. */
  readonly #callers: string[] = [];
  #left: Promise<ScriptEnd> | undefined;

  /** `output` takes all that the script prints, and with it that of a run and its second tries. */
  constructor(root: string, name: string, manager: string, output: Output) {
    refuseInsideScript();
    const scripts = readScripts(root, name);
    this.#name = name;
    this.#scratch = mkdtempSync(join(tmpdir(), 'qmexpect-script-'));
    const hook = installHook(this.#scratch, [...scripts.values()]);
    this.#server = createServer().listen(hook.socket);

    const how = { cwd: root, env: withHook(process.env, hook), stdio: stdioFor(output) };
    // On Windows the package managers are batch files, which only a shell starts.
    const child =
      process.platform === 'win32'
        ? spawn(`${manager} run ${/^[\w:.-]+$/.test(name) ? name : `"${name}"`}`, { ...how, shell: true })
        : spawn(manager, ['run', name], how);
    this.#exited = runChild(child, output);
    this.#standIn = new Promise((settle) => {
      this.#server.on('connection', (socket) => this.#meet(socket, settle));
      void this.#exited.then(() => settle(undefined));
    });
  }

  #meet(socket: Socket, first: (standIn: StandIn) => void): void {
    let ended: (exit: ExitStatus) => void = () => {};
    const closed = once(socket, 'close')
      .catch(() => {})
      .then(() => ({ status: 1 }));
    const start: Start = (args, env) => {
      send({ start: { args, env } });
      const exited = new Promise<ExitStatus>((settle) => (ended = settle));
      return superviseUntil((signal) => send({ signal }), Promise.race([exited, closed]));
    };
    const send = talk<FromRunner, ToRunner>(socket, socket, (message) => {
      if ('exit' in message) return ended(message.exit);
      const { invocation } = message;
      if (this.#callers.push(invocation.env.npm_lifecycle_event ?? this.#name) > 1) send({ leave: 2 });
      else first({ invocation, send, start });
    });
  }

  /** Starts a job as the script would start its runner. */
  async *start(job: Job, output: Output): AsyncIterable<readonly string[]> {
    const standIn = await this.#standIn;
    if (!standIn) {
      const exit = await this.#exited;
      const name = this.#name;
      const problem =
        exit.status === 0
          ? messages.scriptNoRunner({ name })
          : messages.scriptEndedEarly({ name, ending: endingOf(exit) });
      yield [eventLine({ problem, exit })];
      return;
    }
    const { invocation, start } = standIn;
    const args = joinArguments(invocation.runner.name, invocation.args, job.args);
    // The script may redirect or limit its runner, so a try that counts is a child of the stand-in.
    const counts = job.purpose === 'run' || job.purpose === 'recheck';
    yield* followJob({ ...job, args }, invocation, counts ? start : startChild(invocation, output, job.timeLimit));
  }

  finish(code: number): Promise<ScriptEnd> {
    return (this.#left ??= this.#leave(code));
  }

  async #leave(code: number): Promise<ScriptEnd> {
    const standIn = await this.#standIn;
    standIn?.send({ leave: code });
    const exit = await this.#exited;
    this.#server.close();
    rmSync(this.#scratch, { recursive: true, force: true });

    const name = this.#name;
    if (this.#callers.length > 1) {
      const own = [...new Set(this.#callers)].filter((caller) => caller !== name);
      const commands = own.map((caller) => `\n  ${qmexpectCommand(['run', '--script', caller])}`).join('');
      return { exit, problems: [messages.scriptManyRunners({ name }) + commands] };
    }
    const failed = standIn && code === 0 && exit.status !== 0;
    return { exit, problems: failed ? [messages.scriptStepFailed({ name, ending: endingOf(exit) })] : [] };
  }
}
