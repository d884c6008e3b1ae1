/** The loop of working a list down: pick a cause, run just that, fix it, and take the progress in. */
import { execSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { NOTE, plain } from '../launch/sample.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, passes, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const LIB = `exports.date = () => { throw new Error('No dates yet'); };\nexports.money = () => { throw new Error('No money yet'); };`;
const calling = (name, what, count) =>
  `${NOTE} note('${name}');\n${Array.from({ length: count }, (_, at) => `test('${what} ${at}', () => require('./lib.cjs').${what}());`).join('\n')}\n${passes('works')}`;

async function listedProject(runner) {
  const p = plain(runner, {
    'lib.cjs': LIB,
    'a.test.js': calling('a', 'date', 3),
    'b.test.js': calling('b', 'money', 2),
    'c.test.js': `${NOTE} note('c'); ${passes('works')}`,
    CODEOWNERS: 'b.test.js @cart\nc.test.js @cart\n',
  });
  await p.cli(['run']);
  await p.cli(['accept', '--reason', 'old']);
  p.ran();
  return {
    ...p,
    loaded: () => [...new Set(p.ran())].sort().join(''),
    printed: async (...args) => (await p.cli(args)).stdout,
  };
}

testOn(BOTH_RUNNERS)(
  '%s: a group runs alone, and keeps its number while the backlog shrinks',
  { tags: ['either'] },
  async (runner) => {
    const p = await listedProject(runner);
    expect(await p.printed('summarize', '--known')).toMatch(
      /1\. 3 x XFAIL {2}No dates yet[^]*thrown at lib\.cjs:1:[^]*2\. 2 x XFAIL/,
    );
    p.write({ 'lib.cjs': LIB.replace("throw new Error('No dates yet');", '') });
    expect((await p.cli(['run', '--known', '--group', '1'])).code).toBe(0);
    expect(p.loaded()).toBe('a');
    expect(Object.values(p.outcomes())).toEqual(['PASS', 'PASS', 'PASS']);

    await p.cli(['run', '--', '--bogus']);
    await p.cli(['run', '--no-such-flag']);
    const backlog = await p.printed('summarize', '--known');
    expect(backlog).toMatch(/2\. 2 x XFAIL[^]*3 more have passed[^]*The last run did not have 2 of them[^]*RED: /);
    expect(backlog).not.toContain('No dates yet');
    expect(await p.printed('prune', '--known')).toContain('3 removed');

    expect((await p.cli(['run', '--known', '--group', '1'])).stderr).toContain('these are left: 2.');
    expect(await p.printed('run', '--known', '--group', '2')).toContain('2 known failures');
    expect(p.loaded()).toBe('b');
    await p.cli(['run']);
    expect(await p.printed('summarize', '--known')).toMatch(/1\. 2 x XFAIL {2}No money yet/);
  },
);

test.each([
  ['partial', ['--known', '--group', '1']],
  ['whole', []],
])('jest30: a fix that a %s run saw on another branch is not pruned on this one', async (_, choice) => {
  const p = await listedProject('jest30');
  const git = (args) =>
    execSync(`git -c user.name=t -c user.email=t@example.com ${args}`, { cwd: p.dir, stdio: 'pipe' });
  git('init');
  git('commit --allow-empty -m start');
  p.write({ 'lib.cjs': LIB.replace("throw new Error('No dates yet');", '') });
  await p.cli(['run', ...choice]);
  // Git keeps the time of a switch in whole seconds.
  await setTimeout(1000);
  git('checkout -b money');
  p.write({ 'lib.cjs': LIB.replace("throw new Error('No money yet');", '') });
  await p.cli(['run', 'b.test.js']);
  expect(await p.printed('prune', '--known')).toContain('2 removed');
  expect(p.read().match(/> date/g)).toHaveLength(3);
});

test('jest30: --known and --owner choose the same tests in each command', async () => {
  const p = await listedProject('jest30');
  const money = ['b.test.js > money 0', 'b.test.js > money 1'];
  await p.cli(['run', '--known']);
  expect(p.loaded()).toBe('ab');
  expect(Object.keys(p.outcomes())).toHaveLength(5);
  expect((await p.printed('ls', '--last', '--known', '--owner', 'cart')).trim().split('\n')).toEqual(money);
  const { knownFailures, groups } = JSON.parse(await p.printed('summarize', '--json', '--known', '--owner', '@CART'));
  expect(knownFailures).toMatchObject(money.map((id) => ({ id, owners: ['@cart'] })));
  expect(groups).toMatchObject([{ number: 2, ids: money }]);

  await p.cli(['accept', '--only', 'a.test.js > date 0', '--assign', '@cart']);
  await p.cli(['accept', 'b.test.js > money 0', '--assign', 'dates']);
  expect(p.read().match(/\w+ \d {2}# @.*/g)).toEqual(['date 0  # @cart old', 'money 0  # @dates old']);
  expect(await p.printed('summarize', '--by', 'owner')).toMatch(/2 {2}@cart\n +2 {2}no owner\n +1 {2}@dates\n/);
  await p.cli(['run', '--owner', 'cart']);
  expect(Object.keys(p.outcomes()).sort()).toEqual([
    'a.test.js > date 0',
    money[1],
    'b.test.js > works',
    'c.test.js > works',
  ]);
  expect(await p.cli(['run', '--owner', 'nobody'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('No test is chosen'),
  });
});

testOn(BOTH_RUNNERS)('%s: --unskip excuses what still fails, and prune lets the rest run', async (runner) => {
  const p = plain(runner, {
    'a.test.js': passes('one') + passes('two') + fails('three'),
    'b.test.js': passes('one') + fails('two') + passes('other'),
    [EXPECTATIONS]: 'SKIP b.test.js > one\nSKIP b.test.js > two\n\n# Ask first.\nSKIP a.test.js > *  # slow\n\n',
  });
  await p.cli(['run']);
  expect((await p.cli(['summarize', '--known'])).stdout).toContain('5 x SKIP');
  expect(await p.cli(['run', '--known', '--unskip'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('XPASS  b.test.js > one'),
  });
  await p.cli([runner === 'jest30' ? 'prune' : 'accept']);
  expect(p.read().replace(/ +/g, ' ')).toBe('SKIP b.test.js > two\n\n# Ask first.\nSKIP a.test.js > three # slow\n\n');
});

describe('from stored results', () => {
  const failing = (cause, more) => ({ outcome: 'FAIL', 'qmtest.cause': cause, ...more });
  const stored = (tests, list = 'FAIL *\n', files = {}) =>
    project('jest30', { '.qmexpect/results.jsonl': resultsFile(tests), [EXPECTATIONS]: list, ...files });
  const many = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => make(at)));

  test('a group of 50 prints its error once and then its ids, in under 4 KB', async () => {
    const title = 'the suite of validators for request bodies > when the field is optional > leaves the value as it is';
    const trace = {
      'qmtest.traceback': 'at check (src/a.js:3:9)\nat test/a.js:1:1',
      'qmexpect.location': 'test/a.js:1:1',
      'qmtest.exception': 'x'.repeat(500),
    };
    const p = stored(
      many(50, (at) => [
        `test/a.js > ${title} ${at}`,
        failing(`No schema at http://localhost/${'abc'[at % 3]}.json.`, trace),
      ]),
    );
    const { stdout } = await p.cli(['summarize', '--known', '--group', '1']);
    expect(stdout.length).toBeLessThan(4096);
    expect(stdout.match(/No schema at/g)).toHaveLength(1);
    expect(stdout).toMatch(
      /50 x XFAIL[^]*thrown at src\/a\.js:3:9\n +at test\/a\.js:1:1[^]*as it is 49\n[^]*run --known --group 1/,
    );
  });

  test('a cause that says nothing is split by file, and is not called one cause', async () => {
    const p = stored(
      many(12, (at) => [`${'ab'[at % 2]}.js > suite > t${at}`, failing('Expected true to be false.')]),
      '',
    );
    expect((await p.cli(['summarize'])).stdout.match(/\d+ x FAIL/g)).toEqual(['6 x FAIL', '6 x FAIL']);
    expect((await p.cli(['accept', '--group', '2'])).stdout).not.toContain('one cause');
    expect(p.read().match(/^FAIL +b\.js/gm)).toHaveLength(6);
    expect(p.read()).not.toContain('a.js');
  });

  test.each([
    ['file', /2 {2}x\/a\.js\n +1 {2}x\/b\.js/],
    ['folder', /3 {2}x\n/],
    ['reason', /2 {2}dates\n +1 {2}no reason/i],
  ])('--by %s', async (way, counts) => {
    const p = stored(
      { 'x/a.js > 1': 'FAIL', 'x/a.js > 2': 'FAIL', 'x/b.js > 1': 'FAIL' },
      'FAIL x/a.js > *  # dates\nFAIL x/b.js > 1\n',
    );
    expect((await p.cli(['summarize', '--known', '--by', way])).stdout).toMatch(counts);
  });

  test('a test that is marked to fail is counted apart, and is in the backlog', async () => {
    const p = stored({ 'a.js > 1': 'PASS', 'a.js > 2': { outcome: 'PASS', 'qmexpect.inverted': 'true' } }, '');
    expect((await p.cli(['summarize'])).stdout).toContain('1 passed, 1 marked to fail.');
    expect((await p.cli(['summarize', '--known'])).stdout).toMatch(/1 x MARKED.*\n +a\.js > 2/);
  });

  test('a report names the owner of what is unexpected or expiring', async () => {
    const today = new Date().toISOString().slice(0, 10);
    const p = stored({ 'a.js > 1': 'FAIL', 'b.js > 1': 'FAIL' }, `FAIL(until=${today}) b.js > 1\n`, {
      CODEOWNERS: 'a.js @one\nb.js @two\n',
    });
    const { stdout } = await p.cli(['summarize', '--result-stream', 'markdown(file="r.md")']);
    expect(stdout).toMatch(/Owner: @one[^]*Expires after.*# @two/);
    expect(p.read('r.md')).toMatch(/Owner: .*one/);
  });

  test('lint warns of an owner or an issue that is written as a condition', async () => {
    const p = stored({}, 'FAIL(owner=cart) a.js > 1\nFAIL(issue=42) a.js > 2\n', { 'a.js': '' });
    expect((await p.cli(['lint'])).stdout.match(/Warning: .* goes in the reason/g)).toHaveLength(2);
  });
});
