import { inspect } from 'node:util';
import type { Circus } from '@jest/types';
import { type Plan, type Treatment, treatmentFor } from '../../../src/run/gate/plan.js';
import { childId, namesakeCounter } from '../../../src/result/id.js';
import { stripColour } from '../../../src/result/text.js';
import type { FileTrace, HookTrace, TestTrace } from '../trace.js';
import { causesText } from './errors.js';
import { type MatcherState, FileSnapshots } from './snapshots.js';

type Block = Circus.DescribeBlock;
type Test = Circus.TestEntry;

function titlesOf(block: Block): string[] {
  return block.parent ? [...titlesOf(block.parent), block.name] : [];
}

const fullName = (test: Test): string => [...titlesOf(test.parent), test.name].join(' ');

function testsOf(block: Block): Test[] {
  return block.children.flatMap((child) => (child.type === 'test' ? child : testsOf(child)));
}

/** An error as Jest would word it. Circus keeps some with a second error that has the stack of the definition. */
function errorText(entry: unknown): string {
  const [error, definition] = (Array.isArray(entry) ? entry : [entry]) as (Partial<Error> | undefined)[];
  if (typeof error?.stack === 'string' && error.stack !== '') return error.stack + causesText(error);
  const frames = definition?.stack?.split('\n').slice(1).join('\n') ?? '';
  const shown = typeof error === 'string' ? JSON.stringify(error) : inspect(error);
  return `${typeof error?.message === 'string' ? error.message : `thrown: ${shown}`}\n${frames}`;
}

