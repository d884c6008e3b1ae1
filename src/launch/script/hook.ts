/**
 * Loaded first by every Node process of a gated script. Where the script starts a runner, this process takes its
 * place: it tells the command how it was called, starts the launcher when asked, and exits as the command says.
 */
import { ChildProcess, spawn } from 'node:child_process';
import Module from 'node:module';
import { connect } from 'node:net';
import { isMainThread } from 'node:worker_threads';
import type { Runner } from '../find-runner.js';
import { type Trap, TRAP_VARIABLE, withoutTrap, withTrap } from './trap.js';
import { type FromRunner, talk, type ToRunner } from './wire.js';

const BIN = /[\\/](?:(vitest)[\\/]vitest\.mjs|jest(?:-cli)?[\\/]bin[\\/]jest\.js)$/;
const RUNS_NO_TEST = /^(?:-[hv]|--(?:help|version|init|clear-?cache|show-?config|list-?tests|list-?tags))$/i;
const OTHER_COMMAND = /^(?:bench|list|init|doctor)$/;

/** The runner that this process is, if it is about to run tests. */
function ownRunner(): Runner | undefined {
  const [, main, ...args] = process.argv;
  let bin: string;
  try {
    bin = Module.createRequire(main!).resolve(main!);
  } catch {
    // Node was given no file, or will say that it is missing.
    return undefined;
  }
  const match = BIN.exec(bin);
  if (!match || args.some((arg) => RUNS_NO_TEST.test(arg))) return undefined;
  if (match[1]) return OTHER_COMMAND.test(args[0] ?? '') ? undefined : { name: 'vitest', bin };
  return { name: 'jest', bin };
}

function standIn(runner: Runner, trap: Trap): void {
  const { execPath: node, execArgv, argv } = process;
  const env = withoutTrap(process.env, trap);
  const socket = connect(trap.socket);
  let child: ChildProcess | undefined;
  const stop = (signal: NodeJS.Signals): boolean => (child ? child.kill(signal) : process.exit(1));
  const send = talk<ToRunner, FromRunner>(socket, (message) => {
    if ('leave' in message) process.exit(message.leave);
    if ('signal' in message) return void child?.kill(message.signal);
    child = spawn(node, message.start.args, { env: message.start.env, stdio: 'inherit' });
    child.on('exit', (status, signal) => {
      child = undefined;
      send({ exit: { status, signal } });
    });
  });
  send({ invocation: { runner, node, execArgv, args: argv.slice(2), cwd: process.cwd(), env } });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, stop);
  socket.on('close', () => stop('SIGTERM'));
  process.exitCode = 1;
}

/** A package manager puts its own `node` first on the path, and `cross-env` may replace `NODE_OPTIONS`. */
function keepTrapSet(trap: Trap): void {
  const prototype = ChildProcess.prototype as unknown as { spawn: (options: { envPairs?: string[] }) => unknown };
  const own = prototype.spawn;
  prototype.spawn = function (options) {
    const env = Object.fromEntries((options.envPairs ?? []).map((pair) => pair.split(/(?<=.)=([^]*)/, 2))) as Record<
      string,
      string
    >;
    // Whoever passes on none of the environment means it.
    if (TRAP_VARIABLE in env) options.envPairs = Object.entries(withTrap(env, trap)).map((pair) => pair.join('='));
    return own.call(this, options);
  };
}

const text = process.env[TRAP_VARIABLE];
if (text && isMainThread) {
  const trap = JSON.parse(text) as Trap;
  const runner = ownRunner();
  // Node calls this to load the main file, and lets a preloaded module replace it.
  if (runner) Object.assign(Module, { runMain: () => standIn(runner, trap) });
  else keepTrapSet(trap);
}
