/** A `runner` other than Jest's own, such as jest-light-runner, fills in less of a result and words it in its own way. */
import { groupBy } from '../../src/result/group.js';
import { isFailure, Result } from '../../src/result/result.js';
import type { TestCaseResult, TestResult } from '@jest/reporters';

/**
 * Without the in-worker part, `--randomize` hides which of several tests with one title is which. They are then
 * judged as a group: each failure takes an id that excuses it while there is one, so only a surplus is red.
 */
export function arrangeNamesakes(results: readonly Result[], excuses: (result: Result) => boolean): void {
  for (const group of groupBy(results, ({ id }) => id.replace(/ <\d+>$/, '')).values()) {
    const free = new Set(group.map(({ id }) => id));
    const unplaced = group.filter((result) => {
      const fits = (id: string): boolean => excuses(Result.fromJSON({ ...result.toJSON(), id }));
      const id = group.length > 1 && isFailure(result.outcome) ? [...free].find(fits) : undefined;
      if (id !== undefined) free.delete((result.id = id));
      return id === undefined;
    });
    [...free].forEach((id, index) => (unplaced[index]!.id = id));
  }
}

const HOOK = /^\((?:before|after)(?:All|Each)\)$/;

/** A message without the test's name above it, and the indentation below that. */
function bare(message: string, { ancestorTitles, title }: TestCaseResult): string {
  const heading = `${[...ancestorTitles, title].join(' > ')}\n`;
  return message.startsWith(heading) ? message.slice(heading.length).replace(/^ {4}/gm, '') : message;
}

/** The file's result as Jest's own runner would give it. The tests are copies, in the same order. */
export function regular(file: TestResult): TestResult {
  const testResults = file.testResults.map((test): TestCaseResult => {
    const { ancestorTitles = [], failureDetails = [], failureMessages = [] } = test as Partial<TestCaseResult>;
    const copy = { ...test, ancestorTitles, failureDetails };
    return { ...copy, failureMessages: failureMessages.map((message) => bare(message, copy)) };
  });
  return { ...file, testResults };
}

export function isHook({ title }: TestCaseResult): boolean {
  return HOOK.test(title);
}
