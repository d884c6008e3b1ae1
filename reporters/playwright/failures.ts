/** Reads the errors of one of Playwright's attempts. */
import type { TestCase, TestError, TestResult, TestStep } from '@playwright/test/reporter';
import { parseJestFailure } from '../../src/formats/jest-failure.js';
import { messages } from '../../src/messages/catalogue.js';
import { type Failure, type FailureSite, noteFailures } from '../../src/result/failure.js';
import { parseFrames } from '../../src/result/frames.js';
import { Result } from '../../src/result/result.js';
import { stripColour } from '../../src/result/text.js';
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

const CALL_LOG = /\n+(?:Call [Ll]og:|=+ logs =+)\n[^]*/;
const WAITED_FOR = /^ *- (waiting for .*)/m;
const TIMEOUT = /^Test timeout of \d+ms exceeded/;
const SNAPSHOT = /^(?:Error: )?(?:A snapshot doesn't exist|(?:Snapshot|Screenshot) comparison failed)/;

/** The parts of a message that differ between attempts: times, the retry's number and the paths of its files. */
const PASSING: readonly (readonly [RegExp, string])[] = [
  [/^Timeout: +\d+ms\n?/gm, ''],
  [/^ *(?:Expected|Received|Previous|Diff): .*\.(?:png|jpe?g|webp|txt|dat)$\n?/gm, ''],
  [/\d+ pixels \(ratio [\d.]+ of all image pixels\)/g, 'Some pixels'],
  [/-(?:retry|repeat)\d+(?=[\\/-])/g, ''],
  [/, writing actual\.$/m, '.'],
];

const textOf = ({ message, value }: TestError): string => stripColour(message ?? `thrown: ${value}`);

/** The messages of the errors that a matcher threw, a custom one too. */
function matchedIn(steps: readonly TestStep[]): (string | undefined)[] {
  return steps.flatMap((step) => [
    ...(step.category === 'expect' ? [step.error?.message] : []),
    ...matchedIn(step.steps),
  ]);
}

function causesOf({ cause }: TestError): string[] {
  return cause ? [textOf(cause).replace(CALL_LOG, ''), ...causesOf(cause)] : [];
}

function toFailure(error: TestError, matched: boolean): Failure {
  const whole = textOf(error);
  const steady = PASSING.reduce((text, [from, to]) => text.replace(from, to), whole.replace(CALL_LOG, ''));
  const custom = /^Error: (?!expect\b)(.*)\n\n(expect[(.][^]*)/.exec(steady);
  // Playwright's `expect` is Jest's, and so are its words.
  const failure = parseJestFailure(custom ? `Error: ${custom[2]}` : steady, matched || SNAPSHOT.test(whole));
  const causes = causesOf(error);
  const missing = /^Error: (element\(s\) not found|strict mode violation.*)/m.exec(steady.replace(/.*/, ''))?.[1];
  const locator = /^Locator: +(.*)/m.exec(steady)?.[1];
  const said = failure.assertion ? (missing ?? failure.summary) : undefined;
  const waited = WAITED_FOR.exec(whole)?.[1];
  const summary = said
    ? [custom?.[1], locator, said].filter(Boolean).join(': ')
    : waited && !failure.assertion && `${failure.message.split('\n', 1)[0]!.replace(/\.$/, '')}, ${waited}`;
  return {
    ...failure,
    message: failure.name ? whole.replace(`${failure.name}: `, '').trim() : failure.message,
    frames: parseFrames(stripColour(error.stack ?? '')),
    summary: summary || undefined,
    causes,
    signedParts: [
      ...(failure.signedParts ?? [{ words: `${failure.name}\n${failure.message}` }]),
      ...causes.map((words) => ({ words })),
    ],
  };
}

/** A test that runs out of time has that error, and then one from each call that was still waiting. */
function failuresOf({ errors, steps }: TestResult): Failure[] {
  const matched = new Set(matchedIn(steps));
  const limit = errors.findIndex((error) => TIMEOUT.test(textOf(error)));
  const isLate = (error: TestError, index: number): boolean =>
    index > 0 && ((limit >= 0 && index > limit) || AFTERMATH.test(textOf(error)));
  const waiting = errors.find(isLate);
  return errors.flatMap((error, index) => {
    if (isLate(error, index)) return [];
    const failure = toFailure(error, error.message !== undefined && matched.has(error.message));
    if (index !== limit || !waiting) return failure;
    // Where the time ran out depends on the machine, so it is shown and not signed.
    const { frames, message } = toFailure(waiting, false);
    const call = WAITED_FOR.exec(message)?.[1];
    const summary = call && messages.causeWaiting({ cause: failure.message.replace(/\.$/, ''), call });
    return { ...failure, frames, summary, message: `${failure.message}\n\n${message}` };
  });
}

/** An error that belongs to no test, in a line or two. */
export function describe(error: TestError): string {
  const { location } = error;
  const text = textOf(error)
    .replace(/^Error: /, '')
    .split('\n', 1)[0]!;
  return location?.line ? `${text} (${location.file}:${location.line})` : text;
}
