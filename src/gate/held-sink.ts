import type { Sink } from '../streams/stream.js';

/** Holds the end of the text report back until the runner has printed its own summary. */
export class HeldSink {
  #held: (() => void)[] | undefined;

  around(sink: Sink): Sink {
    return {
      terminal: sink.terminal,
      write: (text) => (this.#held ? void this.#held.push(() => sink.write(text)) : sink.write(text)),
    };
  }

  hold(): void {
    this.#held = [];
  }

  release(): void {
    for (const write of this.#held?.splice(0) ?? []) write();
  }
}
