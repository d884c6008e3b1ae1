import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

/** What the first `accept` says after a `qmexpect run`. The guide's test follows such lines with the real runners. */
async function advice({ runner = 'vitest', scripts = {}, files = {}, facts = {} }) {
  const run = { runner, 'qmtest.run.command_line': 'qmexpect run', ...facts };
  const p = project('vitest4').write({
    'vitest.config.mjs': null,
    'package.json': JSON.stringify({ scripts }),
    '.qmexpect/results.jsonl': resultsFile({ 'a.test.js > t': 'FAIL' }, { facts: run }),
    ...files,
  });
  return (await p.cli(['accept'])).stdout.split('turn a run red.\n')[1];
}

test.each([
  [{ scripts: { test: 'vitest' }, files: { 'vite.config.ts': '' } }, /'npm test' .* vite.config.ts:\n {2}import { qm/],
  [
    { scripts: { test: 'vitest' }, files: { 'vite.config.ts': '', 'vitest.config.js': '', 'pnpm-lock.yaml': '' } },
    /'pnpm test' .* vitest.config.js:/,
  ],
  [
    { runner: 'jest', scripts: { test: 'jest' }, files: { 'jest.config.js': 'module.exports = {};' } },
    /withQmexpect\(module.exports\)/,
  ],
  [
    { runner: 'jest', scripts: { test: 'jest' }, files: { 'jest.config.ts': 'export default {};' } },
    /const ungated = .*\n.*export default withQmexpect\(ungated\)/,
  ],
  [
    {
      runner: 'jest',
      scripts: { test: 'jest' },
      files: { 'jest.config.ts': 'export default createJestConfig(config);' },
    },
    /export default withQmexpect\(createJestConfig\(config\)\)/,
  ],
  [
    {
      runner: 'jest',
      scripts: { test: 'jest' },
      files: { 'jest.config.json': '{ "reporters": [["jest-junit", {}]] }' },
    },
    /"reporters": \["qmexpect\/jest", \["jest-junit", \{\}\]\]\n/,
  ],
  [
    { runner: 'playwright', scripts: { test: 'jest', e2e: 'playwright test' }, files: { 'playwright.config.ts': '' } },
    /'npm run e2e' .*\n.*qmexpect\/playwright/,
  ],
  [
    { runner: 'playwright', scripts: { test: 'jest' }, files: { 'playwright.config.ts': '' } },
    /'playwright test' .* playwright.config.ts:/,
  ],
  [{}, /"test": "qmexpect run"\n/],
  [{ scripts: { test: 'vitest run --coverage' } }, /"test": "qmexpect run -- --coverage"\n/],
  [
    { runner: 'jest', scripts: { test: 'jest --reporters=summary' }, files: { 'jest.config.js': '' } },
    /"test": "qmexpect run -- --reporters=summary"\n/,
  ],
  [
    { runner: 'jest', scripts: { test: 'tsc && TZ=UTC jest' }, files: {} },
    /"test": "qmexpect run --script ungated:test",\n {2}"ungated:test": "tsc && TZ=UTC jest"\n/,
  ],
  [{ scripts: { test: 'qmexpect run' } }, /^$/],
  [{ scripts: { test: 'vitest' }, files: { 'vitest.config.js': `import 'qmexpect/vitest';` } }, /^$/],
  [{ facts: { 'qmtest.run.command_line': 'vitest run' } }, /^$/],
])('for %j it is %s', async (setting, expected) => {
  expect(await advice(setting)).toMatch(expected);
});
