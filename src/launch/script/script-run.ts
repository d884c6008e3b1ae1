import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import type { ExitStatus } from '../../result/result.js';
import { endingOf, runChild, stdioFor, superviseUntil } from '../children.js';
import { followJob, type Start, startChild } from '../follow.js';
import type { Invocation, Job, JobEvent, Output } from '../job.js';
import { joinArguments, packageManager, readScripts, refuseInsideScript } from './package-scripts.js';
import { setTrap } from './set-trap.js';
import { withTrap } from './trap.js';
import { type FromRunner, talk, type ToRunner } from './wire.js';

/** The process that the script takes for its runner. */
interface StandIn {
  readonly invocation: Invocation;
  readonly send: (message: ToRunner) => void;
  /** How the launcher that it was asked to start has ended. */
  readonly exited: Promise<ExitStatus>;
}

/** How a script ended, and what was wrong with it apart from its runner. */
export interface ScriptEnd {
  readonly exit: ExitStatus;
  readonly problems: readonly string[];
}

/**
 * One run of a package script. It is held at the step that starts the runner, for as many jobs as it takes to
 * reach a verdict, so the steps before and after run once and a server that it has started stays up.
 */
export class ScriptRun {
  readonly #name: string;
  readonly #scratch: string;
  readonly #server: Server;
  readonly #exited: Promise<ExitStatus>;
  /** Nothing, if the script ends without a runner. */
  readonly #standIn: Promise<StandIn | undefined>;
  /** For each runner that it has started, the name of the script that did. */
  readonly #callers: string[] = [];
  #left: Promise<ScriptEnd> | undefined;

  /** `output` takes all that the script prints, and with it that of the job whose purpose is `run`. */
  constructor(root: string, name: string, output: Output) {
    refuseInsideScript();
    const scripts = readScripts(root, name);
    const manager = packageManager(root);
    this.#name = name;
    this.#scratch = mkdtempSync(join(tmpdir(), 'qmexpect-script-'));
    const trap = setTrap(this.#scratch, [...scripts.values()]);
    this.#server = createServer().listen(trap.socket);

    const how = { cwd: root, env: withTrap(process.env, trap), stdio: stdioFor(output) };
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
    let ended: (exit: ExitStatus) => void;
    const exited = new Promise<ExitStatus>((settle) => (ended = settle));
    socket.on('close', () => ended({ status: 1 }));
    const send = talk<FromRunner, ToRunner>(socket, (message) => {
      if ('exit' in message) return ended(message.exit);
      const { invocation } = message;
      if (this.#callers.push(invocation.env.npm_lifecycle_event ?? this.#name) > 1) send({ leave: 2 });
      else first({ invocation, send, exited });
    });
  }

  /** Starts a job as the script would start its runner. */
  readonly launch = (job: Job, output: Output): AsyncIterable<JobEvent> => this.#follow(job, output);

  async *#follow(job: Job, output: Output): AsyncIterable<JobEvent> {
    const standIn = await this.#standIn;
    if (!standIn) {
      const exit = await this.#exited;
      const name = this.#name;
      yield {
        problem:
          exit.status === 0
            ? messages.scriptNoRunner({ name })
            : messages.scriptEndedEarly({ name, ending: endingOf(exit) }),
      };
      yield { exit };
      return;
    }
    const { invocation, send, exited } = standIn;
    // The script may send its runner's output somewhere, so the real run is a child of the stand-in.
    const inPlace: Start = (args, env) => {
      send({ start: { args, env } });
      return superviseUntil((signal) => send({ signal }), exited);
    };
    const args = joinArguments(invocation.runner.name, invocation.args, job.args);
    yield* followJob(
      { ...job, args },
      invocation,
      job.purpose === 'run' ? inPlace : startChild(invocation, output, job.timeLimit),
    );
  }

  /** Lets the script go on as if its runner had exited with this code. Only the first call counts. */
  leave(code: number): Promise<ScriptEnd> {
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
