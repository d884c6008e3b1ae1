import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { DIST } from '../project/dist.js';
import { shorten, stripColour } from '../result/text.js';

const OUTPUT_KEPT = 40_000;
const REFUSAL_LIMIT = 400;
const GRACE_MS = 3000;
const HAS_GROUPS = process.platform !== 'win32';

/** One `qmexpect run`. Its results reach the page as a terminal's do, through the file of the last run. */
export class Rerun {
  readonly #child: ChildProcess;
  wasStopped: boolean = false;
  output: string = '';
  /** What to say if it has left no results. Never rejects. */
  readonly done: Promise<string>;

  constructor(root: string, args: readonly string[], onNews: () => void) {
    const child = spawn(process.execPath, [join(DIST, 'esm', 'cli.js'), 'run', '--no-output=false', ...args], {
      cwd: root,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: HAS_GROUPS,
      windowsHide: true,
    });
    this.#child = child;
    for (const pipe of [child.stdout, child.stderr]) {
      pipe.setEncoding('utf8').on('data', (text: string) => {
        this.output = stripColour(this.output + text).slice(-OUTPUT_KEPT);
        onNews();
      });
    }
    this.done = new Promise((settle) => {
      child.on('error', (error) => settle(messages.guiRunFailed({ how: error.message })));
      child.on('close', (code, signal) => settle(this.#failure(code, signal)));
    });
  }

  #failure(code: number | null, signal: string | null): string {
    if (this.wasStopped) return messages.guiStopped();
    // With exit code 2 the command has refused to start, and its last words say why.
    const refusal = code === 2 && shorten(this.output.trim().split('\n').at(-1)!, REFUSAL_LIMIT);
    return refusal || messages.guiRunFailed({ how: signal ?? messages.guiExitCode({ code: code! }) });
  }

  #signal(signal: NodeJS.Signals): void {
    try {
      if (HAS_GROUPS) process.kill(-this.#child.pid!, signal);
      else if (this.#child.exitCode === null)
        spawn('taskkill', ['/pid', String(this.#child.pid), '/t', '/f'], { stdio: 'ignore' }).on('error', () => {});
    } catch {
      // It has ended by itself.
    }
  }

  /** Ends the runner and its workers, even one that is stuck in a loop. */
  stop(): void {
    this.wasStopped = true;
    this.#signal('SIGTERM');
    const timer = setTimeout(() => this.#signal('SIGKILL'), GRACE_MS);
    void this.done.then(() => {
      clearTimeout(timer);
      this.#signal('SIGKILL');
    });
  }
}
