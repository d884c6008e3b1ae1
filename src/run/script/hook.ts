/**
 * Loaded first by every Node process of a gated script. Where the script starts a runner, this process takes its
 * place: it tells the command how it was called, starts the launcher when asked, and exits as the command says.
 */
import { ChildProcess, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import Module from 'node:module';
import { connect } from 'node:net';
import { basename, delimiter, dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { isTooOld, runnerAt, RUNNERS, runsTests } from '../../runners/registry.js';
import { cannotConnect, notGated } from '../../runners/texts.js';
import type { Runner } from '../job.js';
import { talk } from '../process/channel.js';
import {
  type FromRunner,
  HOOK_FILE,
  HOOK_VARIABLE,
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

function waitForJobs(runner: Runner, hook: ScriptHook): void {
  const { execPath: node, execArgv, argv } = process;
  const env = withoutHook(process.env, hook);
  const socket = connect(hook.socket);
  let child: ChildProcess | undefined;
  let killed = false;
  const stop = (signal: NodeJS.Signals): boolean => ((killed = true), child ? child.kill(signal) : process.exit(1));
  const send = talk<ToRunner, FromRunner>(socket, socket, (message) => {
    if ('leave' in message) process.exit(message.leave);
    if ('signal' in message) return void child?.kill(message.signal);
    child = spawn(node, message.start.args, { env: message.start.env, stdio: 'inherit' });
    child.on('exit', (status, signal) => {
      child = undefined;
      send({ exit: { status, signal }, killed });
    });
  });
  send({ invocation: { runner, node, execArgv, args: argv.slice(2), cwd: process.cwd(), env } });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, stop);
  socket.on('error', (error) => {
    if ('syscall' in error && error.syscall === 'connect') process.stderr.write(`${cannotConnect(error.message)}\n`);
  });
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
  const runner = ownRunner();
  // Node calls this to load the main file, and lets a preloaded module replace it: see lib/internal/main/run_main_module.js.
  if (runner) Object.assign(Module, { runMain: () => waitForJobs(runner, hook) });
  else keepHookSet(hook);
}
