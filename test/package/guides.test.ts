import { describe, expect, test } from 'vitest';
import { workspace } from '../launch/workspace.js';
import { project } from '../support/project.js';
import { follow, shellIn } from './guide.js';

const CART = `export const withTax = (cents) => cents + cents * 0.2;
export const round = (cents) => Math.floor(cents);
export const sum = (prices) => prices.reduce((a, b) => a + b, 0);
export function convert() {
  throw new Error('Exchange rates are not built yet');
}
`;
const TESTS = `import { describe, expect, test } from 'vitest';
import { convert, round, sum, withTax } from '../src/cart.js';

describe('totals', () => {
  test('adds tax', () => expect(withTax(1000)).toBe(1200));
  test('starts at 0', () => expect(sum([])).toBe(0));
  test('rounds half cents', () => expect(round(10.5)).toBe(11));
  test('converts euros', () => expect(convert(100, 'EUR')).toBe(90));
});
`;
const FLAKY = `import { existsSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('retries a dropped call', () => {
  const isFirst = !existsSync('tried');
  writeFileSync('tried', '');
  expect(isFirst).toBe(false);
});
`;

/** The project of the guides. With `listed`, its failures have been accepted and committed. */
async function shop(listed = true) {
  const p = project('vitest4').write({
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest run' } }),
    'vitest.config.mjs': null,
    'vitest.config.js': `export default { test: { include: ['test/*.test.js'] } };\n`,
    '.gitignore': 'node_modules\n',
    'src/cart.js': CART,
    'test/cart.test.js': TESTS,
  });
  const shell = shellIn(p, 'vitest');
  const must = async (script) => expect(await shell(script)).toMatchObject({ code: 0 });
  if (listed)
    await must(`qmexpect run; qmexpect accept --reason 'failed before the gate' &&
      git init -qb main && git add . && git commit -qm Start`);
  const edit = (name, from, to) => p.write({ [name]: p.read(name).replace(from, to) });
  const changes = {
    'a commit breaks the tax': () => edit('src/cart.js', '0.2', '0.19') && must('git commit -qam "Lower the tax rate"'),
    'the rounding is fixed': () => edit('src/cart.js', 'floor', 'round'),
    'a merge conflicts': () =>
      must(`git stash -q && git checkout -qb other && sed -i.old '/euros/s/failed before the gate/needs rates/' test-expectations.txt &&
        git commit -qam Explain && git checkout -q main && git stash pop -q && git commit -qam Round && ! git merge other`),
    'a test fails on its first try': () => p.write({ 'test/net.test.js': FLAKY }),
    'a branch skips a test': () => edit('test/cart.test.js', 'test(', 'test.skip(') && must('git checkout -qb topic'),
  };
  return [p, shell, changes];
}

describe
  .skipIf(process.platform === 'win32')
  .concurrent('the commands of a guide print what it shows', { tags: ['more'] }, () => {
    test('adopt', async () => follow('docs/adopt.md', ...(await shop(false))));

    test.for(['red-build', 'work-down', 'flaky', 'required-check'])('%s', async (name) =>
      follow(`docs/${name}.md`, ...(await shop())),
    );

    test('monorepos', async () => {
      const p = workspace({ test: 'npm test --workspaces' });
      await follow('docs/monorepos.md', p, shellIn(p, 'vitest'));
    });

    test('playwright66', { tags: ['playwright66'] }, async () => {
      const p = project('playwright66').write({
        'package.json': JSON.stringify({ type: 'module' }),
        'playwright.config.cjs': null,
        'playwright.config.js': `export default { testDir: 'e2e', projects: [{ name: 'chromium' }, { name: 'firefox' }] };`,
        'e2e/pay.spec.js': `import { expect, test } from '@playwright/test';
        test.describe('checkout', () => {
          test('shows the total', ({}, { project }) => expect(project.name === 'firefox' ? '4.49' : '4.50').toBe('4.50'));
        });`,
      });
      await follow('docs/playwright.md', p, shellIn(p, 'playwright'));
    });
  });
