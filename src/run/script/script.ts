import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { errorCode, errorMessage, InputError } from '../../messages/error.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { packageManager } from '../../project/package-manager.js';
import { foldersUp, isWithin } from '../../result/paths.js';
import type { ExitStatus } from '../../result/result.js';
import { ANGULAR } from '../../runners/angular.js';
import { adviceOnUnseenRunners } from '../advice/config-lines.js';
import { eventLine } from '../gate/command-request.js';
import type { Job, Output, ScriptEnd, StartJob } from '../job.js';
import { endingOf, runChild, stdioFor } from '../process/children.js';
import { planTaskRunners, type TaskRunnerPlan } from '../task-runners/caches.js';
import { installHook, keyOf, SCRATCH_PREFIX, type ScriptHook, withHook } from './hook-setup.js';
import { commandInPlaceOf, readScripts, refuseInsideScript } from './package-scripts.js';
import { hearFrom, type WaitingRunner } from './waiting-runner.js';

/** The variables that a package manager gives a script, as far as a runner needs them. */
function asScript(root: string, name: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const path = keyOf(env, 'PATH');
  const bins = foldersUp(root).map((folder) => join(folder, 'node_modules', '.bin'));
  const own = { npm_lifecycle_event: name, npm_package_json: join(root, 'package.json') };
  return { ...env, ...own, [path]: [...bins, env[path]].join(delimiter) };
}

/** One run of a package script. It waits at each step that starts a runner, until that runner is released. */
export interface Script {
  readonly name: string;
  readonly exited: Promise<ExitStatus>;
}

interface ScriptSetup {
  /** Takes all that the script prints, and with it what its runners print. */
  readonly output: Output;
  readonly taskRunners: readonly TaskRunnerPlan[];
  readonly onRunner: (runner: WaitingRunner) => void;
}

/** A socket's path may have 103 bytes on macOS and 107 on Linux. This leaves room for our own part of it. */
const LONGEST_TEMPORARY_FOLDER = 75;

/** Makes a folder for the hook, and listens there for the runners. */
async function listen(
  scripts: readonly string[],
  taskRunners: readonly RegExp[],
): Promise<{ scratch: string; hook: ScriptHook; server: Server }> {
  const fits = process.platform === 'win32' || Buffer.byteLength(tmpdir()) <= LONGEST_TEMPORARY_FOLDER;
  const folder = fits ? tmpdir() : '/tmp';
  let scratch: string | undefined;
  try {
    scratch = mkdtempSync(join(folder, SCRATCH_PREFIX));
    const hook = installHook(scratch, scripts, taskRunners);
    const server = createServer().listen(hook.socket);
    await once(server, 'listening');
    return { scratch, hook, server };
  } catch (error) {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
    throw new InputError(messages.scriptNoSocket({ folder, detail: errorCode(error) ?? errorMessage(error) }));
  }
}

export function spawnScript(manager: string, name: string, how: SpawnOptions): ChildProcess {
  if (process.platform !== 'win32') return spawn(manager, ['run', name], how);
  // On Windows the package managers are batch files, which only a shell starts.
  return spawn(`${manager} run ${/^[\w:.-]+$/.test(name) ? name : `"${name}"`}`, { ...how, shell: true });
}

export async function startScript(
  root: string,
  name: string,
  { output, taskRunners, onRunner }: ScriptSetup,
): Promise<Script> {
  refuseInsideScript();
  const scripts = readScripts(root, name);
  const manager = await packageManager(root);
  const { scratch, hook, server } = await listen(
    [...scripts.values()],
    taskRunners.map(({ tool }) => tool.command),
  );
  const starts = new Map<string, number>();
  const stepOf = (folder: string, script: string = name): string => {
    const count = (starts.get(`${script} ${folder}`) ?? 0) + 1;
    starts.set(`${script} ${folder}`, count);
    return count > 1 ? `${script}-${count}` : script;
  };
  server.on('connection', (socket) =>
    hearFrom(socket, {
      stepOf,
      // A runner that the script has left in the background may come after its end.
      onRunner: (runner) => (server.listening ? onRunner(runner) : runner.release(1)),
      onTaskRunner: (index, args) => taskRunners[index]!.start(args),
    }),
  );
  const env = Object.assign(
    { ...ANGULAR.runOnce },
    process.env,
    ...taskRunners.map(({ variables }) => variables),
  ) as NodeJS.ProcessEnv;
  const how = { cwd: root, env: withHook(env, hook), stdio: stdioFor(output) };
  const command = commandInPlaceOf(root, name);
  const child = command
    ? spawn(command, { ...how, env: withHook(asScript(root, name, how.env), hook), shell: true })
    : spawnScript(manager, name, how);
  const exited = runChild(child, output).finally(() => {
    server.close();
    rmSync(scratch, { recursive: true, force: true });
  });
  return { name, exited };
}

