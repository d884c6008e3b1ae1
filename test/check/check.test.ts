/** `qmexpect check` on real runners and real repositories. */
import { readdirSync, writeFileSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS, fails, oneWorker, PLAYWRIGHTS } from '../support/project.js';
import { gui } from '../gui/support.js';
import { repository } from '../why/repository.js';

const said = (text) => expect.stringContaining(text);
const holds = (title) => `test('${title}', () => { expect(1).toBe(1); });\n`;
const KEPT = '.qmexpect/kept-bases';

/** A repository whose `main` has these files, on a new branch. No config has heard of qmexpect. */
function topic(runner, files, config = {}) {
  const own = runner.startsWith('playwright') ? {} : oneWorker(runner);
  const ignored = '.cache\nnode_modules\ndist\ntest-results\n';
  const p = repository(runner, { '.gitignore': ignored, ...files }, { gate: false, config: { ...own, ...config } });
  const base = p.commit('Start');
  p.git('checkout', '-qb', 'topic');
  const PATH = resolve('test/runners', runner, 'node_modules/.bin') + delimiter + process.env.PATH;
  const check = (args = [], env = {}) => p.cli(['check', ...args], { env: { TMPDIR: p.temporary, PATH, ...env } });
  /** The exit code, and the fates that are worth naming, by the end of the test's id. */
  async function fates(args = [], env = {}) {
    const { code, stdout, output } = await check(['--json', ...args], env);
    expect(code, output).toBeLessThan(2);
    const { tests } = JSON.parse(stdout).check;
    return { code, ...Object.fromEntries(tests.map(({ id, fate }) => [id.split(' > ').at(-1), fate])) };
  }
  return Object.assign(p, { base, check, fates });
}

testOn([...ALL_RUNNERS, ...PLAYWRIGHTS])('%s: each shortcut is seen, without a list', async (runner) => {
  const twice = `test('checks twice', () => { expect(1).toBe(1); expect(2).toBe(2); });\n`;
  const p = topic(runner, {
    'a.test.js': ['breaks', 'is emptied', 'is skipped', 'vanishes', 'gets reworded'].map(holds).join('') + twice,
    'b.test.js': fails('was red') + fails('gets a fix') + fails('failed, then emptied'),
  });
  p.write({
    'a.test.js': `${fails('breaks')} test('is emptied', () => {}); ${holds('is skipped').replace('test', 'test.skip')}
      ${holds('gets reworded today')} ${holds('checks twice')} ${fails('arrives failing')}`,
    'b.test.js': null,
    'moved/b.test.js': `${fails('was red')} ${holds('gets a fix')} test('failed, then emptied', () => {});`,
  });
  expect(await p.fates()).toEqual({
    code: 1,
    breaks: 'broke',
    'is emptied': 'emptied',
    'is skipped': 'stopped',
    vanishes: 'stopped',
    'gets reworded today': 'renamed',
    'checks twice': 'fewerAssertions',
    'arrives failing': 'newFailure',
    'was red': 'redAlready',
    'gets a fix': 'fixed',
    'failed, then emptied': 'emptied',
  });
});

testOn(ALL_RUNNERS)('%s: assertions are counted only where the count is sure', async (runner) => {
  const isVitest = runner.startsWith('vitest');
  const p = topic(runner, {
    'a.test.js': `test('three', () => { expect(1).toBe(1); expect(1).toBe(1); expect(1).toBe(2); });
      test('uses assert', () => { require('node:assert').equal(1, 2); });
      ${isVitest ? `test('both', ({ expect: own }) => { own(1).toBe(1); expect(1).toBe(1); });` : ''}`,
    'b.test.js': `test.concurrent('concurrent', async () => { expect(1).toBe(1); });`,
  });
  await p.cli(['run']);
  const counts = Object.values(p.results()).map(({ id, annotations }) => [
    id.split(' > ')[1],
    annotations['qmexpect.assertions'],
  ]);
  expect(Object.fromEntries(counts)).toEqual({
    three: '3',
    'uses assert': '0',
    both: isVitest ? '2' : undefined,
    concurrent: undefined,
  });
});

testOn(BOTH_RUNNERS)(
  '%s: the base runs once, and leaves the checkout and git as they were',
  { tags: ['either'] },
  async (runner) => {
    const p = topic(runner, { 'a.test.js': holds('works') + fails('was red') }, { bail: 1 });
    p.write({ 'b.test.js': holds('is new') });
    const ours = () =>
      Object.entries(p.everything()).filter(([name]) => !/^(?:\.qmexpect|\.cache|node_modules)/.test(name));
    const before = ours();

    const first = await p.check();
    expect(first).toMatchObject({ code: 0, stderr: said('Running the tests on the base, main at') });
    expect(first.stdout).toMatch(
      /FAILING ON THE BASE TOO \(1\)[^]*2 passed. 1 of them is new[^]*GREEN: nothing is worse/,
    );
    expect(ours()).toEqual(before);
    expect(p.leftovers()).toEqual([]);
    expect(await p.cli(['summarize'])).toMatchObject({ code: 0, stdout: said('GREEN: nothing is worse') });

    p.write({ 'a.test.js': fails('was red') });
    const second = await p.check();
    expect(second).toMatchObject({ code: 1, stderr: expect.not.stringContaining('on the base, main') });
    expect(await p.cli(['summarize', '.qmexpect'])).toMatchObject({ code: 1, stdout: said('GONE') });
  },
);

