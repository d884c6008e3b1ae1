import { messages } from '../messages/catalogue.js';
import { errorMessage, isInputError } from '../messages/error.js';
import type { Stream } from '../streams/stream.js';

/** Calls a stream in order, even if it is asynchronous, and keeps its failure from the other streams. */
export class GuardedStream {
  readonly #name: string;
  readonly #stream: Stream;
  #pending: Promise<void> | undefined;
  /** Why the stream is no longer called. */
  fault: string | undefined;

  constructor(name: string, stream: Stream) {
    this.#name = name;
    this.#stream = stream;
  }

  #fail(error: unknown): void {
    this.fault ??= isInputError(error)
      ? error.message
      : messages.streamFailed({ stream: this.#name, detail: errorMessage(error) });
  }

  #call(action: (stream: Stream) => void | Promise<void>): Promise<void> | undefined {
    if (this.fault) return undefined;
    try {
      const outcome = action(this.#stream);
      return outcome instanceof Promise ? outcome.catch((error: unknown) => this.#fail(error)) : undefined;
    } catch (error) {
      this.#fail(error);
      return undefined;
    }
  }

  send(action: (stream: Stream) => void | Promise<void>): void {
    this.#pending = this.#pending ? this.#pending.then(() => this.#call(action)) : this.#call(action);
  }

  async settled(): Promise<void> {
    await this.#pending;
  }
}
