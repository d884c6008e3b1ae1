import { inspect } from 'node:util';
import type { Circus } from '@jest/types';
import { type Plan, skipperFor } from '../../src/gate/plan.js';
import { childId, namesakeCounter } from '../../src/result/id.js';
import type { FileTrace, HookTrace, TestTrace } from './trace.js';

type Block = Circus.DescribeBlock;
type Test = Circus.TestEntry;

function titlesOf(block: Block): string[] {
  return block.parent ? [...titlesOf(block.parent), block.name] : [];
}

function testsOf(block: Block): Test[] {
  return block.children.flatMap((child) => (child.type === 'test' ? [child] : testsOf(child)));
}

/** An error as Jest would word it. Circus keeps some with a second error that has the stack of the definition. */
function errorText(entry: unknown): string {
  const [error, definition] = (Array.isArray(entry) ? entry : [entry]) as (Partial<Error> | undefined)[];
  if (typeof error?.stack === 'string' && error.stack !== '') return error.stack;
  const frames = definition?.stack?.split('\n').slice(1).join('\n') ?? '';
  const shown = typeof error === 'string' ? JSON.stringify(error) : inspect(error);
  return `${typeof error?.message === 'string' ? error.message : `thrown: ${shown}`}\n${frames}`;
}

/** Follows the events of jest-circus for one file, where hooks and uncaught errors can be told from a test's own. */
export class CircusObserver {
  readonly #plan: Plan | undefined;
  readonly #tests = new Map<Test, TestTrace>();
  readonly #ordinals = new Map<Block, number>();
  readonly #hooks: (HookTrace & { block: Block })[] = [];
  /** By the promise that was rejected, since it may yet be handled, or else by the error. */
  readonly #uncaught = new Map<unknown, unknown>();
  readonly #skipped: string[][] = [];
  readonly #errors = new Map<Test, unknown[]>();
  #afterAllErrors = 0;
  #state: Circus.State | undefined;

  constructor(plan: Plan | undefined) {
    this.#plan = plan;
  }

  /** Numbers the tests before `--randomize` shuffles them, and applies the plan. */
  #start(state: Circus.State): void {
    this.#state = state;
    const skips = this.#plan && skipperFor(this.#plan);
    const unique = namesakeCounter();
    const suites = new Map<string, number>();
    const visit = (block: Block, id: string): void => {
      suites.set(id, (suites.get(id) ?? 0) + 1);
      this.#ordinals.set(block, suites.get(id)!);
      if (block.mode === 'skip') this.#skipped.push(titlesOf(block));
      for (const child of block.children) {
        if (child.type !== 'test') visit(child, childId(id, child.name));
        else {
          this.#tests.set(child, { order: this.#tests.size });
          if (skips?.(unique(childId(id, child.name))) && child.mode !== 'todo') child.mode = 'skip';
        }
      }
    };
    visit(state.rootDescribeBlock, this.#plan?.file ?? '');
  }

  #suiteHookFailed(block: Block, type: HookTrace['type'], error: string): void {
    let index = this.#hooks.findIndex((hook) => hook.block === block && hook.type === type);
    if (index < 0)
      index =
        this.#hooks.push({
          block,
          type,
          titles: titlesOf(block),
          ordinal: this.#ordinals.get(block) ?? 1,
          errors: [],
        }) - 1;
    this.#hooks[index]!.errors.push(error);
    if (type === 'afterAll') this.#afterAllErrors++;
    else for (const test of testsOf(block)) this.#trace(test).blocker ??= index;
  }

  #trace(test: Test): TestTrace {
    return this.#tests.get(test) ?? { order: -1 };
  }

  #retried(test: Test): void {
    const trace = this.#trace(test);
    trace.firstErrors ??= this.#errors.get(test)?.map(errorText);
    delete trace.hook;
    delete trace.uncaught;
  }

  handle(event: Circus.Event, state: Circus.State): void {
    if (event.name === 'run_start') this.#start(state);
    else if (event.name === 'hook_failure') {
      const { type, asyncError, parent } = event.hook;
      if (type === 'beforeAll' || type === 'afterAll')
        this.#suiteHookFailed(parent, type, errorText([event.error, asyncError]));
      else if (event.test) this.#trace(event.test).hook ??= type;
    } else if (event.name === 'error') {
      this.#uncaught.set(event.promise ?? event.error, event.error);
      if (state.currentlyRunningTest && !event.promise) this.#trace(state.currentlyRunningTest).uncaught = true;
    } else if (event.name === 'error_handled') this.#uncaught.delete(event.promise);
    else if (event.name === 'test_done' && event.test.errors.length > 0)
      this.#errors.set(event.test, [...(event.test.errors as unknown[])]);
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
    return {
      tests: tests.map((test) => this.#trace(test)),
      hooks: this.#hooks.map(({ type, titles, ordinal, errors }) => ({ type, titles, ordinal, errors })),
      strays,
      skipped: this.#skipped,
    };
  }
}
