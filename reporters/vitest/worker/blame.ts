/**
 * Vitest keeps one list of errors for a test, whatever threw them, and an error may be missing from it. Every failure
 * does set the result's `state`, so this notes what was running at that moment. Relies on `failTask` in
 * @vitest/runner's run.ts.
 */
import type { Trace } from '../trace.js';
import { type Task, type TaskResult, testsOf, traceOf, watch } from './tasks.js';

interface Progress {
  stage: 'body' | 'cleanup' | 'passed' | 'failed';
  attempts: number;
  /** How many of its fixtures have begun their setup and not finished it. */
  fixtures: number;
  /** What earlier repeats showed, which a retry does not wipe out. */
  settled?: Trace;
}

const progress = new WeakMap<Task, Progress>();
/** The stacks of what fixtures threw. One that serves a whole file fails each test that asks for it. */
const thrownByFixtures = new Set<unknown>();

function blame(result: TaskResult, { stage, attempts, fixtures }: Progress): void {
  // After its last attempt Vitest 5 marks the test once more.
  if (stage === 'passed' || stage === 'failed' || result.attempts?.length === attempts) return;
  const trace = traceOf(result);
  if (stage === 'cleanup') trace.around ??= result.hooks?.afterEach === 'run' ? 'afterEach' : 'cleanup';
  else if (result.hooks?.beforeEach === 'run') trace.around ??= 'beforeEach';
  else if (fixtures > 0) trace.around ??= 'fixture';
  else trace.own = true;
}

export function attemptStarted(test: Task, retry: number): void {
  const result = test.result!;
  let seen = progress.get(test);
  if (!seen) {
    const own = (seen = { stage: 'body', attempts: 0, fixtures: 0 });
    progress.set(test, own);
    if (result.state === 'fail') traceOf(result).around = 'aroundEach';
    watch(result, 'state', (state) => state === 'fail' && blame(result, own));
  } else if (retry > 0) result.qmexpectTrace = seen.settled ? { ...seen.settled } : { earlier: result.errors?.length };
  else seen.settled = { ...result.qmexpectTrace };
  seen.stage = 'body';
  seen.fixtures = 0;
  seen.attempts++;
}

export function bodyEnded(test: Task): void {
  const seen = progress.get(test);
  if (seen) seen.stage = 'cleanup';
  const { state, errors } = test.result!;
  if (state !== 'fail' || !thrownByFixtures.has(errors?.at(-1)?.stack)) return;
  Object.assign(traceOf(test.result!), { around: 'fixture', own: undefined });
}

export function testEnded(test: Task): void {
  const seen = progress.get(test);
  const failed = test.result?.state === 'fail';
  if (seen) seen.stage = failed ? 'failed' : 'passed';
  else if (failed) traceOf(test.result!).around = 'aroundEach';
}

/** Returns the function to call when the fixture is ready. */
export function fixtureStarted(test: Task | undefined): () => void {
  const seen = test && progress.get(test);
  let counted = seen?.stage === 'body';
  if (counted) seen!.fixtures++;
  return () => {
    if (counted) seen!.fixtures--;
    counted = false;
  };
}

export function fixtureFailed(error: unknown): void {
  const stack = (error as Error | undefined)?.stack;
  if (stack) thrownByFixtures.add(stack);
}

function suiteFailed(suite: Task, result: TaskResult): void {
  const trace = traceOf(result);
  (trace.marks ??= []).push(result.errors?.length ?? 0);
  trace.late = testsOf(suite)
    .filter((test) => test.result?.state === 'fail' && progress.get(test)?.stage === 'passed')
    .map(({ id, result: own }) => ({ id, message: own?.errors?.at(-1)?.message ?? '' }));
}

const ended = new WeakSet<Task>();

/** Vitest gives the suite its result just after this. */
export function suiteStarting(suite: Task): void {
  watch(suite, 'result', (result) => {
    if (result) watch(result, 'state', (state) => state === 'fail' && !ended.has(suite) && suiteFailed(suite, result));
  });
}

export function suiteEnded(suite: Task): void {
  ended.add(suite);
}
