import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { JsonlParser } from '../formats/jsonl.js';
import { messages } from '../messages/catalogue.js';
import { explain } from '../messages/error.js';
import { DIST } from '../project/dist.js';
import type { Result } from '../result/result.js';
import { shorten, stripColour } from '../result/text.js';
import { Tally } from '../verdict/tally.js';
import type { Judging } from './judging.js';
import type { HeldRun } from './merged-runs.js';
import type { Progress } from './protocol.js';

const OUTPUT_KEPT = 40_000;
const REFUSAL_LIMIT = 400;
const GRACE_MS = 3000;
const HAS_GROUPS = process.platform !== 'win32';

/** One `qmexpect run`, followed as its results arrive. */
export class Rerun {
  readonly #child: ChildProcess;
  readonly #parser = new JsonlParser(messages.thisRun());
  readonly #results: Result[] = [];
  readonly #tally: Tally;
  readonly #problems: string[] = [];
  #stopped = false;
  progress: Progress;
  output: string = '';
  /** Never rejects. A run that failed for any reason is cut short, has a problem, or has results that are red. */
  readonly done: Promise<HeldRun>;

  constructor(root: string, args: readonly string[], { expectations }: Judging, total: number, onNews: () => void) {
    this.progress = { total, done: 0, unexpected: 0, latest: '' };
    this.#tally = new Tally(expectations);
    const child = spawn(process.execPath, [join(DIST, 'esm', 'cli.js'), 'run', '--output', '-', ...args], {
      cwd: root,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: HAS_GROUPS,
      windowsHide: true,
    });
    this.#child = child;
    let line = 0;
    createInterface({ input: child.stdout }).on('line', (text) => {
      this.#take(text, ++line);
      onNews();
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.output = stripColour(this.output + text).slice(-OUTPUT_KEPT);
      onNews();
    });
    this.done = new Promise((settle) => {
      child.on('error', (error) => settle(this.#finish(error.message)));
      child.on('close', (code, signal) => settle(this.#finish(signal ?? code!)));
    });
  }

  #take(text: string, line: number): void {
    try {
      const result = this.#parser.push(text, line);
      if (!result) return;
      if (this.#results.push(result) === 1) this.#tally.open(this.#parser.header!);
      const { verdict } = this.#tally.peek(result);
      const { total, done, unexpected } = this.progress;
      if (result.outcome === 'UNTESTED') return;
      this.progress = {
        total,
        done: done + 1,
        unexpected: unexpected + Number(verdict !== 'expected'),
        latest: result.id,
      };
    } catch (error) {
      this.#problems[0] ??= explain(error);
    }
  }

  #finish(exit: number | string): HeldRun {
    const { header = { annotations: {} }, end } = this.#parser;
    // The results of a run that ends hold each reason for red that it had.
    const explained = end.complete && typeof exit === 'number';
    const how = typeof exit === 'number' ? messages.guiExitCode({ code: exit }) : exit;
    // With exit code 2 the command has refused to start, and its last words say why.
    const refusal = exit === 2 && shorten(this.output.trim().split('\n').at(-1)!, REFUSAL_LIMIT);
    const failure = explained || this.#stopped ? [] : [refusal || messages.guiRunFailed({ how })];
    const problems = [...end.problems, ...this.#problems, ...failure];
    const complete = end.complete && !this.#stopped;
    return { source: '', header, results: this.#results, end: { ...end, complete, problems } };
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
    this.#stopped = true;
    this.#signal('SIGTERM');
    const timer = setTimeout(() => this.#signal('SIGKILL'), GRACE_MS);
    void this.done.then(() => {
      clearTimeout(timer);
      this.#signal('SIGKILL');
    });
  }
}