/** Among concurrent tests, Jest gives a failed snapshot to whichever ends next. */
function isOthersSnapshot(error: unknown, test: Test): boolean {
  const [, name] = /^Snapshot name: `(.*)`$/m.exec(errorText(error)) ?? [];
  const own = fullName(test);
  const plain = name && stripColour(name.replace(/\\([`\\$])/g, '$1'));
  return plain !== undefined && plain.replace(/ \d+$/, '') !== own && !plain.startsWith(`${own}: `);
}

/**
 * Follows the events of jest-circus for one file, where hooks and uncaught errors can be told from a test's own. Relies
 * on jest-circus's eventHandler.ts and state.ts.
 */
export class CircusObserver {
  readonly #plan: Plan | undefined;
  readonly #matchers: () => MatcherState;
  /** A test that simply passes has no trace. */
  readonly #traces = new Map<Test, TestTrace>();
  readonly #ordinals = new Map<Block, number>();
  readonly #hooks: (HookTrace & { block: Block })[] = [];
  /** The uncaught errors. A rejection is kept under its promise, since a handler may yet be attached to that. */
  readonly #uncaught = new Map<unknown, unknown>();
  /** For each error that was not a test's own: the hook or environment that threw it. */
  readonly #foreign = new Map<unknown, string>();
  readonly #skipped: string[][] = [];
  readonly #errors = new Map<Test, unknown[]>();
  /** The file's tests, in the order of their definition. */
  #defined: Test[] = [];
  #snapshots!: FileSnapshots;
  #concurrent = false;
  #suppressedBeforeHook = 0;
  #afterAllErrors = 0;
  #state: Circus.State | undefined;

  constructor(plan: Plan | undefined, matchers: () => MatcherState) {
    this.#plan = plan;
    this.#matchers = matchers;
  }

  /** Numbers the tests before `--randomize` shuffles them, and applies the plan. */
  #start(state: Circus.State): void {
    this.#state = state;
    this.#snapshots = new FileSnapshots(this.#matchers());
    this.#defined = testsOf(state.rootDescribeBlock);
    this.#concurrent = this.#defined.some(({ concurrent }) => concurrent);
    for (const test of this.#defined) {
      if (test.failing) this.#trace(test).inverted = true;
      if (state.hasFocusedTests && test.mode === undefined) this.#trace(test).unfocused = true;
    }
    const treatment = this.#plan && treatmentFor(this.#plan);
    const unique = namesakeCounter();
    const suites = new Map<string, number>();
    const visit = (block: Block, id: string): void => {
      suites.set(id, (suites.get(id) ?? 0) + 1);
      this.#ordinals.set(block, suites.get(id)!);
      if (block.mode === 'skip') this.#skipped.push(titlesOf(block));
      for (const child of block.children) {
        if (child.type !== 'test') visit(child, childId(id, child.name));
        else if (treatment) this.#treat(child, treatment(unique(childId(id, child.name))));
      }
    };
    visit(state.rootDescribeBlock, this.#plan?.file ?? '');
  }

  #treat(test: Test, treatment: Treatment): void {
    if (treatment === 'keep snapshots') this.#snapshots.keep(test, fullName(test));
    if (treatment !== 'skip' || test.mode === 'todo') return;
    test.mode = 'skip';
    this.#snapshots.spare(fullName(test));
  }

  #trace(test: Test): TestTrace {
    if (!this.#traces.has(test)) this.#traces.set(test, {});
    return this.#traces.get(test)!;
  }

  #suiteHookFailed(block: Block, type: HookTrace['type'], error: string): void {
    let index = this.#hooks.findIndex((hook) => hook.block === block && hook.type === type);
    if (index < 0) {
      const ordinal = this.#ordinals.get(block) ?? 1;
      index = this.#hooks.push({ block, type, titles: titlesOf(block), ordinal, errors: [], unmatched: 0 }) - 1;
    }
    this.#hooks[index]!.errors.push(error);
    this.#hooks[index]!.unmatched += this.#snapshots.claim();
    if (type === 'afterAll') this.#afterAllErrors++;
    else for (const test of testsOf(block)) this.#trace(test).blocker ??= index;
  }

  /** A snapshot that fails in a hook throws nothing. Among concurrent tests, another may have run meanwhile. */
  #hookEnded({ type }: Circus.Hook, test: Test | undefined): void {
    const { suppressedErrors = [] } = this.#matchers();
    if (suppressedErrors.length === 0 || (test && this.#concurrent)) return;
    for (const error of suppressedErrors.slice(this.#suppressedBeforeHook)) this.#foreign.set(error, type);
  }

  #testDone(test: Test): void {
    this.#snapshots.testEnded(test);
    const errors: unknown[] = test.errors;
    // A failed snapshot that was counted during a passing test is that test's, unless a concurrent test is still
    // running and may own it.
    const unmatched = errors.length > 0 || !this.#concurrent ? this.#snapshots.claim() : 0;
    if (errors.length === 0) return;
    this.#errors.set(test, [...errors]);
    this.#snapshots.spare(fullName(test));
    const trace = this.#trace(test);
    trace.unmatched = (trace.unmatched ?? 0) + unmatched;
    this.#blame(test);
  }

  #blame(test: Test): void {
    const sources = (test.errors as unknown[]).map(
      (error) => this.#foreign.get(error) ?? (this.#concurrent && isOthersSnapshot(error, test) ? 'neighbour' : ''),
    );
    Object.assign(this.#trace(test), { around: sources.find(Boolean), own: sources.includes('') });
  }

  #retried(test: Test): void {
    const trace = this.#trace(test);
    trace.firstErrors ??= this.#errors.get(test)?.map(errorText);
    delete trace.around;
    delete trace.uncaught;
  }

  /** Jest has by now taken back what it had counted for an earlier attempt. */
  #testStarted(test: Test): void {
    this.#snapshots.testStarted(test);
    const trace = this.#errors.has(test) ? this.#trace(test) : undefined;
    if (trace) trace.unmatched = Math.max(0, (trace.unmatched ?? 0) + this.#snapshots.claim());
  }

  /** Runs the environment's own handler, and notes the errors that it adds to the test. */
  async inEnvironment(test: Test, handler: () => unknown): Promise<void> {
    const known = test.errors.length;
    await handler();
    const added: unknown[] = test.errors.slice(known);
    for (const error of added) this.#foreign.set(error, 'environment');
    if (added.length > 0) this.#blame(test);
  }

  handle(event: Circus.Event, state: Circus.State): void {
    if (event.name === 'hook_start') this.#suppressedBeforeHook = this.#matchers().suppressedErrors?.length ?? 0;
    else if (event.name === 'run_start') this.#start(state);
    else if (event.name === 'hook_success') this.#hookEnded(event.hook, event.test);
    else if (event.name === 'test_started') this.#testStarted(event.test);
    else if (event.name === 'test_done') this.#testDone(event.test);
    else if (event.name === 'hook_failure') {
      const { type, asyncError, parent } = event.hook;
      this.#hookEnded(event.hook, event.test);
      if (type === 'beforeAll' || type === 'afterAll')
        this.#suiteHookFailed(parent, type, errorText([event.error, asyncError]));
      // jest-circus has just added the error to the running test.
      else if (event.test) this.#foreign.set(event.test.errors.at(-1), type);
    } else if (event.name === 'error') {
      this.#uncaught.set(event.promise ?? event.error, event.error);
      if (state.currentlyRunningTest && !event.promise) this.#trace(state.currentlyRunningTest).uncaught = true;
    } else if (event.name === 'error_handled') this.#uncaught.delete(event.promise);
    else if (event.name === 'test_retry') this.#retried(event.test);
    else if ((event.name as string) === 'describe_retry')
      this.#describeRetried((event as { describeBlock: Block }).describeBlock);
  }

  /** Jest 30 can run a whole suite again, and then forgets what its hooks threw. */
  #describeRetried(block: Block): void {
    for (const test of testsOf(block)) {
      this.#retried(test);
      const trace = this.#trace(test);
      if (test.errors.length > 0 || trace.blocker === undefined) continue;
      this.#hooks[trace.blocker]!.errors.length = 0;
      delete trace.blocker;
    }
  }

  /** Nothing, if the file was not run by jest-circus. */
  finish(): FileTrace | undefined {
    const state = this.#state;
    if (!state) return undefined;
    const uncaught = [...this.#uncaught.values()];
    const tests = testsOf(state.rootDescribeBlock);
    for (const test of uncaught.length > 0 ? tests : []) {
      if ((test.errors as unknown[]).flat().some((error) => uncaught.includes(error)))
        this.#trace(test).uncaught = true;
    }
    const unowned: unknown[] = state.unhandledErrors;
    const others = unowned.length > this.#afterAllErrors ? unowned.filter((error) => !Array.isArray(error)) : [];
    const strays = [...new Set([...uncaught, ...others])].map(errorText);
    if (strays.length === 0 && unowned.length > this.#afterAllErrors) strays.push(errorText(unowned.at(-1)));
    const shuffled = tests.some((test, index) => test !== this.#defined[index]);
    const places = shuffled ? new Map(tests.map((test, index) => [test, index])) : undefined;
    const traces: FileTrace['tests'] = {};
    tests.forEach((test, index) => this.#traces.has(test) && (traces[index] = this.#trace(test)));
    return {
      count: tests.length,
      concurrent: this.#concurrent,
      order: places && this.#defined.map((test) => places.get(test)!),
      tests: traces,
      hooks: this.#hooks.map(({ type, titles, ordinal, errors, unmatched }) => ({
        type,
        titles,
        ordinal,
        errors,
        unmatched,
      })),
      strays,
      skipped: this.#skipped,
    };
  }
}
