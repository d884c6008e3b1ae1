import { JsonlParser } from '../../formats/jsonl.js';
import { EVENT, type RunnerInfo } from '../gate/command-request.js';
import type { ExitStatus, Result } from '../../result/result.js';
import type { RunEnd, RunHeader } from '../../result/run.js';
import { rebaseEnd, rebaser, resultRebaser } from '../../project/origin.js';
import type { JobEvent, Notes } from '../job.js';
import { endingOf } from './children.js';

/** A job that has been started, as the command sees it. */
export class RunningJob {
  /** What the runner writes. Only whoever passes it on unread needs this. */
  readonly lines: AsyncIterable<readonly string[]>;
  /** For the runner of a package: the root of the whole run, which its ids are made relative to. */
  readonly top: string | undefined;
  readonly #events: AsyncIterator<readonly string[]>;
  readonly #parser: JsonlParser;
  #lineNumber = 0;
  /** Results that have arrived, and that nobody has followed yet. */
  readonly #waiting: Result[] = [];
  readonly #problems: string[] = [];
  #notes: Notes = { files: [] };
  runnerInfo: RunnerInfo | undefined;
  exit: ExitStatus = { status: null };

  /** `source` names it in an error. */
  constructor(lines: AsyncIterable<readonly string[]>, source: string, top?: string) {
    this.lines = lines;
    this.top = top;
    this.#events = lines[Symbol.asyncIterator]();
    this.#parser = new JsonlParser(source);
  }

  get header(): RunHeader | undefined {
    return this.#parser.header;
  }

  /** The runner's own root and the top, if ids must be moved from one to the other. */
  get #roots(): [own: string, top: string] | undefined {
    const own = this.runnerInfo?.root;
    return own === undefined || this.top === undefined || own === this.top ? undefined : [own, this.top];
  }

  get end(): RunEnd {
    const end = this.#roots ? rebaseEnd(this.#parser.end, ...this.#roots) : this.#parser.end;
    return { ...end, problems: [...end.problems, ...this.#problems] };
  }

  get notes(): Notes {
    if (!this.#roots) return this.#notes;
    const idOf = rebaser(...this.#roots);
    const { files, schedule } = this.#notes;
    const reach = Object.fromEntries(Object.entries(schedule?.reach ?? {}).map(([file, count]) => [idOf(file), count]));
    return {
      ...this.#notes,
      files: files.map(idOf),
      schedule: schedule && { ...schedule, reach, snapshotted: schedule.snapshotted.map(idOf) },
    };
  }

  /** How the process ended, as words. */
  get ending(): string {
    return endingOf(this.exit);
  }

  /** Takes in the next lines. False once there are no more. */
  async #read(): Promise<boolean> {
    const next = await this.#events.next();
    if (next.done) return false;
    for (const line of next.value) {
      if (line.startsWith(EVENT)) this.#hear((JSON.parse(line) as { event: JobEvent }).event);
      else {
        const result = this.#parser.push(line, ++this.#lineNumber);
        if (result) this.#waiting.push(result);
      }
    }
    return true;
  }

  #hear({ problem, notes, runnerInfo, exit }: JobEvent): void {
    if (notes)
      this.#notes = { ...this.#notes, ...notes, files: [...new Set([...this.#notes.files, ...(notes.files ?? [])])] };
    if (problem) this.#problems.push(problem);
    this.runnerInfo ??= runnerInfo;
    this.exit = exit ?? this.exit;
  }

  /** Waits until the gate has sent its header, or the runner has ended without that. */
  async begin(): Promise<void> {
    while (!this.header && (await this.#read()));
  }

  /** Hands over each result as it arrives, until the runner has exited. */
  async follow(each: (result: Result) => void): Promise<void> {
    await this.begin();
    const rebase = this.#roots && resultRebaser(...this.#roots);
    do for (const result of this.#waiting.splice(0)) each(rebase?.(result) ?? result);
    while (await this.#read());
  }
}
