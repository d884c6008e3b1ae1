import type { TestCase, TestModule, TestSuite, Vitest } from 'vitest/node';
import { FEW_FAILURES } from '../../src/launch/in-runner/launcher.js';
import { reportersOf } from './internals.js';

/** What Vitest's terminal reporters leave open for a subclass to change. */
interface Terminal {
  printTestModule(module: TestModule): void;
  printTestCase(state: string, test: TestCase): void;
  printTestSuite(suite: TestSuite): void;
  printErrorsSummary(files: unknown[], errors: unknown[]): void;
}

/**
 * Has Vitest's default reporter leave out what our report says better: the known failures, which it would list as
 * skipped, and the details of failures once there are many.
 */
export function quieten(vitest: Vitest): void {
  const terminal = (reportersOf(vitest) as Partial<Terminal>[]).find((reporter) => reporter.printErrorsSummary);
  const { printTestModule, printTestCase, printTestSuite, printErrorsSummary } = terminal ?? {};
  if (!printTestModule || !printTestCase || !printTestSuite || !printErrorsSummary) return;
  let failures = 0;
  const shown = (state: string): boolean => state === 'failed' && failures <= FEW_FAILURES;
  Object.assign(terminal!, {
    printTestModule(module) {
      failures += [...module.children.allTests('failed')].length + Math.sign(module.errors().length);
      printTestModule.call(this, module);
    },
    printTestSuite(suite) {
      if (shown(suite.state())) printTestSuite.call(this, suite);
    },
    printTestCase(state, test) {
      if (shown(test.result().state)) printTestCase.call(this, state, test);
    },
    printErrorsSummary(files, errors) {
      printErrorsSummary.call(this, failures > FEW_FAILURES ? [] : files, errors);
    },
  } satisfies Terminal);
}
