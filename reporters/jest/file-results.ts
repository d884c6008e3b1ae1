import type { TestCaseResult, TestResult } from '@jest/reporters';
import { isJestCrash, parseJestFailure } from '../../src/formats/jest-failure.js';
import { messages } from '../../src/messages/catalogue.js';
import { type FailureSite, noteFailures, passedOnRetry, untestedResult } from '../../src/result/failure.js';
import { childId, namesakeCounter, resourceId, withOrdinal } from '../../src/result/id.js';
import { Result } from '../../src/result/result.js';
import { sentence, stripColour } from '../../src/result/text.js';
import { type FileTrace, type TestTrace, WORKER_NAME } from './trace.js';

/** One file's results, each test with the native result that it came from, and the failed snapshots that are its own. */
export interface FileResults {
  readonly tests: { result: Result; readonly native: TestCaseResult; readonly unmatched: number }[];
  readonly resources: { readonly result: Result; readonly unmatched: number }[];
  readonly problems: string[];
  /** The ids of suites that were skipped whole. */
  readonly skipped: string[];
  readonly state: 'loaded' | 'unloadable' | 'crashed';
  readonly trace: FileTrace | undefined;
}

interface Site extends FailureSite {
  /** The name filter of the command line, if it has one. */
  readonly chosenByCall: RegExp | undefined;
}

const SNAPSHOT_FAILURE = /^(?:Error: )?expect\(.*\)\.(?:\w+\.)?to\w*Snapshot\(/;
const NOTHING_SEEN: TestTrace = {};
const INVERTED = 'Failing test passed even though it was supposed to fail.';

/** Without the in-worker part, only Jest's own matchers are known. */
function snapshotFailures({ failureMessages }: TestCaseResult): number {
  return failureMessages.filter((message) => SNAPSHOT_FAILURE.test(stripColour(message))).length;
}

function execErrorText({ testExecError }: TestResult): string {
  const { message = '', stack } = testExecError ?? {};
  return stack?.includes(message) ? stack : `${message}\n${stack ?? ''}`;
}

const isMatcherError = (error: unknown): boolean =>
  Boolean((error as { matcherResult?: unknown } | undefined)?.matcherResult);

function withAssertions(result: Result, { numPassingAsserts, failureDetails }: TestCaseResult): Result {
  if (result.outcome === 'UNTESTED') return result;
  return result.set(Result.ASSERTIONS, String(numPassingAsserts + failureDetails.filter(isMatcherError).length));
}

function testResult(
  id: string,
  native: TestCaseResult,
  seen: TestTrace | undefined,
  site: Site,
  causes: readonly string[] = [],
): Result {
  const { status, failureMessages, failureDetails, duration, invocations = 1 } = native;
  if (status !== 'passed' && status !== 'failed') {
    const chosen = site.chosenByCall?.test([...native.ancestorTitles, native.title].join(' ')) ?? true;
    return untestedResult(id, {
      todo: status === 'todo',
      chosen,
      note: chosen && seen?.unfocused ? messages.causeUnfocused() : undefined,
    });
  }
  const result = new Result('test', id, 'PASS', { [Result.DURATION]: String(Math.round(duration ?? 0)) });
  if (status === 'passed') {
    if (seen?.inverted) result.set(Result.INVERTED, 'true');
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
    parseJestFailure(text + (causes[index] ?? ''), isMatcherError(failureDetails[index])),
  );
  const guessed =
    !seen && failureMessages.some((text) => text.includes('_callCircusHook')) ? 'beforeEach or afterEach' : undefined;
  const hook = seen?.around ?? guessed;
  noteFailures(result, failures, { ...site, hook });
  if (hook) result.set(Result.AROUND, seen?.own ? 'also' : 'only');
  if (failures.some(({ message }) => message.startsWith(INVERTED)))
    result.set(Result.INEXCUSABLE, messages.inexcusableInverted({ mark: '.failing' }));
  return seen?.uncaught ? result.set(Result.INEXCUSABLE, messages.inexcusableUncaught()) : result;
}

/** `began` says that a test of the file was seen to start, so that its error cannot be one of loading. */
export function fileResults(file: TestResult, id: string, site: Site, began: boolean): FileResults {
  const natives = file.testResults;
  if (natives.length === 0 && file.testExecError) {
    const text = execErrorText(file);
    const result = noteFailures(new Result('resource_setup', resourceId(id, 'load')), [parseJestFailure(text)], site);
    const crashed = began || isJestCrash(text);
    if (crashed) result.set(Result.INEXCUSABLE, messages.inexcusableCrash());
    else if (text.includes(WORKER_NAME)) result.set(Result.INEXCUSABLE, messages.inexcusableOurs());
    return {
      tests: [],
      resources: [{ result, unmatched: 0 }],
      problems: [],
      skipped: [],
      state: crashed ? 'crashed' : 'unloadable',
      trace: undefined,
    };
  }

  const { qmexpect: sent, qmexpectCauses: causes } = file as {
    qmexpect?: FileTrace;
    qmexpectCauses?: Record<number, string[]>;
  };
  const trace = sent?.count === natives.length ? sent : undefined;
  const suiteId = (titles: readonly string[]): string => titles.reduce(childId, id);
  const hooks = (trace?.hooks ?? []).map(({ type, titles, ordinal, errors, unmatched }) => {
    if (errors.length === 0) return undefined;
    const kind = type === 'afterAll' ? 'resource_cleanup' : 'resource_setup';
    const result = new Result(kind, resourceId(withOrdinal(suiteId(titles), ordinal), type));
    if (type === 'afterAll' && errors.length > 1) result.set(Result.AROUND, 'also');
    const failures = errors.map((text) => parseJestFailure(text));
    return { result: noteFailures(result, failures, site), unmatched };
  });

  const unique = namesakeCounter();
  let last = { titles: [] as readonly string[], id };
  const tests = natives.map((_, place) => {
    const index = trace?.order?.[place] ?? place;
    const native = natives[index]!;
    const seen = trace && (trace.tests[index] ?? NOTHING_SEEN);
    const { ancestorTitles: titles, status } = native;
    if (titles.length !== last.titles.length || titles.some((title, depth) => title !== last.titles[depth]))
      last = { titles, id: suiteId(titles) };
    const testId = unique(childId(last.id, native.title));
    // An `afterEach` still runs after a failed `beforeAll`, and is then bound to fail too.
    const blocker = status === 'failed' && seen?.blocker !== undefined ? hooks[seen.blocker]?.result : undefined;
    const result = blocker
      ? untestedResult(testId, { blocker: blocker.id })
      : testResult(testId, native, seen, site, causes?.[index]);
    return {
      native,
      result: trace && !trace.concurrent ? withAssertions(result, native) : result,
      unmatched: seen ? (seen.unmatched ?? 0) : snapshotFailures(native),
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
