import { JsonlParser } from '../../formats/jsonl.js';
import { EVENT, type RunnerInfo } from '../../gate/handoff.js';
import { messages } from '../../messages/catalogue.js';
import type { ExitStatus, Result } from '../../result/result.js';
import type { RunEnd, RunHeader } from '../../result/run.js';
import type { JobEvent, Notes } from '../job.js';
import { endingOf } from './children.js';

/** A job that has been started, as the command sees it. */
export class Attempt {
  readonly #events: AsyncIterator<readonly string[]>;
  readonly #parser: JsonlParser;
  #lines = 0;
  /** Results that have arrived, and that nobody has followed yet. */
  readonly #waiting: Result[] = [];
  readonly #problems: string[] = [];
  runnerInfo: RunnerInfo | undefined;
  notes: Notes = { files: [] };
  exit: ExitStatus = { status: null };

  /** `source` names it in an error. */
  constructor(events: AsyncIterable<readonly string[]>, source: string = messages.thisRun()) {
    this.#events = events[Symbol.asyncIterator]();
    this.#parser = new JsonlParser(source);
  }

  get header(): RunHeader | undefined {
    return this.#parser.header;
  }

  get end(): RunEnd {
    const { end } = this.#parser;
    return { ...end, problems: [...end.problems, ...this.#problems] };
  }

  /** How the process ended, as words. */
  get ending(): string {
    return endingOf(this.exit);
  }

  async #step(): Promise<boolean> {
    const next = await this.#events.next();
    if (next.done) return false;
    for (const line of next.value) {
      if (line.startsWith(EVENT)) this.#hear((JSON.parse(line) as { event: JobEvent }).event);
      else {
        const result = this.#parser.push(line, ++this.#lines);
        if (result) this.#waiting.push(result);
      }
    }
    return true;
  }

  #hear({ problem, notes, ...facts }: JobEvent): void {
    if (notes)
      this.notes = { ...this.notes, ...notes, files: [...new Set([...this.notes.files, ...(notes.files ?? [])])] };
    if (problem) this.#problems.push(problem);
    Object.assign(this, facts);
  }

  /** Waits until the gate has spoken, or the runner has ended without that. */
  async begin(): Promise<void> {
    while (!this.header && (await this.#step()));
  }

  /** Hands over each result as it arrives, until the runner has exited. */
  async follow(each?: (result: Result) => void): Promise<void> {
    do for (const result of this.#waiting.splice(0)) each?.(result);
    while (await this.#step());
  }
}