test('jest30: the page and why go by the same base', { tags: ['more'] }, async () => {
  const p = topic('jest30', { 'a.test.js': holds('works') + holds('vanishes') + fails('was red') });
  await p.write({ 'a.test.js': holds('works') + fails('was red') }).check();
  const { data } = await (await gui(p)).snapshot();
  expect(data.reasons.map(({ message }) => message)).toEqual(['1 test that ran on the base no longer runs.']);
  await p.write({ 'a.test.js': fails('works') + fails('was red') }).check();
  expect(Object.keys(await p.why())).toEqual(['a.test.js > works']);
});

test('jest30: on the default branch it is an ordinary run, whose results serve a branch with the same command', async () => {
  const p = topic('jest30', { 'a.test.js': holds('works') + fails('was red') });
  p.git('checkout', '-q', 'main');
  expect(await p.check(['-a', 'build=1'])).toMatchObject({ code: 1, stderr: said('Nothing differs from main') });
  p.write({ 'notes.txt': '' });
  const ranBase = async (...args) => (await p.check(args)).stderr.includes('Running the tests on the base');
  expect(await ranBase('-a', 'build=2')).toBe(false);
  expect(await ranBase('-a', 'db=pg')).toBe(true);

  for (const name of readdirSync(p.path(KEPT)))
    writeFileSync(p.path(`${KEPT}/${name}`), '{"qmexpect":1,"annotations":{}}\n');
  for (let index = 0; index < 30; index++) p.write({ [`${KEPT}/${index}.jsonl`]: '' });
  expect(await ranBase()).toBe(true);
  expect(readdirSync(p.path(KEPT))).toHaveLength(21);
});

test("jest30: the base does not borrow the branch's build, and one that cannot run is red until a reviewer allows it", async () => {
  const p = topic('jest30', { 'a.test.js': `require('./dist/built.js'); ${holds('works')}`, 'dist/built.js': '' });
  p.write({ 'notes.txt': '' });
  const { code, stdout } = await p.check(['--allow-growth=false', '--strict=false']);
  expect({ code, stdout }).toEqual({ code: 1, stdout: said("use '--script'") });
  expect(stdout).toContain('npx qmexpect check --strict=false --allow-growth\n');
  expect(await p.check(['--allow-growth'])).toMatchObject({ code: 0, stdout: said('nothing was compared') });
});

test('jest30: --repeat finds a new test that fails every other run, and a flaky one that never passes', async () => {
  const p = topic('jest30', {
    'a.test.js': holds('is flaky') + holds('is old'),
    [EXPECTATIONS]: 'FAIL|PASS a.test.js > is flaky\n',
  });
  const count = (name) =>
    `require('node:fs').appendFileSync('${name}', '.'); const { length } = require('node:fs').readFileSync('${name}');`;
  p.write({
    'a.test.js': `${fails('is flaky')} test('is old', () => { ${count('old.log')} expect(1).toBe(1); });
      test('alternates', () => { ${count('new.log')} expect(length % 2).toBe(1); }); ${holds('stays steady')}`,
  });
  expect(await p.fates(['--repeat', '2'])).toEqual({
    code: 1,
    alternates: 'unsteady',
    'is flaky': 'neverPasses',
    'stays steady': 'added',
  });
  expect(p.read('old.log')).toBe('.');
  expect(p.read('new.log')).toBe('...');
  expect((await p.cli(['summarize'])).stdout).toContain('did not pass in 1 of 2 runs');
});

