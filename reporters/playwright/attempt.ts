/** Makes a result of one of Playwright's attempts, and tells a test's own failure from what is around it. */
import type { TestCase, TestResult, TestStep } from '@playwright/test/reporter';
import { messages } from '../../src/messages/catalogue.js';
import { type FailureSite, noteFailures } from '../../src/result/failure.js';
import { Result } from '../../src/result/result.js';
import { failuresOf } from './failures.js';
import { unknown } from './internals.js';
import { AFTERMATH, type Trace } from './trace.js';

const HOOK = /^(?:before|after)(?:Each|All)/;

/** The name of the hook that failed, or `fixture`. A step that was only interrupted has an error that the test has not. */
function failedAround({ steps, errors }: TestResult): string | undefined {
  const hasFailed = ({ error, steps: inner }: TestStep): boolean =>
    (error !== undefined && errors.some(({ message, value }) => message === error.message && value === error.value)) ||
    (error !== undefined && inner.some(hasFailed));
  const outer = steps.find((step) => step.category === 'hook' && hasFailed(step));
  if (!outer) return undefined;
  const inner = outer.steps.find(hasFailed);
  if (inner?.category !== 'hook' || inner.steps.some((step) => step.category === 'fixture' && hasFailed(step)))
    return 'fixture';
  return HOOK.exec(inner.title)?.[0] ?? `'${inner.title}'`;
}

/** A hook may also add an error, or set the status, without throwing. */
function failedAfter({ errors, status }: TestResult, { own }: Trace): boolean {
  const later = errors.slice(own).filter(({ message = '' }) => !AFTERMATH.test(message));
  return own === 0 || (status !== 'timedOut' && later.length > 0);
}

/** `trace` is absent if the attempt has no error, or if the runner has given it one that no worker reported. */
export function failedResult(
  id: string,
  test: TestCase,
  attempt: TestResult,
  trace: Trace | undefined,
  site: FailureSite,
): Result {
  const result = new Result('test', id);
  const barred = (why: string): Result => result.set(Result.INEXCUSABLE, why);
  if (attempt.status === 'passed' && test.expectedStatus === 'failed') {
    noteFailures(result, [{ name: 'Error', message: messages.causeMarkedToFail(), assertion: true, frames: [] }], site);
    return barred(messages.inexcusableInverted({ mark: 'test.fail' }));
  }
  const finished = attempt.steps.some(({ title, duration }) => title === 'After Hooks' && duration >= 0);
  const crashed = attempt.errors.some(({ message }) => message?.includes('worker process exited unexpectedly'));
  if (finished && !crashed && !trace && attempt.errors.length > 0) unknown('the worker');
  const late = trace && !trace.stray && failedAfter(attempt, trace) ? 'cleanup' : undefined;
  const hook = failedAround(attempt) ?? late;
  noteFailures(result, failuresOf(attempt), { ...site, hook });
  if (crashed) return barred(messages.inexcusableCrash());
  if (trace?.stray) return barred(messages.inexcusableUncaught());
  return hook || !trace ? barred(messages.inexcusableAround()) : result;
}
