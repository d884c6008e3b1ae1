/** All that we know of `ng test`, which starts Vitest through its API. It is in src/builders/unit-test of @angular/build. */
export const ANGULAR = {
  workspace: 'angular.json',
  runner: 'vitest',
  /** It reads the runner's config only under this option, and then looks for a file of this name. */
  option: '"runnerConfig"',
  config: 'vitest-base.config',
  gatedConfig: ["import { qmexpect } from 'qmexpect/vitest';", 'export default { plugins: [qmexpect()] };'],
  /** In a terminal it would watch. */
  runOnce: { NG_FORCE_TTY: 'false' },
} as const;
