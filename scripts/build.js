// Bundles the entry points, since a reporter made of forty modules would take too long to load.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import manifest from '../package.json' with { type: 'json' };
import { buildPage } from './build-page.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const shared = {
  platform: 'node',
  external: [...Object.keys(manifest.dependencies), /^vitest(?:$|\/)/, /^jest(?:$|-)/],
  logLevel: 'warn',
  treeshake: { moduleSideEffects: false },
};
const library = {
  index: 'src/index.ts',
  vitest: 'reporters/vitest/index.ts',
  jest: 'reporters/jest/index.ts',
  playwright: 'reporters/playwright/index.ts',
  context: 'src/context.ts',
};

// A launcher is built in the form in which its runner loads the reporter, so that the gate is loaded once.
const programs = { cli: 'src/cli/bin.ts', main: 'src/cli/main.ts', 'vitest-launch': 'reporters/vitest/launch.ts' };
const launchers = { 'jest-launch': 'reporters/jest/launch.ts', 'playwright-launch': 'reporters/playwright/launch.ts' };

/** A chunk of these modules, and of all that they import and no earlier chunk has. */
const chunk = (name, modules) => ({
  name,
  test: (path) => modules.some((module) => path.replaceAll('\\', '/').endsWith(`/src/${module}.ts`)),
});

// Each file costs a millisecond, so what the tests wait for comes in few. The rest is loaded when it is asked for.
const chunked = {
  comments: false,
  codeSplitting: {
    groups: [
      chunk('gate', [
        'formats/vitest-failure',
        'project/root',
        'result/cause-chain',
        'result/failure',
        'result/selection',
        'run/gate/gated-run',
        'run/gate/marks',
        'run/gate/worker-folder',
      ]),
      chunk('verdict', ['run/gate/own-verdict']),
      chunk('package-manager', ['project/package-manager']),
      chunk('run', ['cli/main']),
    ],
  },
};

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...shared,
    input: { ...library, ...programs },
    output: { ...chunked, dir: 'dist/esm', format: 'esm' },
  }),
  build({
    ...shared,
    input: { ...library, ...launchers },
    output: { ...chunked, dir: 'dist/cjs', format: 'cjs', exports: 'named', esModule: true },
  }),
  build({
    ...shared,
    input: 'reporters/jest/worker/runner.ts',
    output: { file: 'dist/jest-worker.cjs', format: 'cjs' },
  }),
  build({
    ...shared,
    input: 'reporters/playwright/worker.ts',
    output: { file: 'dist/playwright-worker.cjs', format: 'cjs' },
  }),
  build({
    ...shared,
    input: 'reporters/vitest/worker/preload.ts',
    output: { file: 'dist/vitest-worker.cjs', format: 'cjs', comments: false },
  }),
  build({ ...shared, input: 'src/run/script/hook.ts', output: { file: 'dist/script-hook.cjs', format: 'cjs' } }),
  ...Object.entries({ setup: 'dist', 'plain-setup': 'dist/plain' }).map(([name, folder]) =>
    build({
      ...shared,
      platform: 'neutral',
      input: `reporters/vitest/worker/${name}.ts`,
      output: { file: `${folder}/qmexpect-setup.mjs`, comments: false },
    }),
  ),
  buildPage(),
]);
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/esm/cli.js', 0o755);

const tsc = ['node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--noCheck'];
execFileSync(process.execPath, [...tsc, '--outDir', 'dist/esm/types'], { stdio: 'inherit' });
cpSync('dist/esm/types', 'dist/cjs/types', { recursive: true });
