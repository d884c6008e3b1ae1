/**
 * Loaded first by every Node process of a gated script. Where the script starts a runner, this process takes its
 * place: it tells the command how it was called, starts the launcher when asked, and exits as the command says.
 */
import { ChildProcess, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import Module from 'node:module';
import { connect, type Socket } from 'node:net';
import { basename, delimiter, dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { isTooOld, runnerAt, RUNNERS, runsTests } from '../../runners/registry.js';
import { cannotConnect, notGated } from '../../runners/texts.js';
import { HOOK_VARIABLE } from '../gate/command-request.js';
import type { Runner } from '../job.js';
import { talk } from '../process/channel.js';
import {
  type FromRunner,
  HOOK_FILE,
  SCRATCH_PREFIX,
  type ScriptHook,
  type ToRunner,
  withHook,
  withoutHook,
} from './hook-setup.js';

function hookFromPath(): string | undefined {
  const shims = process.env.PATH?.split(delimiter).find((folder) =>
    basename(dirname(folder)).startsWith(SCRATCH_PREFIX),
  );
  const file = shims && join(dirname(shims), HOOK_FILE);
  return file && existsSync(file) ? readFileSync(file, 'utf8') : undefined;
}

/** The real path of the file that this process runs. Empty if Node was given none, or will say that it is missing. */
function mainFile(): string {
  try {
    return Module.createRequire(process.argv[1]!).resolve(process.argv[1]!);
  } catch {
    return '';
  }
}

/** The runner that this process is, if it is about to run tests. */
function ownRunner(bin: string): Runner | undefined {
  const args = process.argv.slice(2);
  const name = runnerAt(bin);
  if (!name || !runsTests(name, args)) return undefined;
  const { secondary, command, title, versions } = RUNNERS[name];
  if (!secondary) return { name, bin };
  // The script's other runner is still gated, and this one's own exit code decides its step.
  const { version } = JSON.parse(readFileSync(join(command.exec(bin)![1]!, 'package.json'), 'utf8')) as {
    version: string;
  };
  if (!isTooOld(name, version)) return { name, bin };
  process.stderr.write(`${notGated(title, version, versions.oldest.join('.'))}\n`);
  return undefined;
}

function connectTo(hook: ScriptHook): Socket {
  return connect(hook.socket).on('error', (error) => {
    if ('syscall' in error && error.syscall === 'connect') process.stderr.write(`${cannotConnect(error.message)}\n`);
  });
}

/** A task runner starts only once the command has seen its arguments, which may have to leave a cache out. */
function askBeforeStarting(taskRunner: number, hook: ScriptHook, start: () => void): void {
  const socket = connectTo(hook);
  const send = talk<ToRunner, FromRunner>(socket, socket, (message) => {
    if (!('goOnWith' in message)) return;
    socket.end();
    process.exitCode = undefined;
    process.argv.splice(2, Infinity, ...message.goOnWith);
    start();
  });
  send({ taskRunner, args: process.argv.slice(2) });
  process.exitCode = 1;
}

/** A task runner signals a whole process group, and we may hear of the runner's death before we get the same signal. */
const SIGNAL_LAG_MS = 500;

function waitForJobs(runner: Runner, hook: ScriptHook): void {
  const { execPath: node, execArgv, argv } = process;
  const env = withoutHook(process.env, hook);
  const socket = connectTo(hook);
  let child: ChildProcess | undefined;
  let killed = false;
  const stop = (signal: NodeJS.Signals): boolean => ((killed = true), child ? child.kill(signal) : process.exit(1));
  const send = talk<ToRunner, FromRunner>(socket, socket, (message) => {
    if ('leave' in message) process.exit(message.leave);
    if ('signal' in message) child?.kill(message.signal);
    if (!('start' in message)) return;
    child = spawn(node, message.start.args, { env: message.start.env, stdio: 'inherit' });
    child.on('exit', (status, signal) => {
      child = undefined;
      const report = (): void => send({ exit: { status, signal }, killed });
      // A runner that handles a signal exits with 128 plus its number.
      if (!killed && (status === null || status > 128)) setTimeout(report, SIGNAL_LAG_MS);
      else report();
    });
  });
  send({ invocation: { runner, node, execArgv, args: argv.slice(2), cwd: process.cwd(), env } });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, stop);

  socket.on('close', () => stop('SIGTERM'));
  process.exitCode = 1;
}

/** A package manager puts its own `node` first on the path, and `cross-env` may replace `NODE_OPTIONS`. */
function keepHookSet(hook: ScriptHook): void {
  const prototype = ChildProcess.prototype as unknown as { spawn: (options: { envPairs?: string[] }) => unknown };
  const own = prototype.spawn;
  prototype.spawn = function (options) {
    const env = Object.fromEntries((options.envPairs ?? []).map((pair) => pair.split(/(?<=.)=([^]*)/, 2))) as Record<
      string,
      string
    >;
    // A program that starts another with a fresh environment wants it that way, so the hook stays out.
    if (HOOK_VARIABLE in env) options.envPairs = Object.entries(withHook(env, hook)).map((pair) => pair.join('='));
    return own.call(this, options);
  };
}

const text = isMainThread && (process.env[HOOK_VARIABLE] ?? hookFromPath());
if (text) {
  process.env[HOOK_VARIABLE] = text;
  const hook = JSON.parse(text) as ScriptHook;
  const bin = mainFile();
  const runner = ownRunner(bin);
  const taskRunner = hook.taskRunners.findIndex((command) => new RegExp(command).test(bin));
  // Node calls this to load the main file, and lets a preloaded module replace it: see lib/internal/main/run_main_module.js.
  const { runMain } = Module;
  if (runner) Object.assign(Module, { runMain: () => waitForJobs(runner, hook) });
  else keepHookSet(hook);
  if (taskRunner >= 0) Object.assign(Module, { runMain: () => askBeforeStarting(taskRunner, hook, () => runMain()) });
}
