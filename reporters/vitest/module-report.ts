import type { TestCase, TestModule } from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import { type FailureSite, noteFailures, passedOnRetry, untestedResult } from '../../src/result/failure.js';
import { append } from '../../src/result/group.js';
import { childId, fileId, namesakeCounter, resourceId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { Result } from '../../src/result/result.js';
import { sentence } from '../../src/result/text.js';
import type { Gate } from '../../src/run/gate/gate.js';
import { RUNNERS } from '../../src/runners/registry.js';
import { blameSuite, type Errors, isForbiddenOnly, noteAttachments, type Suite, toFailure } from './failures.js';
import { amend, failedHooks, hasStarted, isAmended, traceOf, wasSetUp } from './internals.js';
import { isObsoleteSnapshots, withoutSnapshotsOf } from './snapshots.js';
import { SETUP_NAME } from './trace.js';
import { excuseTypeErrors, isTypeTest, isTypeTwin, TYPES } from './type-tests.js';
import { requireWorkerPart } from './worker-part.js';

/** What the files of one run share. */
export interface RunRecord {
  readonly gate: Gate;
  readonly root: string;
  readonly relative: FailureSite['relative'];
  readonly loaded: string[];
  readonly skipped: string[];
  readonly leftOut: (test: TestCase) => boolean;
}

/** Whether it is the in-worker part that did not load: an error names it, or there is no other setup file. */
function isOurs(module: TestModule, errors: Errors): boolean {
  const names = ({ message, id, stack }: Record<string, unknown>): boolean =>
    [message, id, /^\s+at .*/m.exec(String(stack))?.[0]].some((text) => String(text).includes(SETUP_NAME));
  const [first, other] = module.project.config.setupFiles;
  return (
    errors.some(names) || (Boolean(first?.endsWith(SETUP_NAME)) && !other && !isTypeTest(module) && !wasSetUp(module))
  );
}

/** Turns the events of one test file into results, and shows the excused ones to Vitest as skipped. */
export class ModuleReport {
  readonly #module: TestModule;
  readonly #record: RunRecord;
  readonly #add: (result: Result) => string | undefined;
  readonly #site: FailureSite;
  /** What the ids of its results start with. */
  readonly #file: string;
  /** The tests and suites that have no result yet, by Vitest's own id. */
  readonly #waiting = new Map<string, string>();
  /** The ids of the tests that passed, by Vitest's own. */
  readonly #passed = new Map<string, string>();
  /** The setup that failed, for each suite that has one. */
  readonly #blockers = new Map<string, string>();
  /** The ids of the tests that ran, by their own titles. */
  readonly #byTitle = new Map<unknown, string[]>();
  readonly #excused: string[] = [];
  #ended = false;

  /** `add` records a result, and returns a note if it is excused. */
  constructor(module: TestModule, record: RunRecord, add: (result: Result) => string | undefined) {
    const path = pathFrom(record.root, module.moduleId);
    this.#module = module;
    this.#record = record;
    this.#add = add;
    this.#site = { letter: RUNNERS.vitest.letters.former, path, relative: record.relative };
    this.#file = fileId(path, module.project.name) + (isTypeTwin(module) ? TYPES : '');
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

  #noteFailure(result: Result, test: TestCase, errors: Errors): void {
    this.#record.gate.attempt(() => requireWorkerPart(this.#module));
    const { around = failedHooks(test)[0], own } = traceOf(test) ?? {};
    const inverted = test.options.fails && errors.at(-1)?.message === 'Expect test to fail';
    this.#note(result, errors, inverted ? undefined : around);
    if (inverted) result.set(Result.INEXCUSABLE, messages.inexcusableInverted({ mark: '.fails' }));
    else if (around) result.set(Result.AROUND, own ? 'also' : 'only');
  }

  /** A skipped test waits for the end of its file, when it is known whether a hook is to blame. */
  testEnded(test: TestCase): void {
    const { state, errors = [] } = test.result();
    const id = state === 'passed' || state === 'failed' ? this.#take(test) : undefined;
    if (id === undefined) return;
    append(this.#byTitle, test.name, id);
    const { fault, assertions } = traceOf(test) ?? {};
    if (fault) this.#record.gate.fault(fault);
    const { duration = 0, retryCount = 0 } = test.diagnostic() ?? {};
    const result = new Result('test', id, 'PASS', { [Result.DURATION]: String(Math.round(duration)) });

    result.annotate({ [Result.ASSERTIONS]: assertions?.toString() });
    if (state === 'failed') {
      // The errors of all attempts pile up. The last attempt decides, as it does under Jest.
      const each = errors.length / (retryCount + 1);
      const own = errors.slice(traceOf(test)?.earlier ?? (Number.isInteger(each) ? -each : 0));
      this.#noteFailure(result, test, own.length > 0 ? own : errors);
    } else {
      this.#passed.set(test.id, id);
      if (test.options.fails) result.set(Result.INVERTED, 'true');
      if (retryCount > 0 && errors.length > 0) passedOnRetry(this.#note(result, errors.slice(0, 1)), retryCount);
    }
    noteAttachments(result, test, this.#record.root);

    const note = this.#add(result);
    if (note === undefined) return;
    amend(test, { state: 'skip', note });
    excuseTypeErrors(this.#module, errors.length);
    this.#excused.push(test.fullName);
  }

  /** Reports what the suite's own steps threw. Returns the errors that stay, or nothing if it had none. */
  #reportErrors(suite: Suite, id: string): Errors | undefined {
    const steps = blameSuite(suite);
    const left = steps.flatMap(([resource, throws]) => {
      const errors = throws.flat();
      const kind = resource === 'afterAll' ? 'resource_cleanup' : 'resource_setup';
      const result = this.#note(new Result(kind, resourceId(id, resource)), errors);
      if (throws.length > 1) result.set(Result.AROUND, 'also');
      if (resource === 'load' && isOurs(this.#module, errors))
        result.set(Result.INEXCUSABLE, messages.inexcusableOurs());
      if (resource !== 'afterAll') this.#blockers.set(suite.id, result.id);
      if (this.#add(result) === undefined) return errors;
      excuseTypeErrors(this.#module, errors.length);
      return [];
    });
    const obsolete = suite.errors().filter(isObsoleteSnapshots);
    for (const error of obsolete) {
      const message = withoutSnapshotsOf(this.#excused, error.message);
      if (message === undefined) continue;
      left.push({ ...error, message });
      this.#record.gate.problem(messages.problemSnapshots({ file: this.#site.path }), this.#site.path);
    }
    return steps.length + obsolete.length > 0 ? left : undefined;
  }

  /** Reports the suite's tests that failed after they had passed, and says whether it has one. */
  #reportLate(suite: Suite): boolean {
    const late = traceOf(suite)?.late?.filter(({ id }) => this.#passed.has(id)) ?? [];
    for (const { id, message } of late) {
      const detail = sentence(this.#site.relative(message));
      this.#record.gate.problem(messages.problemLate({ id: this.#passed.get(id)!, detail }), this.#site.path);
    }
    return late.length > 0;
  }

  suiteEnded(suite: Suite): void {
    const id = this.#take(suite);
    if (id === undefined || suite.state() !== 'failed') return;
    const children = [...suite.children];
    // What fails before it starts, as a forbidden `.only` does, has no event of its own.
    for (const child of children) {
      if (child.type === 'test') this.testEnded(child);
      else this.suiteEnded(child);
    }
    const errors = this.#reportErrors(suite, id);
    if (this.#reportLate(suite) || errors?.length || children.some((child) => !child.ok())) {
      if (errors) amend(suite, { state: 'fail', errors: errors.length > 0 ? [...errors] : undefined });
    } else if (errors || children.some(isAmended)) {
      amend(suite, { state: this.#blockers.has(suite.id) ? 'skip' : 'pass' });
    }
  }

  #blockerOf(test: TestCase): string | undefined {
    for (let suite: Suite = test.parent; ; suite = suite.parent) {
      const blocker = this.#blockers.get(suite.id);
      if (blocker || suite.type === 'module') return blocker;
    }
  }

  #untested(test: TestCase, id: string, crashed: boolean): Result {
    const outcome = test.result();
    if (crashed) {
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
      chosen: !this.#record.leftOut(test),
      note: outcome.state === 'skipped' ? outcome.note : undefined,
    });
  }

  testsTitled(title: unknown): string[] {
    return this.#byTitle.get(title) ?? [];
  }

  /** Says which tests were running when the worker was lost. `running` holds Vitest's ids of them. */
  blameCrash(running: readonly string[]): void {
    this.#record.gate.crashed(
      this.#file,
      running.flatMap((id) => this.#waiting.get(id) ?? []),
    );
  }

  /** Reports all that is left. Returns false if the file never finished. `running` is what its worker had marked. */
  end({ cancelled, running }: { cancelled: boolean; running?: readonly string[] | undefined }): boolean {
    const module = this.#module;
    const finished = module.state() !== 'pending' && module.state() !== 'queued';
    if (this.#ended) return finished;
    this.#ended = true;
    this.suiteEnded(module);
    if (this.#blockers.get(module.id) === resourceId(this.#file, 'load')) return true;

    const started = (): string[] =>
      [...module.children.allTests('pending')].flatMap((test) => (hasStarted(test) ? test.id : []));
    const crashed = finished || cancelled ? undefined : (running ?? started());
    if (crashed) this.blameCrash(crashed);
    for (const test of this.#waiting.size > 0 ? module.children.allTests() : []) {
      this.testEnded(test);
      const id = this.#take(test);
      if (id !== undefined) this.#add(this.#untested(test, id, crashed?.includes(test.id) ?? false));
    }
    if (finished) this.#record.loaded.push(this.#file);
    return finished;
  }
}
