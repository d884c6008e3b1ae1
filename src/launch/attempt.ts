import { JsonlParser } from '../formats/jsonl.js';
import type { Greeting } from '../gate/handoff.js';
import { messages } from '../messages/catalogue.js';
import type { ExitStatus, Result } from '../result/result.js';
import type { RunEnd, RunHeader } from '../result/run.js';
import { endingOf } from './children.js';
import type { JobEvent, Notes } from './job.js';

/** A job that has been started, as the command sees it. */
export class Attempt {
  readonly #events: AsyncIterator<JobEvent>;
  readonly #parser: JsonlParser;
  #lines = 0;
  /** Results that have arrived, and that nobody has followed yet. */
  readonly #waiting: Result[] = [];
  readonly #problems: string[] = [];
  greeting: Greeting | undefined;
  notes: Notes = { files: [] };
  exit: ExitStatus = { status: null };

  /** `source` names it in an error. */
  constructor(events: AsyncIterable<JobEvent>, source: string = messages.thisRun()) {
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
    const event = next.value;
    if ('lines' in event) {
      for (const line of event.lines) {
        const result = this.#parser.push(line, ++this.#lines);
        if (result) this.#waiting.push(result);
      }
    } else if ('greeting' in event) this.greeting = event.greeting;
    else if ('notes' in event) this.notes = event.notes;
    else if ('problem' in event) this.#problems.push(event.problem);
    else this.exit = event.exit;
    return true;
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
