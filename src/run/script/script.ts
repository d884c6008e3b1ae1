import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { errorCode, errorMessage, InputError } from '../../messages/error.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { packageManager } from '../../project/package-manager.js';
import { foldersUp } from '../../result/paths.js';
import type { ExitStatus } from '../../result/result.js';
import { eventLine } from '../gate/command-request.js';
import type { Output, ScriptEnd, StartJob } from '../job.js';
import { endingOf, runChild, stdioFor } from '../process/children.js';
import { uncached } from './caches.js';
import { installHook, keyOf, SCRATCH_PREFIX, type ScriptHook, withHook } from './hook-setup.js';
import { laterStart, readScripts, refuseInsideScript } from './package-scripts.js';
import { connectToRunner, type WaitingRunner } from './waiting-runner.js';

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
  readonly variables?: NodeJS.ProcessEnv | undefined;
  readonly onRunner: (runner: WaitingRunner) => void;
}

/** A socket's path may have 103 bytes on macOS and 107 on Linux. This leaves room for our own part of it. */
const LONGEST_TEMPORARY_FOLDER = 75;

/** Makes a folder for the hook, and listens there for the runners. */
async function listen(scripts: readonly string[]): Promise<{ scratch: string; hook: ScriptHook; server: Server }> {
  const fits = process.platform === 'win32' || Buffer.byteLength(tmpdir()) <= LONGEST_TEMPORARY_FOLDER;
  const folder = fits ? tmpdir() : '/tmp';
  let scratch: string | undefined;
  try {
    scratch = mkdtempSync(join(folder, SCRATCH_PREFIX));
    const hook = installHook(scratch, scripts);
    const server = createServer().listen(hook.socket);
    await once(server, 'listening');
    return { scratch, hook, server };
  } catch (error) {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
    throw new InputError(messages.scriptNoSocket({ folder, detail: errorCode(error) ?? errorMessage(error) }));
  }
}

export async function startScript(
  root: string,
  name: string,
  { output, variables, onRunner }: ScriptSetup,
): Promise<Script> {
  refuseInsideScript();
  const scripts = readScripts(root, name);
  const manager = await packageManager(root);
  const { scratch, hook, server } = await listen([...scripts.values()]);
  const starts = new Map<string, number>();
  const stepOf = (folder: string, script: string = name): string => {
    const count = (starts.get(`${script} ${folder}`) ?? 0) + 1;
    starts.set(`${script} ${folder}`, count);
    return count > 1 ? `${script}-${count}` : script;
  };
  // A runner that the script has left in the background may come after its end.
  server.on('connection', (socket) =>
    connectToRunner(socket, stepOf, (runner) => (server.listening ? onRunner(runner) : runner.release(1))),
  );

  const how = {
    cwd: root,
    env: withHook({ ...process.env, ...uncached(root), ...variables }, hook),
    stdio: stdioFor(output),
  };
  const spawnScript = (): ChildProcess => {
    const command = laterStart(root, name);
    if (command) return spawn(command, { ...how, env: withHook(asScript(root, name, how.env), hook), shell: true });
    if (process.platform !== 'win32') return spawn(manager, ['run', name], how);
    // On Windows the package managers are batch files, which only a shell starts.
    return spawn(`${manager} run ${/^[\w:.-]+$/.test(name) ? name : `"${name}"`}`, { ...how, shell: true });
  };
  const exited = runChild(spawnScript(), output).finally(() => {
    server.close();
    rmSync(scratch, { recursive: true, force: true });
  });
  return { name, exited };
}

/** Why a script that has started no runner is red. */
export function withoutRunner(name: string, exit: ExitStatus): string {
  return exit.status === 0
    ? messages.scriptNoRunner({ name })
    : messages.scriptEndedEarly({ name, ending: endingOf(exit) });
}

/**
 * Holds a script at its first runner for as many jobs as it takes, so the steps before and after run once and a server
 * that it has started stays up. That serves `ls`, `why` and a target, which each deal with one runner.
 */
export async function waitAtFirstRunner(
  root: string,
  name: string,
  output: Output,
): Promise<{ startJob: StartJob; finish: (code: number) => Promise<ScriptEnd> }> {
  const runners: WaitingRunner[] = [];
  let arrived!: () => void;
  const arrival = new Promise<void>((settle) => (arrived = settle));
  const onRunner = (runner: WaitingRunner): void => (runners.push(runner) > 1 ? runner.release(2) : arrived());
  const { exited } = await startScript(root, name, { output, onRunner });
  const first = Promise.race([arrival, exited]).then(() => runners[0]);

  async function release(code: number): Promise<ScriptEnd> {
    (await first)?.release(code);
    const exit = await exited;
    if (runners.length > 1) {
      const callers = new Set(runners.flatMap(({ script = name }) => (script === name ? [] : script)));
      const commands = Array.from(callers, (caller) => `\n  ${qmexpectCommand(['run', '--script', caller])}`).join('');
      return { exit, problems: [messages.scriptManyRunners({ name }) + commands] };
    }
    const hasFailed = runners.length > 0 && code === 0 && exit.status !== 0;
    return { exit, problems: hasFailed ? [messages.scriptStepFailed({ name, ending: endingOf(exit) })] : [] };
  }
  let released: Promise<ScriptEnd> | undefined;
  return {
    finish: (code) => (released ??= release(code)),
    async *startJob(job, jobOutput) {
      const runner = await first;
      if (runner) yield* runner.startJob(job, jobOutput);
      else yield [eventLine({ problem: withoutRunner(name, await exited), exit: await exited })];
    },
  };
}
