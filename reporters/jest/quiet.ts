import type { Config, DefaultReporter, TestResult } from '@jest/reporters';
import { FEW_FAILURES } from '../../src/launch/in-runner/launcher.js';

/**
 * Returns Jest's default reporter, made to leave out what our report says better: the details of failures once
 * there are many, and their repetition at the end. `require` loads from the running Jest.
 */
export function quieten(require: NodeJS.Require): Config.ReporterConfig {
  const { prototype } = (require('@jest/reporters') as { DefaultReporter: typeof DefaultReporter }).DefaultReporter;
  const own = prototype.printTestFileFailureMessage;
  let failures = 0;
  prototype.printTestFileFailureMessage = function (path, config, file: TestResult) {
    failures += file.numFailingTests + Number(Boolean(file.testExecError));
    own.call(this, path, config, failures > FEW_FAILURES ? { ...file, failureMessage: null } : file);
  };
  return ['default', { summaryThreshold: Infinity }];
}
