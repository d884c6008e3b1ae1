import { chownSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { summarizeDiff } from '../../src/result/failure.js';
import { plain } from '../launch/sample.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, once, passes, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';
import { folderWith } from './stored.js';

const LAST = '.qmexpect/results.jsonl';
const failure = (cause, outcome = 'FAIL', more = {}) => ({
  outcome,
  'qmtest.cause': cause,
  'qmexpect.signature': 't000001',
  ...more,
});
const stored = (list, tests, options) =>
  project('jest30', { [EXPECTATIONS]: list, [LAST]: resultsFile(tests, options) });
/** Runs the nth command that a report prints. */
const follow = (p, { stdout }, index = 0) =>
  p.cli(stdout.match(/(?<=^ +npx qmexpect )(?:accept|prune).*/gm)[index].split(' '));

describe('a slip among progress', () => {
  const listed = Array.from(
    { length: 60 },
    (_, index) => `a.js > listed ${String.fromCharCode(97 + (index % 26))}${index}`,
  );
  const slipped = () =>
    stored(listed.map((id) => `ERROR(sig=t000009) ${id}  # old API\n`).join(''), {
      ...Object.fromEntries(listed.map((id, index) => [id, failure(`Expected kind ${index % 20}.`)])),
      'z.js > slip': failure('Expected the slip.'),
    });
  const reports = once(async () => {
    const p = slipped();
    const streams = ['markdown', 'github(summary=false)'].flatMap((each) => ['--result-stream', each]);
    return { ...(await p.cli(['summarize', ...streams])), markdown: p.read('qmexpect.md') };
  });

  test('comes first in every report, and is counted apart', async () => {
    const { code, stdout, stderr, markdown } = await reports();
    for (const text of [stdout, stderr, markdown]) expect(/\w\.js > \w+/.exec(text)[0]).toBe('z.js > slip');
    expect([code, stdout.match(/^RED.*/gm)]).toEqual([
      1,
      ['RED: 1 unexpected failure.', 'RED: 60 listed tests now fail another way.'],
    ]);
  });

  test('is left out by the first command that the report prints, and named by the second', async () => {
    const p = slipped();
    const known = await follow(p, await reports());
    expect([known.code, p.read().match(/^FAIL.*# old API$/gm).length, p.read().includes('slip')]).toEqual([
      1,
      60,
      false,
    ]);
    expect(known.stdout).toMatch(/Still red, and not listed, 1 test:\n {2}z.js > slip/);
    const all = await follow(slipped(), await reports(), 1);
    expect([all.code, all.stdout]).toEqual([
      0,
      expect.stringMatching(/^Newly listed, 1 test:\n {2}z.js > slip\n {4}Expected the slip/),
    ]);
  });
});

test.each([
  ['FAIL a.js > x\nFAIL(sig=t000002) a.js > y\n', []],
  ['FAIL a.js > *\n', ['--fail-on=fixed']],
])('the step for a fix under %j cannot add an entry, and settles it', async (list, flags) => {
  const p = stored(list, { 'a.js > x': 'PASS', 'a.js > y': 'FAIL t000001' });
  const report = await p.cli(['summarize', ...flags]);
  expect(report.stdout).toMatch(/npx qmexpect accept.* --known\n$/);
  await follow(p, report);
  expect((await p.cli(['summarize', '--fail-on', 'all'])).code).toBe(0);
});

test('a slip with the signature of a deleted test is not taken for that test, though a rename is', async () => {
  const list = 'FAIL(sig=t000001) a.js > rounds half cents  # why\n';
  const known = async (title) =>
    (await folderWith(list).accept([[{ [`a.js > ${title}`]: 'FAIL t000001' }]], { known: true })).lines;
  expect(await known('adds the tax')).toEqual([list.trim().replace('  ', ' ')]);
  expect(await known('rounds half a cent')).toEqual(['FAIL(sig=t000001) a.js > rounds half a cent # why']);
});

describe('words', () => {
  test.each(['a.js > x', 'a.js > *'])('the expired entry of %s stays, and is red, until a day is given', async (id) => {
    const list = `FAIL(until=2001-01-01) ${id}  # soon\n`;
    const p = stored(list, { 'a.js > x': 'FAIL' });
    const refused = await p.cli(['accept']);
    expect([refused.code, p.read()]).toEqual([1, list]);
    expect([(await follow(p, refused)).code, p.read()]).toEqual([
      0,
      expect.stringMatching(/^FAIL\(until=20[2-9].*# soon\n$/),
    ]);
    const { stdout } = await p.write({ [EXPECTATIONS]: list }).cli(['accept', '--until', 'never']);
    expect([p.read().replace(/ +/g, ' '), stdout]).toEqual([
      `FAIL ${id} # soon\n`,
      expect.stringContaining('No longer expires after 2001-01-01'),
    ]);
  });

  test('a reason is for what is new, then for what has none, and replaces one only under --only', async () => {
    const folder = folderWith('ERROR a.js > old  # kept\nFAIL a.js > bare\n');
    const runs = [[{ 'a.js > old': 'FAIL', 'a.js > bare': 'FAIL', 'a.js > new': 'FAIL' }]];
    const reasons = async (options) => (await folder.accept(runs, options)).lines.map((line) => line.slice(12)).sort();
    expect(await reasons({ reason: 'one' })).toEqual(['bare', 'new # one', 'old # kept']);
    expect(await reasons({ reason: 'two' })).toEqual(['bare # two', 'new # one', 'old # kept']);
    expect(await reasons({ reason: 'three', only: ['a.js > old'] })).toEqual([
      'bare # two',
      'new # one',
      'old # three',
    ]);
  });

  test('a reason follows its signature when a row is put in', async () => {
    const list = 'FAIL(sig=t00000a) a.js > row 0  # first\nFAIL(sig=t00000b) a.js > row 1  # second\n';
    const runs = [[{ 'a.js > row 0': 'PASS', 'a.js > row 1': 'FAIL t00000a', 'a.js > row 2': 'FAIL t00000b' }]];
    const folder = folderWith(list);
    await folder.accept(runs, { known: true });
    expect(folder.read()).toBe(list);
    expect((await folder.accept(runs)).lines).toEqual([
      'FAIL(sig=t00000a) a.js > row 1 # first',
      'FAIL(sig=t00000b) a.js > row 2 # second',
    ]);
  });
});

describe('what a run does not prove', () => {
  test.each(['accept', 'prune'])('%s keeps the entry of a test that is newer than the run', async (command) => {
    const list = 'FAIL a.js > added\n';
    const p = stored(
      list,
      { 'a.js > x': 'PASS' },
      { facts: { 'qmtest.run.start_time': '2020-01-01T00:00:00Z' } },
    ).write({ 'a.js': '' });
    expect([(await p.cli([command])).stdout, p.read()]).toEqual([
      expect.stringContaining('older than the test file'),
      list,
    ]);
    utimesSync(p.path('a.js'), 0, 0);
    expect([(await p.cli([command])).stdout, p.read()]).toEqual([
      expect.stringContaining('0 were fixed and 1 is for tests that were deleted'),
      '',
    ]);
  });

  test('a run of another branch removes nothing, and a fresh checkout of its own commit does', async () => {
    const list = 'FAIL a.js > fixed\nFAIL a.js > gone\n';
    const p = repository('jest30', { 'a.js': '', [EXPECTATIONS]: list, '.gitignore': '.qmexpect' });
    const main = p.commit('main');
    p.git('checkout', '-qb', 'branch');
    const branch = p.commit('branch');
    const facts = { 'qmexpect.commit': branch, 'qmtest.run.start_time': '2020-01-01T00:00:00Z' };
    p.write({ [LAST]: resultsFile({ 'a.js > fixed': 'PASS' }, { facts }) }).git('checkout', '-q', 'main');
    expect([(await p.cli(['prune'])).stdout, p.read()]).toEqual([
      expect.stringMatching(`${branch.slice(0, 8)}.*${main.slice(0, 8)}`),
      list,
    ]);
    p.git('checkout', '-q', 'branch');
    expect([(await p.cli(['prune'])).code, p.read()]).toEqual([0, '']);
  });

  test('a sparse checkout keeps the entries of what it leaves out', async () => {
    const list = 'FAIL far/b.js > x\n';
    const p = repository('jest30', { 'far/b.js': '', 'near/a.js': '', [EXPECTATIONS]: list });
    p.commit('all');
    p.git('sparse-checkout', 'set', 'near');
    await p.write({ [LAST]: resultsFile({ 'near/a.js > x': 'PASS' }) }).cli(['accept']);
    expect([p.exists('far'), p.read()]).toEqual([false, list]);
  });
});

describe('files', () => {
  test.each(['FAIL a.js > x\n', '# qmexpect 1\n', 'FAIL a.js > x\nFIAL a.js > y\n'])(
    '-o does not write over the list %j',
    async (list) => {
      const p = stored('', { 'a.js > x': 'PASS' }).write({ 'known.txt': list });
      expect([await p.cli(['summarize', '-o', 'known.txt']), p.read('known.txt')]).toMatchObject([
        { code: 2, stderr: expect.stringContaining("'-O'") },
        list,
      ]);
    },
  );

  test('a list that is linked into two folders keeps what either needs', async () => {
    const folder = folderWith(undefined, {
      'one/test-expectations.txt': 'FAIL a.js > both\nFAIL a.js > half\n',
      'one/a.js': '',
      'two/a.js': '',
    });
    symlinkSync(`${folder.root}/one/test-expectations.txt`, `${folder.root}/two/test-expectations.txt`);
    const tests = (name, half) => ({
      [`${name}/a.js > both`]: 'PASS',
      [`${name}/a.js > half`]: half,
      [`${name}/a.js > new`]: 'FAIL',
    });
    await folder.accept([[{ ...tests('one', 'PASS'), ...tests('two', 'FAIL') }]]);
    expect(folder.lines('two/test-expectations.txt')).toEqual(['FAIL a.js > half', 'FAIL a.js > new']);
  });

  test.runIf(process.getuid?.() === 0)('a list that root writes keeps its owner', async () => {
    const folder = folderWith('');
    chownSync(`${folder.root}/${EXPECTATIONS}`, 1234, 4321);
    await folder.accept([[{ 'a.js > x': 'FAIL' }]]);
    expect(statSync(`${folder.root}/${EXPECTATIONS}`)).toMatchObject({
      uid: 1234,
      gid: 4321,
      size: expect.toSatisfy((size) => size > 0),
    });
  });
});

test.each([
  ['SKIP(os=win32) a.js > *', { 'a.js > t': 'FAIL' }, /^FAIL\(os=linux.*a\.js > t$/],
  [
    'SKIP a.js > *\nFAIL(project=one) a.js > *',
    { '[one] a.js > t': 'PASS', '[one] a.js > u': 'FAIL', '[two] a.js > t': 'UNTESTED' },
    /^PASS\(project=one\) a\.js > t$/,
  ],
])('accept leaves a test skipped where a pattern kept it from running: %s', async (list, tests, added) => {
  const { lines } = await folderWith(`${list}\n`).accept([[tests]]);
  expect(lines.filter((line) => !line.endsWith('*'))).toEqual([expect.stringMatching(added)]);
});

test('failures in a file that has begun to load say so, and those that do not fit the report are counted', async () => {
  const words = 'abcdefghijklmnopqrst'.split('');
  const tests = Object.fromEntries(words.map((word) => [`a.js > ${word}`, failure(`No ${word}.`)]));
  const { stdout } = await stored('ERROR a.js > <load>\n', tests, { end: { loaded: ['a.js'] } }).cli(['summarize']);
  expect(stdout).toContain('may never have passed');
  const [, results, broke] = /with (\d+) results\. (\d+) of those were expected to pass/.exec(stdout);
  expect(results - broke).toBe(1);
  expect(stdout.match(/(?<=npx qmexpect )accept.*/g)).toEqual(['accept --known', 'accept']);
});

test("the counts in the heading of Jest's diff are no part of the cause, however they are padded", () => {
  expect(summarizeDiff('- Expected  - 12\n+ Received  +  0\n\n  Object {\n-   "a": 1,\n  }')).toBe(
    'Expected "a": 1, which was not received.',
  );
});

test('a typed star that is also a title gets its escaped spelling', async () => {
  const { said } = await folderWith('FAIL a.js > 2 * 3').judge([
    [{ 'a.js > 2 \\* 3': 'FAIL', 'a.js > 2 + 3': 'FAIL' }],
  ]);
  expect(said).toContain('write: a.js > 2 \\* 3');
});

test('summarize --known groups the known failures with their reasons, at the frame that they share', async () => {
  const thrown = (line) =>
    failure('TypeError: no.', 'ERROR', {
      'qmexpect.location': `a.js:${line}:1`,
      'qmtest.traceback': `at parse (src/string.ts:42:7)\nat a.js:${line}:1`,
    });
  const p = stored('ERROR a.js > *  # old API\nFAIL b.js > z\n', {
    'a.js > x': thrown(1),
    'a.js > y': thrown(2),
    'b.js > z': failure('Expected 1.'),
  });
  const { code, stdout } = await p.cli(['summarize', '--known']);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(
      /1\. 2 x XFAIL {2}TypeError[^]*thrown at src\/string.ts:42:7\n +at a.js:1:1\n +# old API[^]*2\. 1 x XFAIL[^]*# no reason/,
    ),
  ]);
  const { stdout: group } = await p.cli(['summarize', '--known', '--group', '1']);
  expect(group.match(/XFAIL .*/g)).toEqual(['XFAIL  TypeError: no.']);
  expect(group).toMatch(/a\.js > x\n.*a\.js > y/);
  expect((await p.cli(['summarize', '--group', '2'])).stderr).toContain('summarize --known --group 2');
  expect(JSON.parse((await p.cli(['summarize', '--known', '--json'])).stdout).knownFailures).toHaveLength(3);
});

describe.each(BOTH_RUNNERS)('%s [either]', (runner) => {
  test('a listed test that is named is shown whole, and the run stays green', async () => {
    const p = plain(runner, {
      'a.test.js': fails('k') + fails('other') + passes('p'),
      [EXPECTATIONS]: 'FAIL a.test.js > *\nPASS a.test.js > p\n',
    });
    for (const args of [['a.test.js > k'], ['--', '-t', 'k']]) {
      const { code, stdout } = await p.cli(['run', ...args]);
      expect([code, stdout.match(/XFAIL .*/g), stdout]).toEqual([
        0,
        ['XFAIL  a.test.js > k'],
        expect.stringMatching(/Traceback:\n +at .*a.test.js:1/),
      ]);
    }
  });

  test('-u leaves the snapshot of a test whose entry has expired', async () => {
    const source = `test('s', () => { expect(1).toMatchInlineSnapshot('2'); });\n`;
    const p = project(runner, { 'a.test.js': source, [EXPECTATIONS]: 'FAIL(until=2001-01-01) a.test.js > s\n' });
    expect([(await p.run(['-u'])).code, p.read('a.test.js')]).toEqual([1, source]);
  });
});
