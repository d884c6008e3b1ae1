import type { TestCaseResult, TestResult } from '@jest/reporters';
import { isJestCrash, parseJestFailure } from '../../src/formats/jest-failure.js';
import { messages } from '../../src/messages/catalogue.js';
import { type FailureSite, noteFailures, passedOnRetry } from '../../src/result/failure.js';
import { childId, namesakeCounter, resourceId, withOrdinal } from '../../src/result/id.js';
import { Result } from '../../src/result/result.js';
import { sentence } from '../../src/result/text.js';
import { untestedResult } from '../../src/result/untested.js';
import type { FileTrace, TestTrace } from './trace.js';

/** One file's results, each test with the native result that it came from. */
export interface FileResults {
  readonly tests: { result: Result; readonly native: TestCaseResult }[];
  readonly resources: Result[];
  readonly problems: string[];
  /** The ids of suites that were skipped whole. */
  readonly skipped: string[];
  readonly state: 'loaded' | 'unloadable' | 'crashed';
  readonly trace: FileTrace | undefined;
}

function execErrorText({ testExecError }: TestResult): string {
  const { message = '', stack } = testExecError ?? {};
  return stack?.includes(message) ? stack : `${message}\n${stack ?? ''}`;
}

function testResult(id: string, native: TestCaseResult, seen: TestTrace | undefined, site: FailureSite): Result {
  const { status, failureMessages, failureDetails, duration, invocations = 1 } = native;
  if (status !== 'passed' && status !== 'failed') return untestedResult(id, { todo: status === 'todo' });
  const result = new Result('test', id, 'PASS', { [Result.DURATION]: String(Math.round(duration ?? 0)) });
  if (status === 'passed') {
    const errors = seen ? seen.firstErrors : invocations > 1 ? [] : undefined;
    return errors
      ? passedOnRetry(
          noteFailures(
            result,
            errors.map((text) => parseJestFailure(text)),
            site,
          ),
          invocations - 1,
        )
      : result;
  }
  const failures = failureMessages.map((text, index) =>
    parseJestFailure(text, Boolean((failureDetails[index] as { matcherResult?: unknown } | undefined)?.matcherResult)),
  );
  const guessed =
    !seen && failureMessages.some((text) => text.includes('_callCircusHook')) ? 'beforeEach or afterEach' : undefined;
  noteFailures(result, failures, { ...site, hook: seen?.hook ?? guessed });
  return seen?.uncaught ? result.set(Result.INEXCUSABLE, messages.inexcusableUncaught()) : result;
}

/** `began` says that a test of the file was seen to start, so that its error cannot be one of loading. */
export function fileResults(file: TestResult, id: string, site: FailureSite, began: boolean): FileResults {
  const natives = file.testResults;
  if (natives.length === 0 && file.testExecError) {
    const text = execErrorText(file);
    const result = noteFailures(new Result('resource_setup', resourceId(id, 'load')), [parseJestFailure(text)], site);
    const crashed = began || isJestCrash(text);
    if (crashed) result.set(Result.INEXCUSABLE, messages.inexcusableCrash());
    return {
      tests: [],
      resources: [result],
      problems: [],
      skipped: [],
      state: crashed ? 'crashed' : 'unloadable',
      trace: undefined,
    };
  }

  const { qmexpect: sent } = file as { qmexpect?: FileTrace };
  const trace = sent?.tests.length === natives.length ? sent : undefined;
  const suiteId = (titles: readonly string[]): string => titles.reduce(childId, id);
  const hooks = (trace?.hooks ?? []).map(({ type, titles, ordinal, errors }) => {
    const result = new Result(
      type === 'afterAll' ? 'resource_cleanup' : 'resource_setup',
      resourceId(withOrdinal(suiteId(titles), ordinal), type),
    );
    return errors.length > 0
      ? noteFailures(
          result,
          errors.map((text) => parseJestFailure(text)),
          site,
        )
      : undefined;
  });

  const unique = namesakeCounter();
  const tests = natives
    .map((native, index) => ({ native, seen: trace?.tests[index] }))
    .sort((a, b) => (a.seen?.order ?? 0) - (b.seen?.order ?? 0))
    .map(({ native, seen }) => {
      const testId = unique(childId(suiteId(native.ancestorTitles), native.title));
      // An `afterEach` still runs after a failed `beforeAll`, and is then bound to fail too.
      const blocker = native.status === 'failed' && seen?.blocker !== undefined ? hooks[seen.blocker] : undefined;
      return {
        native,
        result: blocker ? untestedResult(testId, { blocker: blocker.id }) : testResult(testId, native, seen, site),
      };
    });

  const failed = file.numFailingTests > 0 || file.testExecError;
  const strays = trace ? (failed ? trace.strays : []) : file.testExecError ? [execErrorText(file)] : [];
  return {
    tests,
    resources: hooks.filter((hook) => hook !== undefined),
    problems: strays.map((text) =>
      messages.problemUnhandled({
        detail: `${sentence(site.relative(parseJestFailure(text).message))} (${site.path})`,
      }),
    ),
    skipped: (trace?.skipped ?? []).map(suiteId),
    state: 'loaded',
    trace,
  };
}
