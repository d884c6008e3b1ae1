import type { Circus, Config } from '@jest/types';
import { isGate } from '../trace.js';

/** Whether the error's text is all that Jest draws from. Other errors it words from objects that reach no reporter. */
function isPlain(entry: unknown): boolean {
  const [error] = [entry].flat() as (Partial<Error> | null | undefined)[];
  return typeof error === 'object' && Boolean(error?.stack) && !('cause' in error!) && !('errors' in error!);
}

/**
 * Jest draws a code frame and a stack for each failure, which takes longer than a quick test and is wasted on one that
 * is then excused. This has it leave them out, and the gate draws those of the failures that stay.
 */
export class BareFailures {
  /** For jest-circus to run with. */
  readonly config: Config.GlobalConfig;
  /** Whether the file's `failureMessage` lacks its stacks. */
  bare: boolean = false;
  #possible: boolean;

  constructor(config: Config.GlobalConfig) {
    // A reporter before the gate would print them as they are.
    this.#possible = config.reporters?.[0] !== undefined && isGate(config.reporters[0]);
    this.config = Object.defineProperty({ ...config }, 'noStackTrace', { get: () => this.bare || config.noStackTrace });
  }

  handle(event: Circus.Event, state: Circus.State): void {
    if (event.name === 'test_done') this.#possible &&= (event.test.errors as unknown[]).every(isPlain);
    else if (event.name === 'test_retry') this.#possible = false;
    else if (event.name === 'run_finish') this.bare = this.#possible && state.unhandledErrors.length === 0;
  }
}
