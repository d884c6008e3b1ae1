/** The fate of each test, from stored results and two lists. */
import { describe, expect, test } from 'vitest';
import { EXPECTATIONS } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';

const ID = 'a.test.js > adds tax';
const OTHER = { 'a.test.js > works': 'PASS' };
const said = (text) => expect.stringContaining(text);
const counted = (outcome, count) => ({ outcome, 'qmexpect.assertions': String(count) });
const failing = (signature, cause) => ({ outcome: 'FAIL', 'qmexpect.signature': signature, 'qmtest.cause': cause });
const SKIPPED = { outcome: 'UNTESTED', 'qmexpect.unrun': 'skip' };
const BLOCKED = { outcome: 'UNTESTED', 'qmexpect.unrun': 'blocked' };
const MARKED = { outcome: 'PASS', 'qmexpect.inverted': 'true' };

/** A branch whose list was `before` on main. Each of `files` is a results file. */
function branch(files, before = '', after = before) {
  const p = repository('jest30', { '.gitignore': '*.jsonl\n', 'a.test.js': '', [EXPECTATIONS]: before });
  p.commit('Start');
  p.git('checkout', '-qb', 'topic');
  p.commit('Change', { [EXPECTATIONS]: after });
  p.write(files);
  const check = (...more) => p.cli(['check', 'now', '--baseline', 'base', ...more]);
  return Object.assign(p, { check });
}

const between = (base, now, ...lists) =>
  branch(
    { 'base/1.jsonl': resultsFile({ ...OTHER, ...base }), 'now/1.jsonl': resultsFile({ ...OTHER, ...now }) },
    ...lists,
  );

const KNOWN = `FAIL ${ID}\n`;
const FLAKY = `FAIL|PASS ${ID}\n`;
const repeated = (outcome, repeats) => ({ outcome, 'qmexpect.repeats': repeats });

test.each([
  ['a pass passes', 'PASS', 'PASS', '', '', undefined, 0],
  ['a pass fails', 'PASS', 'FAIL', '', '', 'broke', 1],
  ['a pass fails, under an entry that the base had too', 'PASS', 'FAIL', KNOWN, KNOWN, 'broke', 1],
  ['a pass is skipped', 'PASS', SKIPPED, '', '', 'stopped', 1],
  ['a pass is marked to fail', 'PASS', MARKED, '', '', 'stopped', 1],
  ['a pass is gone', 'PASS', undefined, '', '', 'stopped', 1],
  ['a pass loses its assertions', counted('PASS', 2), counted('PASS', 0), '', '', 'emptied', 1],
  ['a known failure loses its assertions', counted('FAIL', 1), counted('PASS', 0), KNOWN, '', 'emptied', 1],
  ['a pass has fewer assertions', counted('PASS', 2), counted('PASS', 1), '', '', 'fewerAssertions', 0],
  ['the base did not count assertions', 'PASS', counted('PASS', 0), '', '', undefined, 0],
  ['the branch does not count them', counted('PASS', 1), 'PASS', '', '', undefined, 0],
  ['a pass needs a retry', 'PASS', { outcome: 'PASS', 'qmexpect.flaky': '1' }, '', '', 'retried', 0],
  ['a known failure fails', 'FAIL t000001', 'FAIL t000001', KNOWN, KNOWN, undefined, 0],
  ['a known failure passes', 'FAIL', 'PASS', KNOWN, '', 'fixed', 0],
  ['a known failure is deleted', 'FAIL', undefined, KNOWN, '', 'deleted', 0],
  ['a known failure is skipped', 'FAIL', SKIPPED, KNOWN, KNOWN, 'stopped', 1],
  ['a known failure is marked to fail and pruned', 'FAIL', MARKED, KNOWN, '', 'stopped', 1],
  ['a known failure fails in another way', 'FAIL t000001', 'FAIL t000002', KNOWN, KNOWN, 'changed', 0],
  ['a known failure has an outcome that its entry lacks', 'FAIL', 'ERROR', KNOWN, KNOWN, 'unlisted', 1],
  ['a known failure loses its entry', 'FAIL t000001', 'FAIL t000001', KNOWN, '', 'unlisted', 1],
  ['a flaky test fails', 'PASS', 'FAIL', FLAKY, FLAKY, undefined, 0],
  ['a flaky test passes on a repeat', 'PASS', repeated('FAIL', 'FAIL PASS'), FLAKY, FLAKY, undefined, 0],
  ['a flaky test never passes', 'PASS', repeated('FAIL', 'FAIL FAIL'), FLAKY, FLAKY, 'neverPasses', 1],
  ['a flaky test never passes, as on the base', 'FAIL', repeated('FAIL', 'FAIL'), FLAKY, FLAKY, undefined, 0],
  ['an unlisted failure fails alike', 'FAIL t000001', 'FAIL t000001', '', '', 'redAlready', 0],
  ['an unlisted failure fails in another way', 'FAIL t000001', 'FAIL t000002', '', '', 'unlisted', 1],
  ['an unlisted failure is listed', 'FAIL', 'FAIL', '', KNOWN, undefined, 1],
  [
    'a crash is as on the base',
    'ERROR',
    { outcome: 'ERROR', 'qmexpect.inexcusable': 'A crash.' },
    '',
    '',
    'unlisted',
    1,
  ],
  ['a skip stays', SKIPPED, SKIPPED, '', '', undefined, 0],
  ['a serial group stops as before', BLOCKED, BLOCKED, '', '', undefined, 0],
  ['a new test passes', undefined, 'PASS', '', '', 'added', 0],
  ['a new test fails under a pattern', undefined, 'FAIL', 'FAIL a.test.js > a*\n', undefined, 'newFailure', 1],
  ['a new test is skipped', undefined, SKIPPED, '', '', 'newNotRun', 1],
  ['a new test fails on a repeat', undefined, repeated('PASS', 'PASS FAIL'), '', '', 'unsteady', 1],
])('%s', async (_, was, is, before, after, fate, code) => {
  const done = await between(was && { [ID]: was }, is && { [ID]: is }, before, after).check('--json');
  const { green, check } = JSON.parse(done.stdout);
  expect(check.tests.map((each) => [each.id, each.fate])).toEqual(fate ? [[ID, fate]] : []);
  expect({ code: done.code, green }).toEqual({ code, green: code === 0 });
});

