import { readdirSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { labelsFor } from '../../src/gui/rerun.js';
import { testOn } from '../support/each-runner.js';
import { EXPECTATIONS, fails, passes, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { commit, git } from './git.js';
import { eventually, gui, RESULTS } from './support.js';

const GREEN = { 'a > 1': 'PASS', 'a > 2': 'PASS', 'b > 1': 'PASS' };
const EARLIER = '.qmexpect/earlier-runs/1-results.run';

/** The page of a project whose whole run was green, and whose last run is this one. */
function afterGreen(name, last) {
  const p = project('jest30', { [EARLIER]: resultsFile(GREEN), [name]: last });
  utimesSync(p.path(EARLIER), 1, 1);
  return p;
}

test.each([
  ['was cut short', RESULTS, { end: false }, /^Red In the last run: .*cut short/],
  [
    'had an unhandled error',
    RESULTS,
    { end: { filtered: true, problems: ['Unhandled.'] } },
    /^Red In the last run: Unhandled\./,
  ],
  [
    'is one shard of two',
    '.qmexpect/results-1-of-2.jsonl',
    { header: { shard: { index: 1, count: 2 } } },
    /^Red .*Shard 2\/2 is missing\./,
  ],
])('a later run that %s is red, and only a whole run after it is green', async (_, name, how, reason) => {
  const p = afterGreen(name, resultsFile({ 'a > 1': 'PASS' }, how));
  const { verdict } = await gui(p);
  expect(await verdict()).toMatch(reason);
  p.write({ [name]: null }).write({ [RESULTS]: resultsFile({ 'a > 1': 'PASS' }, { end: { filtered: true } }) });
  await eventually(verdict).toBe('Not proven');
  p.write({ [RESULTS]: resultsFile(GREEN) });
  await eventually(verdict).toBe('Green');
});

testOn([
  ['vitest4', ['--dir', 'good']],
  ['jest30', ['--testPathIgnorePatterns', 'bad']],
])('%s: a run with %j leaves the failure red, and Run all runs all', { tags: ['either'] }, async (runner, args) => {
  const p = project(runner, { 'good/a.test.js': passes('a'), 'bad/b.test.js': fails('b') });
  await p.run();
  const { verdict, run } = await gui(p);
  expect((await p.run(args)).code).toBe(0);
  expect(await verdict()).toBe('Red 1 unexpected failure.');
  await run();
  expect(p.outcomes()).toEqual({ 'good/a.test.js > a': 'PASS', 'bad/b.test.js > b': 'FAIL' });
});

test('there is no verdict after a run that keeps no results, or once they are deleted', async () => {
  const p = project('jest30', { [RESULTS]: resultsFile(GREEN), 'a.test.js': fails('a') });
  const { verdict } = await gui(p);
  expect(await verdict()).toBe('Green');
  expect((await p.cli(['run', '--no-output'])).code).toBe(1);
  expect(await verdict()).toBe('None');
  p.write({ [RESULTS]: resultsFile(GREEN) });
  await eventually(verdict).toBe('Green');
  p.write({ '.qmexpect': null });
  await eventually(verdict).toBe('None');
});

test.each([
  ['the runner', 'node_modules/jest/bin/jest.js'],
  ['qmexpect', 'node_modules/.bin/qmexpect run'],
])(
  'Run all uses a test script that sets a variable and calls %s, the first time and later',
  { tags: ['more'] },
  async (_, command) => {
    const p = project('jest30', {
      'a.test.js': `test('a', () => expect(process.env.STRICTLY).toBe(undefined));`,
      'node_modules/.bin/qmexpect': `import('../../../node_modules/qmexpect/dist/esm/cli.js');`,
    });
    const test = `STRICTLY=1 node ${command.includes('jest') ? p.bin : command}`;
    p.write({ 'package.json': JSON.stringify({ scripts: { test } }) });
    const { verdict, run } = await gui(p);
    for (const _ of ['first', 'again']) {
      await run();
      expect(await verdict()).toBe('Red 1 unexpected failure.');
    }
  },
);

describe('a script that narrows its runner', { tags: ['more'] }, () => {
  const source = `test('t', () => expect(process.env.ZONE ?? '').not.toBe(require('node:fs').readFileSync('bad', 'utf8')));`;
  const files = { 'a.test.js': source, 'b.test.js': passes('b'), bad: 'none' };
  const withScript = (test) => {
    const p = project('jest30', files, { gate: false });
    return p.write({ 'package.json': JSON.stringify({ scripts: { test: test.replaceAll('JEST', `node ${p.bin}`) } }) });
  };

  test('is green once it has run every test again, and is what Run all repeats', async () => {
    const p = withScript('ZONE=paris JEST a.test && JEST');
    await p.cli(['run']);
    for (const _ of ['first', 'second', 'third']) await p.cli(['run', '--script', 'test']);
    expect(readdirSync(p.path('.qmexpect/earlier-runs')).filter((name) => name.endsWith('.run'))).toHaveLength(1);
    const { verdict, run } = await gui(p);
    expect(await verdict()).toBe('Green');
    p.write({ bad: 'paris' });
    await run();
    expect(await verdict()).toMatch(/^Red/);
  });

  test('leaves the other tests in view, and is not proven', async () => {
    const p = withScript('JEST $FILES');
    await p.cli(['run', '--script', 'test']);
    const { verdict } = await gui(p);
    await p.cli(['run', '--script', 'test'], { env: { FILES: 'b.test' } });
    expect(await verdict()).toBe('Not proven');
  });
});

test('a failure whose entry has become SKIP is not proven, and one that ran in spite of SKIP is red', async () => {
  const ranAt = (time) =>
    resultsFile({ 'a > 1': 'FAIL', 'a > 2': 'PASS' }, { facts: { 'qmtest.run.start_time': time } });
  const p = project('jest30', { [RESULTS]: ranAt('2001-01-01T00:00:00Z'), [EXPECTATIONS]: 'SKIP  a > 1\n' });
  const { verdict } = await gui(p);
  expect(await verdict()).toBe('Not proven');
  p.write({ [RESULTS]: ranAt('2999-01-01T00:00:00Z') });
  expect(await verdict()).toMatch(/^Red/);
});

test('a failure that ran in spite of SKIP is red, though the whole run before it is older than the entry', async () => {
  const ranAt = (time, tests, end) => resultsFile(tests, { facts: { 'qmtest.run.start_time': time }, end });
  const p = project('jest30', {
    [EARLIER]: ranAt('2001-01-01T00:00:00Z', GREEN),
    [RESULTS]: ranAt('2999-01-01T00:00:00Z', { 'a > 1': 'FAIL', 'a > 2': 'PASS' }, { someFiles: true }),
    [EXPECTATIONS]: 'SKIP  a > 1\n',
  });
  utimesSync(p.path(EARLIER), 1, 1);
  expect(await (await gui(p)).verdict()).toMatch(/^Red/);
});

test.each(['the page', 'a terminal'])(
  'an entry follows a test that was renamed, run and committed, in %s',
  { tags: ['more'] },
  async (where) => {
    const p = project('jest30', { 'a.test.js': fails('rounds the total') + passes('adds'), 'b.test.js': passes('b') });
    await p.cli(['run']);
    await p.cli(['accept', '--reason', 'by design', '--until', '2999-01-01']);
    commit(p, 1, p.read().trimEnd().split('\n'));
    git(p, ['add', '*.js']);
    git(p, ['commit', '-m', 'Tests']);
    await p.cli(['run']);
    await p.write({ 'a.test.js': fails('rounds the whole total') + passes('adds') }).cli(['run', 'a.test.js']);
    git(p, ['commit', '-am', 'Rename']);
    if (where === 'a terminal') await p.cli(['accept']);
    else await (await gui(p)).save({ action: 'accept', ids: ['a.test.js > rounds the whole total'] });
    expect(p.read().match(/until.*/g)).toEqual(['until=2999-01-01)  a.test.js > rounds the whole total  # by design']);
    expect(p.read()).not.toContain('rounds the total');
  },
);

test('Prune removes the entry of a deleted test after a run of its file, though the commit was amended', async () => {
  const p = project('jest30', { 'a.test.js': fails('old') + passes('adds'), 'b.test.js': passes('b') });
  commit(p, 1, ['FAIL  a.test.js > old']);
  await p.cli(['run']);
  const { save } = await gui(p);
  await p.write({ 'a.test.js': passes('adds') }).cli(['run', 'a.test.js']);
  git(p, ['commit', '--amend', '-m', 'Other words']);
  await save({ action: 'prune', ids: ['a.test.js > old'] });
  expect(p.read()).not.toContain('old');
});

test('before the first run, entries for other systems are marked, and a new list in a folder is counted', async () => {
  const p = project('jest30', { [EXPECTATIONS]: 'FAIL(os=aix)  a.test.js > a\n' });
  const { snapshot } = await gui(p);
  p.write({ [`deep/down/${EXPECTATIONS}`]: 'FAIL  b.test.js > b\n' });
  await eventually(async () => (await snapshot()).beforeRun.entries).toMatchObject([
    { id: 'a.test.js > a', elsewhere: true },
    { id: 'deep/down/b.test.js > b', elsewhere: false },
  ]);
});

test('the burn-down of a list with a name of its own goes down to none', async () => {
  const p = project('jest30');
  commit(p, 9, ['FAIL  a > 1', 'FAIL  a > 2'], 'known.txt');
  commit(p, 2, ['# qmexpect 1'], 'known.txt');
  const { burnDown } = (await (await gui(p, ['-O', 'known.txt'])).snapshot()).beforeRun;
  expect(burnDown.map(([, count]) => count)).toEqual([2, 0]);
});

test('more tests than a command line holds are asked for by file, and more files than that as everything', () => {
  const ids = (files) => Array.from({ length: 5000 }, (_, index) => `f${index % files}.test.js > test ${index}`);
  expect(labelsFor(ids(2))).toEqual(['f0.test.js', 'f1.test.js']);
  expect(labelsFor(ids(5000))).toEqual([]);
  expect(labelsFor(['--output=x > a'])).toEqual([]);
});
