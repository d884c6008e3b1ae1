import type {
  FullConfig,
  FullResult,
  Suite,
  TestCase,
  TestError,
  TestResult,
  TestStep,
} from '@playwright/test/reporter';
import { messages } from '../../src/messages/catalogue.js';
import { type FailureSite, passedOnRetry, untestedResult } from '../../src/result/failure.js';
import { fileId, withProject } from '../../src/result/id.js';
import { pathFrom, relativeTo } from '../../src/result/paths.js';
import { Result } from '../../src/result/result.js';
import type { RunEnd } from '../../src/result/run.js';
import { sentence } from '../../src/result/text.js';
import type { Gate } from '../../src/run/gate/gate.js';
import { treatmentFor } from '../../src/run/gate/plan.js';
import { RUNNERS } from '../../src/runners/registry.js';
import { type ChosenTests, idWithin, pathOf } from './coverage.js';
import { describe, failedResult } from './failures.js';
import { keepSnapshots, serialGroupOf, showAsSkipped, skip, takeTrace, testCommand } from './internals.js';

/** A test that has no result yet. */
interface Open {
  readonly id: string;
  readonly site: FailureSite;
  /** Its attempts that went otherwise than Playwright expected. */
  readonly failed: Map<TestResult, Result>;
}

const STOPPED_EARLY = /Testing stopped early after \d+ maximum allowed failures/;

/** Whether another project of the run needs this one, which Playwright then runs whole. */
export function isDependency({ title, parent }: Suite): boolean {
  return parent!.suites.some(
    (other) => other.project()!.dependencies.includes(title) || other.project()!.teardown === title,
  );
}

/** Those of hooks are not the test's own, and those inside a polling assertion depend on the timing. */
function assertionsIn(steps: readonly TestStep[]): number {
  const counts = steps.map(({ category, steps: inner }) =>
    category === 'expect' ? 1 : category === 'hook' ? 0 : assertionsIn(inner),
  );
  return counts.reduce((sum, count) => sum + count, 0);
}

/** One of Playwright's runs under the gate, from the moment that it has its tests. */
export class LiveRun {
  readonly #gate: Gate;
  readonly #config: FullConfig;
  readonly #root: string;
  readonly #selection: ChosenTests;
  readonly #open = new Map<TestCase, Open>();
  readonly #tests: ReadonlySet<TestCase>;
  /** The tests that we have had skipped. */
  readonly #skipped = new Set<TestCase>();
  /** The id of the first test of each serial group that has failed for good. */
  readonly #blockers = new Map<Suite, string>();
  #unexcused = false;

  constructor(gate: Gate, config: FullConfig, root: string, suite: Suite, selection: ChosenTests) {
    this.#gate = gate;
    this.#config = config;
    this.#root = root;
    this.#selection = selection;
    this.#tests = new Set(suite.allTests());
    const relative = relativeTo(root);
    for (const project of suite.suites) {
      const whole = isDependency(project);
      for (const file of project.suites) {
        const path = pathFrom(root, pathOf(config, file));
        const site = { letter: RUNNERS.playwright.letters.current, path, relative };
        const id = fileId(path, project.title);
        const plan = gate.planFor(id);
        const treatment = plan && treatmentFor(whole ? { ...plan, only: undefined } : plan);
        for (const test of file.allTests()) {
          const open = { id: idWithin(id, test), site, failed: new Map() };
          this.#open.set(test, open);
          gate.attempt(() => this.#treat(test, treatment?.(open.id)));
        }
      }
    }
  }

  #treat(test: TestCase, treatment: string | undefined): void {
    if (treatment === 'keep snapshots') keepSnapshots(test);
    if (treatment !== 'skip' || test.expectedStatus === 'skipped') return;
    skip(test, messages.skippedNote());
    this.#skipped.add(test);
  }

  /** Playwright decides on another attempt, counts `maxFailures` and starts dependent projects as soon as this returns. */
  testEnded(test: TestCase, attempt: TestResult): void {
    const trace = takeTrace(test, attempt);
    const open = this.#open.get(test);
    if (!open) return;
    const ran = attempt.status !== 'skipped' && attempt.status !== 'interrupted';
    const failed = ran && attempt.status !== test.expectedStatus;
    if (failed) open.failed.set(attempt, failedResult(open.id, test, attempt, trace, open.site));
    const isLast = trace?.final || test.results.length > test.retries;
    // A serial group is tried again as a whole, with the tests of it that have passed.
    const mayRepeat = serialGroupOf(test)
      ?.allTests()
      .some(({ retries }) => retries > 0);
    const settled = failed || mayRepeat ? isLast && test.outcome() === 'unexpected' : false;
    if (settled || (ran && !mayRepeat && (isLast || !failed))) this.#report(test);
  }

