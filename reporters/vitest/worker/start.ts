/**
 * The in-worker part. It imports nothing by name, and works whether Vitest evaluates it for each file or leaves it
 * to Node, which does so once for each worker. So it loads wherever Vitest itself does.
 */
import type { Provided } from '../trace.js';
import { type Chai, observeDifferences } from './differences.js';
import { observeFixtures } from './fixtures.js';
import { observe, type Planned, type Runner } from './observer.js';

interface RunnerClass {
  readonly prototype: { importFile(this: Runner, ...args: unknown[]): unknown };
}

interface Globals {
  readonly __vitest_index__?: { readonly test: unknown; readonly chai?: Chai; readonly TestRunner?: RunnerClass };
  readonly __vitest_worker__: { readonly providedContext: { readonly qmexpect: Provided } };
  readonly __vitest_browser_runner__?: { readonly runner?: Runner };
}

const ADOPTING = Symbol.for('qmexpect.adopting');

/**
 * Setup files are not given the runner. So this waits for `importFile`, in Vitest's src/runtime/runners/test.ts, to be
 * called on it.
 */
function adopt({ prototype }: RunnerClass, planned?: Planned): void {
  if (ADOPTING in prototype) return;
  Object.defineProperty(prototype, ADOPTING, { value: true });
  const { importFile } = prototype;
  prototype.importFile = function (...args) {
    observe(this, planned);
    return importFile.apply(this, args);
  };
}

export async function start(planned?: Planned): Promise<void> {
  const {
    __vitest_index__: api,
    __vitest_worker__: worker,
    __vitest_browser_runner__: browser,
  } = globalThis as unknown as Globals;

  observeFixtures(api?.test);
  observeDifferences(api?.chai);
  if (browser?.runner) observe(browser.runner, planned);
  else if (api?.TestRunner) adopt(api.TestRunner, planned);
  else if (!browser) {
    const { runners } = worker.providedContext.qmexpect;
    adopt(((await import(/* @vite-ignore */ runners)) as { VitestTestRunner: RunnerClass }).VitestTestRunner, planned);
  }
}