test.each([
  ['a reworded title', { [ID]: 'PASS' }, { [`${ID} to a price`]: 'PASS' }, ['renamed']],
  ['a moved failure without an entry', { [ID]: 'FAIL t000001' }, { [`p/${ID}`]: 'FAIL t000001' }, ['redAlready']],
  ['a todo of a like title', { [ID]: 'PASS' }, { [`${ID} (fix later)`]: SKIPPED }, ['stopped']],
  ['another test in its place', { [ID]: 'PASS' }, { 'a.test.js > sorts lines': 'PASS' }, ['stopped', 'added']],
  [
    'renumbered rows, of which one is skipped',
    { 'a.test.js > row 1': 'PASS', 'a.test.js > row 2': SKIPPED },
    { 'a.test.js > row 3': SKIPPED, 'a.test.js > row 4': 'PASS' },
    ['renamed', 'renamed'],
  ],
  [
    'a test that one project has lost',
    { [`[a] ${ID}`]: 'PASS', [`[b] ${ID}`]: 'PASS' },
    { [`[a] ${ID}`]: 'PASS' },
    ['stopped'],
  ],

  [
    'another failure in the place of one that failed alike',
    { [ID]: 'FAIL t000001' },
    { 'a.test.js > sorts lines': 'FAIL t000001' },
    ['newFailure', 'deleted'],
  ],
  ['a hook that starts to fail', {}, { 'a.test.js > <afterAll>': 'ERROR' }, ['broke']],
  ['a hook that is mended', { 'a.test.js > <afterAll>': 'ERROR' }, {}, ['fixed']],
  ['a new file that does not load', {}, { 'b.test.js > <load>': 'ERROR' }, ['newFailure']],
])('pairing: %s', async (_, base, now, fates) => {
  const { check } = JSON.parse((await between(base, now).check('--json')).stdout);
  expect(check.tests.map(({ fate }) => fate)).toEqual(fates);
});

test('after an upstream update, the test that broke comes first, and accept --new lists only the others', async () => {
  const added = Array.from({ length: 95 }, (_, index) => [`a.test.js > aa new ${index}`, 'FAIL t000001']);
  const p = between({ [ID]: 'PASS' }, { ...Object.fromEntries(added), [ID]: 'FAIL t000001' });
  const { code, stdout } = await p.check();
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^\n--- BROKEN BY THIS CHANGE \(1\) -+\n\n {2}FAIL +a.test.js > adds tax\n[^]*NEW AND FAILING \(95\)/,
  );
  expect(stdout.split('\n').length).toBeLessThan(45);

  const [, offered] = /^ {2}npx qmexpect (accept .*--new)$/m.exec(stdout);
  await p.cli(offered.split(' '));
  expect(p.read().match(/^FAIL/gm)).toHaveLength(95);
  expect(p.read()).not.toContain('adds tax');
});

test('accept --new is refused without a base, and changes nothing where no test is new', async () => {
  const p = between({ [ID]: 'PASS' }, { [ID]: 'FAIL' });
  expect(await p.cli(['accept', 'now', '--new'])).toMatchObject({ code: 2, stderr: said("'--baseline'") });
  await p.cli(['accept', 'now', '--new', '--baseline', 'base']);
  expect(p.read()).toBe('');
});

