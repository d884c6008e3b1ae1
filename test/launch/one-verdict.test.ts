import { expect, test } from 'vitest';
import { describeOn, testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS, fails, passes, project, start } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';
import { plain, withScripts } from './sample.js';

const DEPLOYS = { test: 'RUNNER && touch deployed' };
const TWO = { 'a.test.js': passes('x') + fails('known'), [EXPECTATIONS]: 'FAIL a.test.js > known\n' };
const TARGETS = { 'targets.txt': 'local\nlocal\n' };

describeOn(BOTH_RUNNERS)('%s', { tags: ['either'] }, (runner) => {
  test('a script goes on only if the whole verdict is green', async () => {
    const p = withScripts(runner, DEPLOYS, TWO);
    const filtered = await p.cli(['run', '--script', 'test', '--fail-on', 'all', '--', '-t', 'x']);
    expect(filtered.code).toBe(0);
    expect(p.exists('deployed')).toBe(true);

    p.write({ deployed: null, [EXPECTATIONS]: `${TWO[EXPECTATIONS]}FAIL a.test.js > gone\n` });
    const stale = await p.cli(['run', '--script', 'test', '--fail-on', 'stale']);
    expect(stale.code).toBe(1);
    expect(p.exists('deployed')).toBe(false);
    expect(stale.stdout).toContain('RED: 1 entry names a test that is gone');
  });

  test('no target goes on with its script after a regression on another', { tags: ['more'] }, async () => {
    const p = withScripts(runner, DEPLOYS, { ...TWO, 'b.test.js': fails('new') });
    p.write({ 'targets.txt': `local\ncommand(launcher=env, qmexpect="'${p.node}' '${p.cliPath}'")\n` });
    const run = async () => ({
      code: (await p.cli(['run', '--script', 'test', '-T', 'targets.txt'])).code,
      isDeployed: p.exists('deployed'),
    });
    expect(await run()).toEqual({ code: 1, isDeployed: false });
    p.write({ 'b.test.js': passes('new') });
    expect(await run()).toEqual({ code: 0, isDeployed: true });
  });

  test('a second try has the limits that the script set for the first', async () => {
    const limited = `test('opens', () => expect(String(require('node:child_process').execSync('ulimit -n'))).not.toBe('999\\n'));`;
    const p = withScripts(runner, { test: 'ulimit -n 999 && RUNNER' }, { 'a.test.js': limited });
    const { code, output } = await p.cli(['run', '--script', 'test', '--recheck', '1']);
    expect(code).toBe(1);
    expect(output).toContain('try 1 of 1');
  });
});

test('jest30: a second try has the terminal that the first had', { tags: ['more'] }, async () => {
  const p = plain('jest30', { 'a.test.js': `test('piped', () => expect(require('node:tty').isatty(1)).toBe(false));` });
  const { code, output } = await start('script', ['-qec', `'${p.node}' '${p.cliPath}' run --recheck 1`, '/dev/null'], {
    cwd: p.dir,
  });
  expect(code).toBe(1);
  expect(output).toContain('try 1 of 1');
});

describeOn(ALL_RUNNERS)('%s on targets', { tags: ['more'] }, (runner) => {
  test('finding no tests is fine only where the runner says so', async () => {
    const p = plain(runner, TARGETS);
    const code = async (...args) => (await p.cli(['run', '-T', 'targets.txt', '--', ...args])).code;
    expect(await code()).toBe(1);
    expect(await code('--passWithNoTests')).toBe(0);
    p.write({ 'a.test.js': passes('x') });
    expect(await code()).toBe(0);
    p.write({ 'a.test.js': `${passes('x')}describe('empty', () => {});` });
    expect(await code()).toBe((await p.run()).code);
  });
});

testOn(BOTH_RUNNERS)('%s: a missed coverage threshold reaches every report that had said green', async (runner) => {
  const config =
    runner === 'jest30'
      ? {
          collectCoverage: true,
          coverageProvider: 'v8',
          coverageReporters: [],
          coverageThreshold: { global: { lines: 100 } },
        }
      : { coverage: { enabled: true, include: ['lib.js'], reporter: [], thresholds: { lines: 100 } } };
  const files = {
    'lib.js': 'exports.unused = function () {\n  return 2;\n};\n',
    'a.test.js': `test('x', () => { require('./lib.js'); });`,
    'summary.md': 'Before.\n',
  };
  const p = project(runner, files, { config, gate: { streams: ['junit', 'markdown'] } });
  const { code, output } = await p.run([], {
    env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: p.path('summary.md') },
  });
  expect(code).toBe(1);
  expect(output).toMatch(/^::error title=qmexpect::.*coverage/m);
  expect(p.read('summary.md').match(/^(?:Before\.|## qmexpect.*)/gm)).toEqual(['Before.', '## qmexpect: red']);
  expect(p.read('qmexpect.md').match(/^## .*/gm)).toEqual(['## qmexpect: red']);
  expect(p.read('junit.xml').match(/<testsuites .*?failures="\d"/g)).toEqual([expect.stringContaining('failures="1"')]);
});

test('summarize judges a run by the options that it ran with, and not by those of package.json', async () => {
  const p = project('jest30', {
    'package.json': '{ "qmexpect": { "failOn": ["fixed"], "outcomes": "none.txt" } }',
    'own.txt': 'FAIL a.test.js > gone\n',
    'run.jsonl': resultsFile({ 'a.test.js > x': 'PASS' }, { header: { failOn: ['stale'], outcomes: 'own.txt' } }),
  });
  const code = async (...args) => (await p.cli(['summarize', 'run.jsonl', ...args])).code;
  expect(await code()).toBe(1);
  expect(await code('--fail-on', 'fixed')).toBe(0);
});

test.each([[['--typo']], [['-O', 'none.txt']]])(
  'a run that is refused for %j leaves no earlier green behind',
  async (args) => {
    const green = resultsFile({ 'a.test.js > x': 'PASS' });
    const p = project('jest30', { 'out.jsonl': green, '.qmexpect/results.jsonl': green, 'base.jsonl': green });
    expect((await p.cli(['run', '-o', 'out.jsonl', '--baseline', 'base.jsonl', ...args])).code).toBe(2);
    for (const files of [['out.jsonl'], []])
      expect(await p.cli(['summarize', ...files])).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/did not happen|before it ran any test/),
      });
    expect(p.read('base.jsonl')).toBe(green);
  },
);

testOn(BOTH_RUNNERS)(
  '%s: a run records its commit, and --changed runs all where git cannot tell',
  { tags: ['either'] },
  async (runner) => {
    const p = repository(runner, TWO);
    p.commit('first');
    p.git('checkout', '-q', '--orphan', 'other');
    const commit = p.commit('no common commit', { [EXPECTATIONS]: '' });
    p.write({ [EXPECTATIONS]: '# edited\n' });
    const { code } = await p.run([p.isVitest ? '--changed=main' : '--lastCommit', '--passWithNoTests']);
    expect(code).toBe(1);
    expect(p.outcomes()['a.test.js > known']).toBe('FAIL');
    expect(p.records()[0].annotations).toMatchObject({
      'qmexpect.commit': commit,
      'qmexpect.dirty': 'true',
      'qmexpect.root': '.',
    });
  },
);
