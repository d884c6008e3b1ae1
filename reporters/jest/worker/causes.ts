import type { TestResult } from '@jest/reporters';
import { causesOf, describeValue, withCauses } from '../../../src/result/cause-chain.js';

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

/** For each test that has an error with a cause, by its index: what to put after each of its `failureMessages`. */
export function causesIn({ testResults }: TestResult): Record<number, string[]> {
  const causes: Record<number, string[]> = {};
  testResults.forEach(({ failureDetails, status }, index) => {
    const texts = status === 'failed' ? (failureDetails ?? []).map(causesText) : [];
    if (texts.some(Boolean)) causes[index] = texts;
  });
  return causes;
}