  #report(test: TestCase): void {
    const open = this.#open.get(test)!;
    this.#open.delete(test);
    const failures = [...open.failed.values()];
    const passed = test.results.findLast(
      (attempt) => !open.failed.has(attempt) && /^(?:pass|fail)ed$/.test(attempt.status),
    );
    if (test.outcome() === 'unexpected') return this.#reportFailure(test, open);
    if (!passed) return void this.#gate.add(this.#untested(test, open.id));
    const { failOnFlakyTests } = this.#config;
    const listed = failOnFlakyTests && failures.every((failure) => this.#gate.wouldExcuse(failure));
    const result = failures[0] ? passedOnRetry(failures[0], failures.length) : new Result('test', open.id);
    result.delete(Result.INEXCUSABLE);
    if (passed.status === 'failed') result.set(Result.INVERTED, 'true');
    // An attempt that is taken for skipped no longer makes its test flaky.
    if (listed) for (const attempt of open.failed.keys()) attempt.status = 'skipped';
    else if (failOnFlakyTests && failures[0]) this.#gate.problem(messages.problemFlakyForbidden({ id: open.id }));
    this.#gate.add(this.#annotated(result, test, [...open.failed.keys()][0] ?? passed));
  }

  /** The last attempt decides, unless an earlier one would have kept the test red even if it were mended. */
  #reportFailure(test: TestCase, { id, failed }: Open): void {
    const attempts = [...failed];
    const stands = (result: Result): boolean =>
      result.has(Result.INEXCUSABLE) || (this.#config.failOnFlakyTests && !this.#gate.wouldExcuse(result));
    const [attempt, result] = attempts.findLast(([, each]) => stands(each)) ?? attempts.at(-1)!;
    const group = serialGroupOf(test);
    if (group && !this.#blockers.has(group)) this.#blockers.set(group, id);
    const note = this.#gate.add(this.#annotated(result, test, attempt));
    if (note === undefined) this.#unexcused = true;
    else showAsSkipped(test, note);
  }

  #annotated(result: Result, test: TestCase, { duration, attachments, steps }: TestResult): Result {
    const paths = attachments.flatMap(({ path }) => (path ? pathFrom(this.#root, path) : []));
    return result.annotate({
      [Result.DURATION]: String(Math.max(0, Math.round(duration))),
      [Result.ASSERTIONS]: String(assertionsIn(steps)),
      [Result.ATTACHMENTS]: paths.join('\n') || undefined,
      [Result.REPEAT]: test.repeatEachIndex > 0 ? String(test.repeatEachIndex) : undefined,
    });
  }

  #untested(test: TestCase, id: string): Result {
    const last = test.results.at(-1);
    if (test.expectedStatus === 'skipped') {
      const mark = test.annotations.findLast(({ type }) => type === 'skip' || type === 'fixme');
      return untestedResult(id, { chosen: true, note: this.#skipped.has(test) ? undefined : mark?.description });
    }
    if (last?.status !== 'skipped') return untestedResult(id, { lost: true });
    const group = serialGroupOf(test);
    const blocker = group && this.#blockers.get(group);
    if (!blocker) return new Result('test', id).setOutcome('UNTESTED', messages.causeResource());
    return new Result('test', id).setOutcome('UNTESTED', messages.causeSerial({ id: blocker }), {
      [Result.UNRUN]: 'blocked',
    });
  }

  /**
   * Gives a result to each test that a filter took out of a file, so that it does not pass for gone. Returns the files
   * that are whole.
   */
  #reportLeftOut(): string[] {
    const { files, focused } = this.#selection;
    const why = focused ? { chosen: true, note: messages.causeUnfocused() } : {};
    return [...files].flatMap(([file, { project, tests, leftOut }]) => {
      if (this.#tests.has(tests[0]!))
        for (const id of leftOut) this.#gate.add(untestedResult(withProject(id, project), why));
      return tests.every((test) => this.#tests.has(test)) ? file : [];
    });
  }

  /** `listing` says that the tests were only collected. */
  end(status: FullResult['status'], errors: readonly TestError[], listing: boolean): RunEnd {
    const bailed = errors.some(({ message = '' }) => STOPPED_EARLY.test(message));
    const complete = !bailed && (status === 'passed' || status === 'failed');
    const unstarted = [...this.#open.keys()].filter(({ results }) => results.length === 0).length;
    // The failures come first, since they tell why the rest of a serial group did not run.
    for (const test of this.#open.keys()) if (test.outcome() === 'unexpected') this.#report(test);
    for (const test of this.#open.keys()) this.#report(test);
    if (bailed) this.#gate.bailed();
    const problems = problemsOf(this.#root, errors);
    if (complete && unstarted > 0 && !listing) problems.push(messages.problemDependents({ count: unstarted }));
    if (complete && status === 'failed' && problems.length === 0 && !this.#unexcused && !this.#config.failOnFlakyTests)
      problems.push(messages.problemRunnerFailed({ runner: RUNNERS.playwright.title }));
    const { passWithNoTests, onlyChanged, testList, testListInvert } = testCommand().opts();
    const mayBeEmpty = Boolean(passWithNoTests ?? onlyChanged ?? testList ?? testListInvert);
    return { ...this.#selection.coverage, complete, problems, mayBeEmpty, loaded: this.#reportLeftOut() };
  }
}

/** The reasons for red among the errors that belong to no test. */
export function problemsOf(root: string, errors: readonly TestError[]): string[] {
  return errors
    .filter(({ message = '' }) => !STOPPED_EARLY.test(message))
    .map((error) => messages.problemOutsideTests({ detail: sentence(relativeTo(root)(describe(error))) }));
}
