import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, inject, test } from 'vitest';
import { gui } from '../gui/support.js';
import { describeOn } from '../support/each-runner.js';
import { EXPECTATIONS, fails, passes, PLAYWRIGHTS, project } from '../support/project.js';

const withSetup = {
  projects: [
    { name: 'setup', testMatch: '*.setup.js' },
    { name: 'main', dependencies: ['setup'] },
  ],
};
const failsOnce = (title) => `test('${title}', async ({}, info) => {
  const fs = require('node:fs');
  const first = !fs.existsSync('tried') && !fs.writeFileSync('tried', '');
  fs.writeFileSync(info.outputPath('log.txt'), '');
  await info.attach('log', { path: info.outputPath('log.txt') });
  expect(first).toBe(false);
});\n`;

describeOn(PLAYWRIGHTS)('%s under qmexpect run', { concurrent: true }, (runner) => {
  test("is found and gated without a word in its config, and keeps the project's reporters", async ({ expect }) => {
    const config = { reporter: [['junit', { outputFile: 'junit.xml' }]] };
    const suite = project(runner, { 'a.test.js': fails('t') + passes('u') }, { config, gate: false });
    expect((await suite.cli(['run'])).code).toBe(1);
    await suite.cli(['accept']);
    const { code, output } = await suite.cli(['run']);
    expect(code, output).toBe(0);
    expect(suite.read('junit.xml')).toContain('failures="0" skipped="1"');
  });

  test('runs a test by its id, with the setup that it needs, and lists ids', async ({ expect }) => {
    const files = {
      'login.setup.js': passes('login'),
      'a.test.js': passes('t') + fails('t too'),
      'aa.test.js': fails('t'),
    };
    const suite = project(runner, files, { config: withSetup });
    const { code, output } = await suite.cli(['run', 'a.test.js > t']);
    expect(code, output).toBe(0);
    expect(suite.outcomes()).toEqual({ '[setup] login.setup.js > login': 'PASS', '[main] a.test.js > t': 'PASS' });
    expect((await suite.cli(['run', 'login.setup.js'])).code).toBe(0);
    expect(suite.outcomes()).toEqual({ '[setup] login.setup.js > login': 'PASS' });
    expect((await suite.cli(['ls', 'a.test.js'])).stdout).toContain('t too');
  });

  test('--recheck clears a flake, keeps its attachment, and leaves a regression red', async ({ expect }) => {
    const files = { 'login.setup.js': passes('login'), 'a.test.js': failsOnce('flake'), 'z.test.js': passes('late') };
    const suite = project(runner, files, { config: withSetup });
    const { code, output } = await suite.cli(['run', '--recheck=1']);
    expect(code, output).toBe(0);
    const { annotations } = suite.results()['[main] a.test.js > flake'];
    expect(annotations['qmexpect.flaky']).toBe('1');
    expect(suite.exists(annotations['qmexpect.attachments'].split('\n')[0])).toBe(true);
    expect((await suite.write({ 'z.test.js': fails('late') }).cli(['run', '--recheck=1'])).code).toBe(1);
  });
});

/** A project that has Jest for its unit tests, beside Playwright. */
function beside(scripts, playwright = 'playwright66') {
  const suite = project(
    'jest30',
    { 'unit/a.test.js': fails('unit') + passes('fine') },
    { gate: false, config: { roots: ['unit'] } },
  );
  const cli = realpathSync(join(inject('stage'), playwright, 'node_modules/@playwright/test/cli.js'));
  for (const folder of ['.bin', '@playwright']) mkdirSync(suite.path(`node_modules/${folder}`), { recursive: true });
  symlinkSync(join(cli, '..'), suite.path('node_modules/@playwright/test'));
  symlinkSync(cli, suite.path('node_modules/.bin/playwright'));
  symlinkSync(suite.bin, suite.path('node_modules/.bin/jest'));
  return suite.write({
    'package.json': JSON.stringify({ scripts, devDependencies: { jest: '*', '@playwright/test': '*' } }),
    'playwright.config.cjs': `module.exports = { testDir: 'e2e' };`,
    'e2e/b.spec.js': `const { test, expect } = require('@playwright/test');\n${fails('page')}${passes('good')}`,
  });
}