/** Why a script in which no runner was seen is red, and what may mend that. `folders` are where runners may have been. */
export function withoutRunner(name: string, exit: ExitStatus, root: string, folders: readonly string[] = ['']): string {
  const problem =
    exit.status === 0 ? messages.scriptNoRunner({ name }) : messages.scriptEndedEarly({ name, ending: endingOf(exit) });
  return [problem, ...adviceOnUnseenRunners(root, folders)].join('\n');
}

/** A script that waits at one of its runners. */
interface HeldScript {
  readonly runner: Promise<WaitingRunner | undefined>;
  readonly exited: Promise<ExitStatus>;
  release(code: number): Promise<ScriptEnd>;
}

/** Lets the script go on past a runner, without any of its tests. */
async function passOver(runner: WaitingRunner): Promise<void> {
  const nothing: Job = { runner: 'auto', purpose: 'collect', args: [], context: {}, files: [] };
  if (runner.hasJoined) for await (const _ of runner.startJob(nothing, () => {}));
  runner.release(0);
}

async function holdScript(root: string, name: string, output: Output, within: string): Promise<HeldScript> {
  const runners: WaitingRunner[] = [];
  let arrived!: () => void;
  const arrival = new Promise<void>((settle) => (arrived = settle));
  const onRunner = (runner: WaitingRunner): void => {
    if (runners.length > 0) runner.release(2);
    else if (within !== root && !isWithin(within, runner.cwd)) return void passOver(runner);
    runners.push(runner);
    arrived();
  };
  const { exited } = await startScript(root, name, { output, onRunner, taskRunners: await planTaskRunners(root) });
  const runner = Promise.race([arrival, exited]).then(() => runners[0]);
  async function release(code: number): Promise<ScriptEnd> {
    (await runner)?.release(code);
    const exit = await exited;
    if (runners.length > 1) {
      const callers = new Set(runners.flatMap(({ script = name }) => (script === name ? [] : script)));
      const commands = Array.from(callers, (caller) => `\n  ${qmexpectCommand(['run', '--script', caller])}`).join('');
      return { exit, problems: [messages.scriptManyRunners({ name }) + commands] };
    }
    const hasFailed = runners.length > 0 && code === 0 && exit.status !== 0;
    return { exit, problems: hasFailed ? [messages.scriptStepFailed({ name, ending: endingOf(exit) })] : [] };
  }
  return { runner, exited, release };
}

/**
 * Holds a script at its first runner in the folder `within`, for as many jobs as it takes. So the steps before and after
 * run once, and a server that it has started stays up. That serves `ls`, `why` and a target, which each deal with one
 * runner. For one that was started through its API, the script runs anew for each job.
 */
export async function waitAtFirstRunner(
  root: string,
  name: string,
  output: Output,
  within: string = root,
): Promise<{ startJob: StartJob; finish: (code: number) => Promise<ScriptEnd> }> {
  let held = await holdScript(root, name, output, within);
  let isSpent = false;
  let released: Promise<ScriptEnd> | undefined;
  return {
    finish: (code) => (released ??= held.release(code)),
    async *startJob(job, jobOutput) {
      if (isSpent) held = await held.release(1).then(() => holdScript(root, name, output, within));
      const runner = await held.runner;
      isSpent = runner?.hasJoined ?? false;
      if (runner) yield* runner.startJob(job, jobOutput);
      else yield [eventLine({ problem: withoutRunner(name, await held.exited, root), exit: await held.exited })];
    },
  };
}
