/** A `runner` other than Jest's own, such as jest-light-runner, fills in less of a result and words it in its own way. */
import type { TestCaseResult, TestResult } from '@jest/reporters';

const HOOK = /^\((?:before|after)(?:All|Each)\)$/;

/** A message without the test's name above it, and the indentation below that. */
function bare(message: string, { ancestorTitles, title }: TestCaseResult): string {
  const heading = `${[...ancestorTitles, title].join(' > ')}\n`;
  return message.startsWith(heading) ? message.slice(heading.length).replace(/^ {4}/gm, '') : message;
}

/** The file's result as Jest's own runner would give it. Each test is a copy, in its original's place. */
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
