import type { TestResult } from '@jest/reporters';
import { causesOf, describeValue, withCauses } from '../../../src/result/cause-chain.js';
import type { Circus, Config } from '@jest/types';
import { isGate } from '../trace.js';

function textOf(cause: unknown): string {
  const { stack, message } = (cause ?? {}) as Partial<Error>;
  return [stack, message].find((text) => typeof text === 'string' && text !== '') ?? describeValue(cause);
}

/** What to put after the text of an error. Jest 29 leaves its causes out, and Jest 30 those that are not errors. */
export function causesText(error: unknown): string {
  try {
    return withCauses(causesOf(error).map(textOf));
  } catch {
    // A getter that throws is the test's business.
    return '';
  }
}

/**
 * From Node 22 an error's stack is a getter, which gives nothing on the copy that jest-circus makes of a file's results
 * (`deepCyclicCopy` in its jestAdapter). This makes each cause's a plain value, as it is in Node 20.
 */
export function keepStacksOfCauses({ errors }: Circus.TestEntry): void {
  try {
    for (const cause of (errors as unknown[]).flat().flatMap(causesOf) as Partial<Error>[]) {
      const { stack: value } = cause;
      if (typeof value === 'string' && Object.getOwnPropertyDescriptor(cause, 'stack')?.get)
        Reflect.defineProperty(cause, 'stack', { value, writable: true });
    }
  } catch {
    // A getter that throws is the test's business.
  }
}

/** For each test that has an error with a cause, by its index: what to put after each of its `failureMessages`. */
export function causesIn({ testResults }: TestResult): Record<number, string[]> {
  const causes: Record<number, string[]> = {};
  testResults.forEach(({ failureDetails, status }, index) => {
    const texts = status === 'failed' ? (failureDetails ?? []).map(causesText) : [];
    if (texts.some(Boolean)) causes[index] = texts;
  });
  return causes;
}

/**
 * Whether Jest prints this error from its text alone. It prints others from objects that no reporter gets, so we could
 * not print those later.
 */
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
