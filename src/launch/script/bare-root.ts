import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { readManifest } from '../../project/manifest.js';
import { hasRunnerConfig } from '../../project/root.js';
import type { RunEnd } from '../../result/run.js';
import { isRunner, RUNNER_NAMES } from '../../runners/registry.js';
import { packageGlobs } from '../../store/workspace.js';

/** At the top of a workspace, a runner without a config would run every package's tests without their own. */
export function scriptInstead(root: string): RunEnd['next'] {
  const manifest = readManifest(root);
  const test = manifest.scripts?.test;
  const isBare = !hasRunnerConfig(root) && !RUNNER_NAMES.some((name) => name in manifest);
  if (
    typeof test !== 'string' ||
    /\bqmexpect\b/.test(test) ||
    isRunner(test.trim().split(' ')[0]) ||
    !isBare ||
    packageGlobs(root).length === 0
  )
    return undefined;
  return { why: messages.nextScript(), command: qmexpectCommand(['run', '--script', 'test']) };
}