describe.concurrent('playwright66', { tags: ['playwright66'] }, () => {
  test('beside Jest it is chosen by name, and neither run finds fault with the entries of the other', async ({
    expect,
  }) => {
    const suite = beside({});
    await suite.cli(['run']);
    await suite.cli(['accept']);
    expect(suite.read()).not.toContain('e2e');
    await suite.cli(['run', '--runner', 'playwright']);
    await suite.cli(['accept']);
    const list = suite.read();
    expect(list).toMatch(/e2e\/b.spec.js > page[^]*unit\/a.test.js > unit/);
    for (const args of [[], ['--runner=playwright']]) {
      const { code, stdout } = await suite.cli(['run', '--fail-on=all', ...args]);
      expect(code, stdout).toBe(0);
      expect(stdout).not.toContain(EXPECTATIONS);
      await suite.cli(['prune']);
      expect(suite.read()).toBe(list);
    }
  });

  test.for([
    ['one script', { test: 'jest && playwright test --workers 1 && touch shipped' }],
    ['a script each', { test: 'npm run unit && npm run e2e && touch shipped', unit: 'jest', e2e: 'playwright test' }],
  ])('beside Jest in %s there is one list and one verdict, and ids reach both', async ([, scripts], { expect }) => {
    const suite = beside(scripts);
    const run = (...args) => suite.cli(['run', '--script=test', ...args]);
    expect((await run('--keep-going')).code).toBe(1);
    await suite.cli(['accept']);
    expect((await suite.write({ shipped: null }).cli(['run', '--script=test'])).code).toBe(0);
    expect(Object.keys(suite.outcomes())).toHaveLength(4);

    const both = await suite
      .write({ shipped: null })
      .cli(['run', '--script=test', 'e2e/b.spec.js > good', 'unit/a.test.js > fine']);
    expect(both.code, both.output).toBe(0);
    expect(suite.outcomes()).toEqual({ 'e2e/b.spec.js > good': 'PASS', 'unit/a.test.js > fine': 'PASS' });
    expect((await suite.cli(['ls', '--script=test', '-R'])).stdout).toMatch(/page[^]*unit/);

    suite.write({ shipped: null, [EXPECTATIONS]: 'FAIL unit/a.test.js > unit\n' });
    expect((await run()).code).toBe(1);
    expect(suite.exists('shipped')).toBe(false);
    const why = await suite.cli(['why']);
    expect(why.stdout, why.output).toMatch(/e2e\/b.spec.js > page[^]*every/i);
  });

  test('an old one in a script stays an ordinary step', async ({ expect }) => {
    const suite = beside({ test: 'jest && playwright test -g good' }, 'playwright61').write({
      [EXPECTATIONS]: 'FAIL * > unit\n',
    });
    const { code, output } = await suite.cli(['run', '--script=test']);
    expect(code, output).toBe(0);
    expect(output).toContain('Playwright 1.61.1 is older than 1.62');
  });

  test('why names the commit', async ({ expect }) => {
    const suite = project('playwright66', {
      'a.test.js': `test('t', () => { expect(require('./lib.js')).toBe(1); });`,
      '.gitignore': 'test-results\n',
      [EXPECTATIONS]: '',
    });
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args], { cwd: suite.dir });
    git('init', '-q');
    for (const [value, subject] of [
      [1, 'Start'],
      [2, 'The slip'],
      [2, 'Later'],
    ]) {
      suite.write({ 'lib.js': `module.exports = ${value}; // ${subject}` });
      git('add', '.');
      git('commit', '-qm', subject);
    }
    await suite.run();
    const { stdout, output } = await suite.cli(['why']);
    expect(stdout, output).toContain('The slip');
  });

  test('targets share out the tests, and --seed shuffles them', async ({ expect }) => {
    const files = {
      'a.test.js': fails('t'),
      'b.test.js': passes('u'),
      'empty.test.js': '',
      'targets.txt': 'local\nlocal\n',
    };
    const suite = project('playwright66', { ...files, [EXPECTATIONS]: 'FAIL a.test.js > t\n' });
    const { code, output } = await suite.cli(['run', '-T', 'targets.txt', '--seed=3']);
    expect(code, output).toBe(0);
    expect(suite.outcomes()).toEqual({ 'a.test.js > t': 'FAIL', 'b.test.js > u': 'PASS' });
  });
});

test("playwright66 runs a test for the page's Run", { tags: ['playwright66'] }, async ({ expect }) => {
  const suite = project('playwright66', { 'a.test.js': fails('t') + passes('u') });
  await suite.run();
  const { post, snapshot } = await gui(suite.write({ 'a.test.js': passes('t') + passes('u') }));
  expect((await post('run', { ids: ['a.test.js > t'] })).ok).toBe(true);
  const outcomes = async () => (await snapshot()).data.rows.map(({ status }) => status);
  await expect.poll(outcomes, { timeout: 60_000 }).toEqual(['passed', 'passed']);
});
