import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { foldersUp } from '../../result/paths.js';
import type { ExitStatus } from '../../result/result.js';
import type { Output } from '../job.js';
import { endingOf, runChild, stdioFor } from '../process/children.js';
import { uncached } from './caches.js';
import { keyOf, SCRATCH_PREFIX, withHook } from './hook-variables.js';
import { installHook } from './install-hook.js';
import { laterStart, readScripts, refuseInsideScript } from './package-scripts.js';
import { meet, type StandIn } from './stand-in.js';

/** The variables that a package manager gives a script, as far as a runner needs them. */
function asScript(root: string, name: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const path = keyOf(env, 'PATH');
  const bins = foldersUp(root).map((folder) => join(folder, 'node_modules', '.bin'));
  const own = { npm_lifecycle_event: name, npm_package_json: join(root, 'package.json') };
  return { ...env, ...own, [path]: [...bins, env[path]].join(delimiter) };
}

/** One run of a package script, which waits at each step that starts a runner until it is told how that went. */
export class ScriptRun {
  readonly #name: string;
  readonly #server: Server;
  readonly #news = new EventEmitter();
  readonly #standIns: StandIn[] = [];
  #over = false;
  readonly exited: Promise<ExitStatus>;

  /** `output` takes all that the script prints, and with it that of a run and its second tries. */
  constructor(root: string, name: string, manager: string, output: Output, variables?: NodeJS.ProcessEnv) {
    refuseInsideScript();
    const scripts = readScripts(root, name);
    this.#name = name;
    const scratch = mkdtempSync(join(tmpdir(), SCRATCH_PREFIX));
    const hook = installHook(scratch, [...scripts.values()]);
    const starts = new Map<string, number>();
    const stepOf = (folder: string, script: string = name): string => {
      const count = (starts.get(`${script} ${folder}`) ?? 0) + 1;
      starts.set(`${script} ${folder}`, count);
      return count > 1 ? `${script}-${count}` : script;
    };
    this.#server = createServer((socket) =>
      meet(socket, stepOf, (standIn) => {
        if (this.#over) return standIn.leave(1);
        this.#standIns.push(standIn);
        this.#news.emit('news');
      }),
    ).listen(hook.socket);

    const how = {
      cwd: root,
      env: withHook({ ...process.env, ...uncached(root), ...variables }, hook),
      stdio: stdioFor(output),
    };
    const command = laterStart(root, name);
    // On Windows the package managers are batch files, which only a shell starts.
    const child = command
      ? spawn(command, { ...how, env: withHook(asScript(root, name, how.env), hook), shell: true })
      : process.platform === 'win32'
        ? spawn(`${manager} run ${/^[\w:.-]+$/.test(name) ? name : `"${name}"`}`, { ...how, shell: true })
        : spawn(manager, ['run', name], how);
    this.exited = runChild(child, output).finally(() => {
      this.#over = true;
      this.#server.close();
      rmSync(scratch, { recursive: true, force: true });
      this.#news.emit('news');
    });
  }

  /** Each runner as the script comes to it, until the script has ended. */
  async *runners(): AsyncGenerator<StandIn, undefined> {
    for (let next = 0; next < this.#standIns.length || !this.#over;) {
      if (next < this.#standIns.length) yield this.#standIns[next++]!;
      else await once(this.#news, 'news');
    }
  }

  /** Why a script that has started no runner is red. */
  withoutRunner(exit: ExitStatus): string {
    const name = this.#name;
    return exit.status === 0
      ? messages.scriptNoRunner({ name })
      : messages.scriptEndedEarly({ name, ending: endingOf(exit) });
  }
}
