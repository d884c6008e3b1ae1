import type { TestCase, TestModule, TestSuite } from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import { type FailureSite, noteFailures, passedOnRetry } from '../../src/result/failure.js';
import { childId, fileId, namesakeCounter, type Resource, resourceId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { Result } from '../../src/result/result.js';
import { untestedResult } from '../../src/result/untested.js';
import { noteAttachments } from './attachments.js';
import { isForbiddenOnly, toFailure } from './failures.js';
import { amend, failedHooks, hasStarted, isAmended } from './internals.js';
import { isObsoleteSnapshots, withoutSnapshotsOf } from './snapshots.js';

type Suite = TestSuite | TestModule;

/** What the files of one run share. */
export interface RunRecord {
  readonly root: string;
  readonly relative: FailureSite['relative'];
  readonly loaded: string[];
  readonly skipped: string[];
  readonly problems: string[];
}

function someTest(suite: Suite, holds: (test: TestCase) => boolean): boolean {
  for (const test of suite.children.allTests()) if (holds(test)) return true;
  return false;
}

/** Turns the events of one test file into results, and shows the excused ones to Vitest as skipped. */
export class ModuleReport {
  readonly #module: TestModule;
  readonly #record: RunRecord;
  readonly #add: (result: Result) => string | undefined;
  readonly #site: FailureSite;
  readonly #file: string;
  /** By Vitest's own id. A test or suite leaves once it is reported. */
  readonly #waiting = new Map<string, string>();
  /** The setup that failed, for each suite that has one. */
  readonly #blockers = new Map<string, string>();
  readonly #excused: string[] = [];
  #ended = false;

  /** `add` records a result, and returns a note if it is excused. */
  constructor(module: TestModule, record: RunRecord, add: (result: Result) => string | undefined) {
    const path = pathFrom(record.root, module.moduleId);
    this.#module = module;
    this.#record = record;
    this.#add = add;
    this.#site = { maker: 'v', path, relative: record.relative };
    this.#file = fileId(path, module.project.name);
    const counters = { test: namesakeCounter(), suite: namesakeCounter() };
    const name = (suite: Suite, parent: string): void => {
      for (const child of suite.children) {
        const id = childId(parent, child.name);
        this.#waiting.set(child.id, counters[child.type](id));
        if (child.type === 'test') continue;
        name(child, id);
        if (child.options.mode === 'skip' || child.options.mode === 'todo') record.skipped.push(id);
      }
    };
    this.#waiting.set(module.id, this.#file);
    name(module, this.#file);
  }

  #take({ id }: TestCase | Suite): string | undefined {
    const ours = this.#waiting.get(id);
    this.#waiting.delete(id);
    return ours;
  }

  #note(result: Result, errors: readonly unknown[], hook?: string): Result {
    const failures = errors.map(toFailure);
    noteFailures(result, failures, { ...this.#site, hook });
    return failures.some(isForbiddenOnly) ? result.set(Result.INEXCUSABLE, messages.inexcusableOnly()) : result;
  }

  /** A skipped test waits for the end of its file, when it is known whether a hook is to blame. */
  testEnded(test: TestCase): void {
    const { state, errors = [] } = test.result();
    const id = state === 'passed' || state === 'failed' ? this.#take(test) : undefined;
    if (id === undefined) return;
    const { duration = 0, retryCount = 0 } = test.diagnostic() ?? {};
    const result = new Result('test', id, 'PASS', { [Result.DURATION]: String(Math.round(duration)) });

    if (state === 'failed') {
      // The errors of all attempts pile up. The last attempt decides, as it does under Jest.
      const each = errors.length / (retryCount + 1);
      this.#note(result, Number.isInteger(each) ? errors.slice(-each) : errors, failedHooks(test)[0]);
    } else if (retryCount > 0 && errors.length > 0) passedOnRetry(this.#note(result, errors.slice(0, 1)), retryCount);
    noteAttachments(result, test, this.#record.root);

    const note = this.#add(result);
    if (note === undefined) return;
    amend(test, { state: 'skip', note });
    this.#excused.push(test.fullName);
  }

  /** A suite has one list of errors, whichever of its steps threw them. */
  #blame(suite: Suite, errors: readonly unknown[]): [Resource, readonly unknown[]][] {
    if (errors.length === 0) return [];
    if (!hasStarted(suite) || !someTest(suite, () => true)) return [['load', errors]];
    const hooks = failedHooks(suite);
    const ran = hooks.includes('afterAll') || someTest(suite, hasStarted);
    if (!hooks.includes('beforeAll')) return [[ran ? 'afterAll' : 'beforeAll', errors]];
    if (!hooks.includes('afterAll') || errors.length === 1) return [['beforeAll', errors]];
    return [
      ['beforeAll', errors.slice(0, -1)],
      ['afterAll', errors.slice(-1)],
    ];
  }

  /** Reports the suite's own errors. Returns those that stay. */
  #reportErrors(suite: Suite, id: string): { message?: string }[] {
    const errors = suite.errors();
    const left = this.#blame(
      suite,
      errors.filter((error) => !isObsoleteSnapshots(error)),
    ).flatMap(([resource, own]) => {
      const result = new Result(
        resource === 'afterAll' ? 'resource_cleanup' : 'resource_setup',
        resourceId(id, resource),
      );
      if (resource !== 'afterAll') this.#blockers.set(suite.id, result.id);
      return this.#add(this.#note(result, own)) === undefined ? (own as typeof errors) : [];
    });
    for (const error of errors.filter(isObsoleteSnapshots)) {
      const message = withoutSnapshotsOf(this.#excused, error.message);
      if (message === undefined) continue;
      left.push({ ...error, message });
      this.#record.problems.push(messages.problemSnapshots({ file: this.#site.path }));
    }
    return left;
  }

  suiteEnded(suite: Suite): void {
    const id = this.#take(suite);
    if (id === undefined || suite.state() !== 'failed') return;
    // What fails before it starts, as a forbidden `.only` does, has no event of its own.
    for (const child of suite.children) {
      if (child.type === 'test') this.testEnded(child);
      else this.suiteEnded(child);
    }
    const hadErrors = suite.errors().length > 0;
    const errors = this.#reportErrors(suite, id);
    const children = [...suite.children];
    if (errors.length > 0 || children.some((child) => !child.ok())) {
      if (hadErrors) amend(suite, { state: 'fail', errors: errors.length > 0 ? errors : undefined });
      return;
    }
    // A suite that failed for no reason that we saw stays failed.
    if (hadErrors || children.some(isAmended)) amend(suite, { state: this.#blockers.has(suite.id) ? 'skip' : 'pass' });
  }

  #blockerOf(test: TestCase): string | undefined {
    for (let suite: Suite = test.parent; ; suite = suite.parent) {
      const blocker = this.#blockers.get(suite.id);
      if (blocker || suite.type === 'module') return blocker;
    }
  }

  #untested(test: TestCase, id: string, crashed: boolean): Result {
    const outcome = test.result();
    if (outcome.state === 'pending' && crashed && hasStarted(test)) {
      return this.#note(new Result('test', id), [{ name: 'Error', message: messages.causeUnfinished() }]).set(
        Result.INEXCUSABLE,
        messages.inexcusableCrash(),
      );
    }
    const blocker = test.options.mode === 'run' ? this.#blockerOf(test) : undefined;
    return untestedResult(id, {
      blocker,
      todo: test.options.mode === 'todo',
      lost: outcome.state === 'pending',
      note: outcome.state === 'skipped' ? outcome.note : undefined,
    });
  }

  /** Reports all that is left. Returns false if the file never finished. */
  end({ cancelled }: { cancelled: boolean }): boolean {
    const module = this.#module;
    const finished = module.state() !== 'pending' && module.state() !== 'queued';
    if (this.#ended) return finished;
    this.#ended = true;
    this.suiteEnded(module);
    if (this.#blockers.get(module.id) === resourceId(this.#file, 'load')) return true;

    for (const test of this.#waiting.size > 0 ? module.children.allTests() : []) {
      this.testEnded(test);
      const id = this.#take(test);
      if (id !== undefined) this.#add(this.#untested(test, id, !finished && !cancelled));
    }
    if (finished) this.#record.loaded.push(this.#file);
    return finished;
  }
}
