import { createRequire } from 'node:module';
import type { Config, Test, TestResult } from '@jest/reporters';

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
