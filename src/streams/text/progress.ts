import { messages } from '../../messages/catalogue.js';
import { isKnownFailure, type Judged } from '../../verdict/judge.js';
import type { Sink } from '../stream.js';

const CLEAR_LINE = '\r\u001b[2K';
const INTERVAL_MS = 80;

/** One line on a terminal that counts the results so far. */
export class Progress {
  readonly #sink: Sink;
  readonly #counts = { count: 0, known: 0, unexpected: 0 };
  #drawnAt = 0;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  add(judged: Judged): void {
    this.#counts.count++;
    if (isKnownFailure(judged)) this.#counts.known++;
    else if (judged.verdict === 'regression') this.#counts.unexpected++;
    if (Date.now() - this.#drawnAt < INTERVAL_MS) return;
    this.#drawnAt = Date.now();
    // The cursor goes back to the start, so that whatever else is printed replaces the line.
    this.#sink.write(`${CLEAR_LINE}  ${messages.progress(this.#counts)}\r`);
  }

  clear(): void {
    if (this.#drawnAt) this.#sink.write(CLEAR_LINE);
    this.#drawnAt = 0;
  }
}