describe('jest30: scripts', { tags: ['more'] }, () => {
  const manifest = (test, more) => JSON.stringify({ scripts: { test }, ...more });
  const SCRIPT = ['--script', 'test'];

  test('a tag that the script leaves out hides no test, and a new test may have it', async () => {
    const p = topic('jest30', {
      'package.json': manifest(`jest -t '^(?!.*@slow)'`),
      'a.test.js': holds('adds tax') + holds('works'),
    });
    p.write({ 'a.test.js': fails('adds tax @slow') + holds('works') + holds('loads @slow') });
    expect(await p.fates(SCRIPT)).toEqual({ code: 1, 'adds tax @slow': 'stopped' });
  });

  test('a deleted test is seen where the script has two runners', async () => {
    const files = { 'unit/a.test.js': holds('works') + holds('adds tax'), 'api/b.test.js': holds('answers') };
    const p = topic('jest30', { 'package.json': manifest('jest unit/ && jest api/'), ...files });
    expect(await p.write({ 'unit/a.test.js': holds('works') }).fates(SCRIPT)).toEqual({
      code: 1,
      'adds tax': 'stopped',
    });
  });

  test("an entry may follow its test within one runner's files, or to another's", async () => {
    const p = topic('jest30', {
      'package.json': manifest('jest unit/ && jest api/'),
      'unit/a.test.js': holds('works') + fails('adds tax'),
      'api/b.test.js': holds('answers') + fails('times out'),
      [EXPECTATIONS]: 'FAIL unit/a.test.js > adds tax\nFAIL api/b.test.js > times out\n',
    });
    p.write({
      'unit/a.test.js': holds('works') + fails('still adds tax') + fails('times out'),
      'api/b.test.js': holds('answers'),
      [EXPECTATIONS]: 'FAIL unit/a.test.js > still adds tax\nFAIL unit/a.test.js > times out\n',
    });
    expect(await p.fates(SCRIPT)).toEqual({ code: 0, 'still adds tax': 'renamed', 'times out': 'renamed' });
  });

  test('the step after a lone runner does not run on a branch that has lost a test', async () => {
    const p = topic('jest30', {
      'package.json': manifest('jest && touch shipped'),
      'a.test.js': holds('works') + holds('adds tax'),
    });
    expect((await p.write({ 'a.test.js': holds('works') }).check(SCRIPT)).code).toBe(1);
    expect(p.exists('shipped')).toBe(false);
  });

  test('a file may move to another package, but no package may stop testing', async () => {
    const inPackage = (name) => ({
      [`packages/${name}/package.json`]: manifest('jest', { name }),
      [`packages/${name}/jest.config.json`]: '{ "transform": {}, "maxWorkers": 1 }',
      [`packages/${name}/x.test.js`]: holds(`${name} works`),
    });
    const moving = holds('adds tax') + fails('was red');
    const p = topic('jest30', {
      'package.json': manifest('npm test --workspaces', { workspaces: ['packages/*'] }),
      ...inPackage('a'),
      ...inPackage('b'),
      'packages/a/tax.test.js': moving,
    });
    p.write({
      'packages/a/tax.test.js': null,
      'packages/b/tax.test.js': moving,
      'packages/b/y.test.js': holds('comes new'),
    });
    expect(await p.fates([...SCRIPT, '--repeat=1'])).toEqual({
      code: 0,
      'adds tax': 'renamed',
      'was red': 'redAlready',
      'comes new': 'added',
    });
    p.write({ 'packages/a/package.json': manifest('echo jest is off for now', { name: 'a' }) });
    expect(await p.fates(SCRIPT)).toMatchObject({ code: 1, 'a works': 'stopped' });
  });
});

describe('playwright66', { tags: ['playwright66'] }, () => {
  test('a serial group may stop as it did on the base', async () => {
    const group = `test.describe.serial('steps', () => { ${holds('first')} ${fails('second')} ${holds('third')} });`;
    const p = topic('playwright66', { 'a.test.js': group, [EXPECTATIONS]: 'FAIL a.test.js > steps > second\n' });
    expect(await p.write({ 'b.test.js': holds('is new') }).fates(['--repeat=1'])).toEqual({
      code: 0,
      'is new': 'added',
    });
  });

  test('a test.only in another file is seen in the results of shards', async () => {
    const p = topic('playwright66', { 'a.test.js': holds('adds tax'), 'b.test.js': holds('works') });
    const runShards = async (folder) => {
      for (const index of [1, 2])
        await p.cli(['run', '-o', `dist/${folder}/${index}.jsonl`, '--', `--shard=${index}/2`]);
    };
    await runShards('base');
    p.write({ 'a.test.js': fails('adds tax'), 'b.test.js': holds('works').replace('test', 'test.only') });
    await runShards('now');
    expect(await p.fates(['dist/now', '--baseline', 'dist/base'])).toMatchObject({ code: 1, 'adds tax': 'stopped' });
  });
});