test('a known failure that fails in another way is named with both causes, although its entry was updated', async () => {
  const [was, is] = [failing('t000001', 'jest is not defined'), failing('t000002', 'Expected 6 to be 4.')];
  const p = between({ [ID]: was }, { [ID]: is }, `FAIL(sig=t000001) ${ID}\n`, `FAIL(sig=t000002) ${ID}\n`);
  const { code, stdout } = await p.check('--result-stream', 'markdown');
  expect(code).toBe(0);
  for (const report of [stdout, p.read('qmexpect.md')])
    expect(report).toMatch(/in another way[^]*Before: jest is not defined[^]*Now: +Expected 6 to be 4/i);
});

test('an entry that has expired on the base is named', async () => {
  const p = between({ [ID]: 'FAIL' }, { [ID]: 'FAIL' }, `FAIL(until=2020-01-01) ${ID}\n`);
  expect(await p.check()).toMatchObject({ code: 0, stdout: said('Its entry expired after 2020-01-01') });
});

test('with --allow-growth the verdict is that of run --strict, and the fates are still shown', async () => {
  const listed = await between({ [ID]: 'PASS' }, { [ID]: 'FAIL' }, '', KNOWN).check('--allow-growth');
  expect(listed).toMatchObject({ code: 0, stdout: expect.stringMatching(/BROKEN BY THIS[^]*NEWLY EXCUSED[^]*GREEN/) });
  for (const unlisted of ['FAIL', SKIPPED])
    expect((await between({ [ID]: unlisted }, { [ID]: unlisted }).check('--allow-growth')).code).toBe(1);
});

test("a test's title stays text in the Markdown report", async () => {
  const p = between({ 'a.test.js > <b>@all</b> `x`': 'PASS' }, {});
  await p.check('--result-stream', 'markdown');
  expect(p.read('qmexpect.md')).toContain('`` a.test.js > <b>@all</b> `x` ``');
});

describe('shards and legs', () => {
  const shard = (index, tests) => resultsFile(tests, { header: { shard: { index, count: 2 } } });
  const BASE = { 'base/1.jsonl': shard(1, OTHER), 'base/2.jsonl': shard(2, { 'b.test.js > other': 'PASS' }) };

  test('a test may move to another shard, but no shard may be missing on either side', async () => {
    const now = { 'now/1.jsonl': shard(1, { 'b.test.js > other': 'PASS' }), 'now/2.jsonl': shard(2, OTHER) };
    expect((await branch({ ...BASE, ...now }).check()).code).toBe(0);
    for (const lost of ['base/2.jsonl', 'now/2.jsonl'])
      expect(
        await branch({ ...BASE, ...now })
          .write({ [lost]: null })
          .check(),
      ).toMatchObject({ code: 1, stdout: said('2/2') });
  });

  test('each leg is compared with its own', async () => {
    const leg = (os, tests) => resultsFile({ ...OTHER, ...tests }, { facts: { os } });
    const p = branch({
      'base/1.jsonl': leg('linux', { [ID]: 'PASS' }),
      'base/2.jsonl': leg('win32', { [ID]: 'PASS' }),
      'now/1.jsonl': leg('linux', { [ID]: 'PASS' }),
    });
    expect((await p.check()).code).toBe(0);
    expect(await p.write({ 'now/2.jsonl': leg('win32', {}) }).check()).toMatchObject({ code: 1, stdout: said('GONE') });
    expect(await p.write({ 'now/2.jsonl': leg('darwin', {}) }).check()).toMatchObject({
      code: 1,
      stdout: said('no run with os=darwin'),
    });
  });

  test.each([
    ['was cut short', resultsFile(OTHER, { end: false }), 'stopped early'],
    ['ran nothing', resultsFile({ 'a.test.js > <load>': 'ERROR' }), 'No test ran there'],
    ['left tests out', resultsFile(OTHER, { end: { someFiles: true } }), 'left tests out'],
    [
      'is of another commit',
      resultsFile(OTHER, { facts: { 'qmexpect.commit': 'a'.repeat(40) } }),
      'is from commit aaaa',
    ],
  ])('a base that %s is red, with the way through', async (_, base, words) => {
    const p = branch({ 'base/1.jsonl': base, 'now/1.jsonl': resultsFile(OTHER) });
    const { code, stdout } = await p.check();
    expect({ code, stdout }).toEqual({ code: 1, stdout: said(words) });
    expect(stdout).toContain('check now --baseline base --allow-growth');
  });

  test('results cannot be their own base', async () => {
    const p = between({}, {});
    expect(await p.cli(['check', 'now', '--baseline', '.'])).toMatchObject({ code: 2, stderr: said('both') });
  });
});
