/** Every change to what Jest means reporters only to read. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { AggregatedResult, Config, Test, TestCaseResult, TestResult } from '@jest/reporters';
import { messages } from '../../src/messages/catalogue.js';
import { InputError } from '../../src/messages/error.js';
import { DIST } from '../../src/project/root.js';
import { WORKER_NAME } from './trace.js';

interface MessageUtil {
  formatResultsErrors(...args: [TestResult['testResults'], Config.ProjectConfig, Config.GlobalConfig, string]): string;
}

/** Draws the stacks that the in-worker part had Jest leave out, for the failures that were not excused. */
export function redrawFailures(
  { context: { config }, path }: Test,
  file: TestResult,
  global: Config.GlobalConfig,
): void {
  if (!(file as { qmexpectBare?: boolean }).qmexpectBare || file.numFailingTests === 0) return;
  const { qmexpectWraps: circus } = config as unknown as { qmexpectWraps: string };
  const util = createRequire(circus)('jest-message-util') as MessageUtil;
  file.failureMessage = util.formatResultsErrors(file.testResults, config, global, path);
}

const WORKER = join(DIST, WORKER_NAME);
const BLOCK_START = /^(?=(?:\u001b\[\d+m)* {2}(?:\u001b\[\d+m)*● )/m;

const wrapped = new WeakMap<Test['context'], Test['context']>();

export function hasOwnRunner({ context }: Test): boolean {
  return !/[\\/]jest-runner[\\/]build[\\/]/.test(context.config.runner);
}

/**
 * Has the file run through the in-worker part. Relies on jest-runner's index.ts, which reads the config after it has
 * told the reporters of the start.
 */
export function attachWorker(test: Test): void {
  const { context } = test;
  const { config } = context;
  if (config.testRunner === WORKER || !/[\\/]jest-circus[\\/]/.test(config.testRunner)) return;
  // Jest would run its own transform on the wrapper unless the config ignores it, as it does node_modules.
  const transformIgnorePatterns = [...config.transformIgnorePatterns, String.raw`[\\/]jest-worker\.cjs$`];
  const own = { ...config, testRunner: WORKER, qmexpectWraps: config.testRunner, transformIgnorePatterns };
  if (!wrapped.has(context)) wrapped.set(context, { ...context, config: Object.freeze(own) });
  test.context = wrapped.get(context)!;
}

/** `failureMessage` is one string, with a block for each error of each test and then the file's own. */
function withoutBlocks(file: TestResult, excused: ReadonlySet<TestCaseResult>, fileError: boolean): string | null {
  const blocks = (file.failureMessage ?? '').split(BLOCK_START).filter((block) => block.trim() !== '');
  const owners = file.testResults.flatMap((test) => test.failureMessages.map(() => test));
  const texts = file.testResults.flatMap((test) => test.failureMessages);
  // Another runner may only join the messages.
  if (file.failureMessage === texts.join('\n'))
    return texts.filter((_, index) => !excused.has(owners[index]!)).join('\n');
  if (blocks.length < owners.length || (blocks.length > owners.length && !file.testExecError))
    return file.failureMessage ?? null;
  return blocks.filter((_, index) => (owners[index] ? !excused.has(owners[index]) : !fileError)).join('') || null;
}

/** Takes back the failed snapshots of what is excused, each of which would make the run red. */
export function excuseSnapshots(file: TestResult, run: AggregatedResult, failed: number): void {
  const count = Math.min(failed, file.snapshot.unmatched);
  if (count === 0) return;
  file.snapshot.unmatched -= count;
  run.snapshot.unmatched -= count;
  run.snapshot.total -= count;
  if (file.snapshot.unmatched === 0) run.snapshot.filesUnmatched--;
}

/**
 * Shows the tests, and with `fileError` the file's own error, as skipped. @jest/core's TestScheduler.ts takes its
 * verdict from these counters.
 */
export function excuse(
  file: TestResult,
  run: AggregatedResult,
  tests: ReadonlySet<TestCaseResult>,
  fileError: boolean,
): void {
  if (tests.size === 0 && !fileError) return;
  const known =
    run.numFailedTests >= tests.size &&
    file.numFailingTests >= tests.size &&
    run.numRuntimeErrorTestSuites >= Number(fileError);
  if (!known || !Number.isInteger(run.snapshot.unmatched)) {
    throw new InputError(messages.unknownInternals({ runner: 'Jest', detail: 'counters' }));
  }
  const whole = file.numFailingTests === tests.size && (fileError || !file.testExecError);
  file.failureMessage = whole ? null : withoutBlocks(file, tests, fileError);
  for (const test of tests) {
    Object.assign(test, { status: 'pending', failureMessages: [], failureDetails: [] });
  }
  file.numFailingTests -= tests.size;
  file.numPendingTests += tests.size;
  run.numFailedTests -= tests.size;
  run.numPendingTests += tests.size;
  if (fileError) {
    delete file.testExecError;
    run.numRuntimeErrorTestSuites--;
  }
  if (!whole) return;
  file.skipped = file.testResults.length === 0;
  run.numFailedTestSuites--;
  run[file.skipped ? 'numPendingTestSuites' : 'numPassedTestSuites']++;
}