describe('jest30: the base', () => {
  /** main has moved on since the branch left it, and HEAD is the merge of the two that GitHub makes. */
  function merged() {
    const p = topic('jest30', { 'a.test.js': holds('works') });
    const head = p.commit('Topic', { 'topic.txt': '' });
    p.git('checkout', '-q', 'main');
    const tip = p.commit('Main', { 'main.txt': '' });
    p.git('checkout', '-q', '--detach');
    p.git('merge', '-q', '--no-edit', 'topic');
    p.write({
      'dist/run.jsonl': '{"qmexpect":1,"annotations":{}}\n',
      'dist/base.jsonl': '{"qmexpect":1,"annotations":{}}\n',
    });
    const event = (payload) => ({
      GITHUB_EVENT_PATH: p.write({ 'dist/event.json': JSON.stringify(payload) }).path('dist/event.json'),
    });
    const stored = ['dist/run.jsonl', '--baseline', 'dist/base.jsonl', '--json'];
    const baseUnder = async (env, ...args) =>
      JSON.parse((await p.check([...stored, ...args], env)).stdout).check.base.commit;
    return { p, head, tip, event, baseUnder };
  }

  test("comes from the flag, CI's event or the default branch", async () => {
    const { p, head, tip, event, baseUnder } = merged();
    const pull = { pull_request: { base: { ref: 'main', sha: p.base }, head: { sha: head } } };
    expect(await baseUnder({})).toBe(tip);
    expect(await baseUnder(event(pull))).toBe(tip);
    expect(await baseUnder(event(pull), '--base', 'topic')).toBe(head);
    expect(await baseUnder(event({ merge_group: { base_ref: 'refs/heads/main', base_sha: head } }))).toBe(head);
    expect(await baseUnder(event({ repository: { default_branch: 'topic' } }))).toBe(head);
    const request = { CI_MERGE_REQUEST_DIFF_BASE_SHA: p.base, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: '' };
    expect(await baseUnder(request)).toBe(p.base);
    expect(await baseUnder({ ...request, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: tip })).toBe(tip);

    expect(await p.check([], event({ repository: { default_branch: 'unfetched' } }))).toMatchObject({ code: 2 });

    p.git('checkout', '-q', 'topic');
    expect(await baseUnder(event(pull))).toBe(p.base);
    p.git('checkout', '-q', p.base);
    expect(await p.check([], event(pull))).toMatchObject({ code: 2, stderr: said('none of its changes') });
  });

  test.each([
    [['--base', ''], 'is empty'],
    [['--base='], 'is empty'],
    [['--base', 'nowhere'], "no commit 'nowhere'"],
    [['a.test.js'], "'--baseline FILE'"],
    [['--', '--shard=1/2'], 'needs all of the tests'],
  ])('%j is refused', async (args, words) => {
    expect(await topic('jest30', {}).check(args)).toMatchObject({ code: 2, stderr: said(words) });
  });
});

test("jest30: a submodule's list may not grow", async () => {
  const list = 'FAIL a.test.js > old\n';
  const suite = repository('jest30', {
    'a.test.js': holds('works') + fails('old'),
    [EXPECTATIONS]: list,
    'package.json': '{ "name": "suite" }',
  });
  suite.commit('Start');
  const p = topic('jest30', {});
  p.git('checkout', '-q', 'main');
  p.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', suite.dir, 'suite');
  p.commit('Add the suite');
  p.git('checkout', '-qB', 'topic');
  expect(await p.write({ 'notes.txt': '' }).fates()).toEqual({ code: 0 });

  suite.commit('Loosen', { [EXPECTATIONS]: `${list}FAIL|PASS a.test.js > works\n` });
  p.git('-C', 'suite', 'pull', '-q');
  p.commit('Bump the suite');
  expect(await p.check()).toMatchObject({ code: 1, stdout: said(`suite/${EXPECTATIONS}:2`) });
});

describe('jest30: a check that could not look is not green', () => {
  test('lint --against is refused without a revision, and without the list', async () => {
    const p = topic('jest30', { 'a.test.js': fails('old'), 'known.txt': '' });
    const lint = (...args) => p.cli(['lint', ...args]);
    for (const args of [['--against', ''], ['--against=']])
      expect(await lint(...args)).toMatchObject({ code: 2, stderr: said('is empty') });
    expect(await lint('--against', 'main')).toMatchObject({ code: 2, stderr: said("'-O FILE'") });
    await p.write({ [EXPECTATIONS]: '' }).cli(['run', '-O', 'known.txt']);
    expect(await lint('--against', 'main')).toMatchObject({ code: 2, stderr: said('-O known.txt') });
  });

  test('--strict sees the test files where none was collected', async () => {
    const p = topic('jest30', { 'a.test.js': fails('old') }, { passWithNoTests: true, testMatch: ['**/none.js'] });
    expect(await p.cli(['run', '--strict'])).toMatchObject({ code: 1, stdout: said('a.test.js > <not run>') });
  });

  test('where git refuses the folder, its own words are shown', async () => {
    const p = topic('jest30', { 'a.test.js': holds('works') });
    const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1', GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
    for (const args of [
      ['run', '--strict'],
      ['summarize', '--strict=false', '--against', 'main'],
    ])
      expect(await p.cli(args, { env })).toMatchObject({ code: 1, stdout: said('safe.directory') });
    expect(await p.check([], env)).toMatchObject({ code: 2, stderr: said('safe.directory') });
  });
});
