import { describe, expect, test } from 'vitest';
import { summarizeDiff } from '../../src/result/failure.js';
import { plain } from '../launch/sample.js';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, once, passes, project } from '../support/project.js';
import { folderWith } from './stored.js';
import { failure, follow, stored } from './last-run.js';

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
    expect(code).toBe(1);
    expect(stdout.match(/^RED.*/gm)).toEqual([
      'RED: 1 unexpected failure.',
      'RED: 60 listed tests now fail another way.',
    ]);
  });

  test('is left out by the first command that the report prints, and named by the second', async () => {
    const p = slipped();
    const known = await follow(p, await reports());
    expect(known.code).toBe(1);
    expect(p.read().match(/^FAIL.*# old API$/gm)).toHaveLength(60);
    expect(p.read().includes('slip')).toBe(false);
    expect(known.stdout).toMatch(/Still red, and not listed, 1 test:\n {2}z.js > slip/);
    const all = await follow(slipped(), await reports(), 1);
    expect(all.code).toBe(0);
    expect(all.stdout).toMatch(/^Newly listed, 1 test:\n {2}z.js > slip\n {4}Expected the slip/);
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
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /1\. 2 x XFAIL {2}TypeError[^]*thrown at src\/string.ts:42:7\n +at a.js:1:1\n +# old API[^]*2\. 1 x XFAIL[^]*# no reason/,
  );
  const { stdout: group } = await p.cli(['summarize', '--known', '--group', '1']);
  expect(group.match(/XFAIL .*/g)).toEqual(['XFAIL  TypeError: no.']);
  expect(group).toMatch(/a\.js > x\n.*a\.js > y/);
  expect((await p.cli(['summarize', '--group', '2'])).stderr).toContain('summarize --known --group 2');
  expect(JSON.parse((await p.cli(['summarize', '--known', '--json'])).stdout).knownFailures).toHaveLength(3);
});

describeOn(BOTH_RUNNERS)('%s', { tags: ['either'] }, (runner) => {
  test('a listed test that is named is shown whole, and the run stays green', async () => {
    const p = plain(runner, {
      'a.test.js': fails('k') + fails('other') + passes('p'),
      [EXPECTATIONS]: 'FAIL a.test.js > *\nPASS a.test.js > p\n',
    });
    for (const args of [['a.test.js > k'], ['--', '-t', 'k']]) {
      const { code, stdout } = await p.cli(['run', ...args]);
      expect(code).toBe(0);
      expect(stdout.match(/XFAIL .*/g)).toEqual(['XFAIL  a.test.js > k']);
      expect(stdout).toMatch(/Traceback:\n +at .*a.test.js:1/);
    }
  });

  test('-u leaves the snapshot of a test whose entry has expired', async () => {
    const source = `test('s', () => { expect(1).toMatchInlineSnapshot('2'); });\n`;
    const p = project(runner, { 'a.test.js': source, [EXPECTATIONS]: 'FAIL(until=2001-01-01) a.test.js > s\n' });
    expect((await p.run(['-u'])).code).toBe(1);
    expect(p.read('a.test.js')).toEqual(source);
  });
});
