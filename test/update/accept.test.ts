import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

/** Runs a command over stored runs, each `[tests, options]`, and returns the entries that it leaves. */
async function update(args, before, ...runs) {
  const files = Object.fromEntries(runs.map((run, index) => [`${index}.jsonl`, resultsFile(...run)]));
  const suite = project('vitest4', { ...files, 'a.js': '', ...(before !== undefined && { [EXPECTATIONS]: before }) });
  const outcome = await suite.cli([...args, ...Object.keys(files)]);
  const text = suite.exists(EXPECTATIONS) ? suite.read() : '';
  return {
    ...outcome,
    suite,
    text,
    entries: text
      .split('\n')
      .filter((line) => /^\w/.test(line))
      .map((line) => line.replace(/ +/g, ' ')),
  };
}

const on = (facts, outcome) => [{ 'a.js > t': outcome }, { facts }];
const matrix = (outcomeOf) =>
  ['linux', 'darwin', 'win32'].flatMap((os) => ['20', '22', '24'].map((node) => on({ os, node }, outcomeOf(os, node))));

describe('accept', () => {
  test.each([
    ['nothing', () => 'FAIL', ['FAIL a.js > t']],
    ['the system', (os) => (os === 'win32' ? 'ERROR' : 'PASS'), ['ERROR(os=win32) a.js > t']],
    ['the Node version', (_, node) => (node === '24' ? 'PASS' : 'FAIL'), ['FAIL(node=20|22) a.js > t']],
    [
      'both at once',
      (os, node) => (os === 'win32' && node === '20' ? 'FAIL' : 'PASS'),
      ['FAIL(os=win32, node=20) a.js > t'],
    ],
    [
      'either',
      (os, node) => (os === 'win32' || node === '20' ? 'FAIL' : 'PASS'),
      ['FAIL(node=20) a.js > t', 'FAIL(os=win32) a.js > t'],
    ],
  ])('outcomes that follow %s get the fewest conditions', async (_, outcomeOf, entries) => {
    expect((await update(['accept'], undefined, ...matrix(outcomeOf))).entries).toEqual(entries);
  });

  test('an outcome that follows the project gets its condition, and one that varies there becomes a set', async () => {
    const run = (outcome) => [
      { '[web] a.js > t': outcome, '[api] a.js > t': 'PASS', '[web] a.js > u': 'FAIL', '[api] a.js > u': 'FAIL' },
    ];
    expect((await update(['accept'], undefined, run('FAIL'), run('PASS'))).entries).toEqual([
      'FAIL|PASS(project=web) a.js > t',
      'FAIL a.js > u',
    ]);
  });

  test('an entry stays for the project that skipped its test or did not load it', async () => {
    const tests = { '[web] a.js > t': 'PASS', '[api] a.js > t': 'UNTESTED', '[cli] a.js > <load>': 'ERROR' };
    expect((await update(['accept'], 'FAIL a.js > t  # why', [tests])).entries).toEqual([
      'ERROR(project=cli) a.js > <load>',
      'FAIL(project=api|cli) a.js > t # why',
    ]);
  });

  test('titles that differ between runs in a number get a pattern, unless it would match a sibling', async () => {
    const run = (port, row) => [
      { [`a.js > v2 listens on ${port}`]: 'FAIL v000001', [`a.js > row ${row}`]: 'FAIL', 'a.js > row 0': 'PASS' },
    ];
    const { entries } = await update(['accept'], undefined, run(4011, 1), run(5932, 2));
    expect(entries).toEqual(['FAIL a.js > row 1', 'FAIL a.js > row 2', 'FAIL(sig=v000001) a.js > v2 listens on *']);
  });

  test('a pattern stays and a passing test is carved out of it, until all its tests pass', async () => {
    const before = 'FAIL a.js > s > *  # all of it\n';
    const some = await update(['accept'], before, [{ 'a.js > s > t': 'FAIL v000001', 'a.js > s > u': 'PASS' }]);
    expect(some.entries).toEqual(['FAIL a.js > s > * # all of it', 'PASS a.js > s > u']);
    expect((await update(['accept'], before, [{ 'a.js > s > t': 'PASS', 'a.js > s > u': 'PASS' }])).entries).toEqual(
      [],
    );
  });

  test('a new signature replaces its own runner’s, and an entry without one is left so', async () => {
    const { entries } = await update(['accept'], 'FAIL(sig=j000001|v000001) a.js > t\nFAIL a.js > u', [
      { 'a.js > t': 'FAIL v000002', 'a.js > u': 'FAIL v000002' },
    ]);
    expect(entries).toEqual(['FAIL(sig=j000001|v000002) a.js > t', 'FAIL a.js > u']);
  });

  test('an expired entry is renewed with its reason, and a SKIP entry is never touched', async () => {
    const before = 'FAIL(until=2001-01-01) a.js > t  # why\nSKIP a.js > u\n';
    const { entries, code, stdout } = await update(['accept', '--until', '2999-01-01'], before, [
      { 'a.js > t': 'FAIL', 'a.js > u': 'ERROR' },
    ]);
    expect(entries).toEqual(['FAIL(until=2999-01-01) a.js > t # why', 'SKIP a.js > u']);
    expect(code).toBe(1);
    expect(stdout).toContain('although its entry says SKIP');
  });

  test('a file that loads again, or a hook that passes again, is fixed', async () => {
    const { entries } = await update(['accept'], 'ERROR a.js > <load>\nERROR a.js > s > <beforeAll>\n', [
      { 'a.js > s > t': 'PASS' },
    ]);
    expect(entries).toEqual([]);
  });

  test('--when writes the run’s values, and leaves an entry for every system alone', async () => {
    const run = [{ 'a.js > t': 'PASS', 'a.js > u': 'FAIL' }, { facts: { db: 'pg, 16' } }];
    const { entries } = await update(['accept', '--when', 'os,db'], 'FAIL a.js > t\n', run);
    expect(entries).toEqual([
      'FAIL a.js > t',
      'PASS(os=linux, db=pg\\, 16) a.js > t',
      'FAIL(os=linux, db=pg\\, 16) a.js > u',
    ]);
  });

  test('--only limits the change, and with --reason explains a failure that is listed already', async () => {
    const tests = { 'a.js > s > t': 'FAIL', 'a.js > s > u': 'FAIL', 'a.js > s2': 'FAIL' };
    const { entries } = await update(
      ['accept', '--only', 'a.js > s', '--reason', 'two\nlines'],
      'FAIL a.js > gone\nFAIL a.js > s > t\n',
      [tests],
    );
    expect(entries).toEqual(['FAIL a.js > gone', 'FAIL a.js > s > t # two lines', 'FAIL a.js > s > u # two lines']);
  });

  test('--only takes a named suite, and a path as a shell completes it', async () => {
    const suite = project('vitest4', {
      'package.json': JSON.stringify({ qmexpect: { suites: { smoke: ['b.js'] } } }),
      'a.js': '',
      'run.jsonl': resultsFile({ 'a.js > t': 'FAIL', 'b.js > t': 'FAIL', 'c.js > t': 'FAIL' }),
    });
    await suite.cli(['accept', 'run.jsonl', '--only', './a.js', '--only', 'smoke']);
    expect(suite.read().match(/\w\.js/g)).toEqual(['a.js', 'b.js']);
  });

  test('--dry-run prints the changes and writes nothing', async () => {
    const before = 'FAIL a.js > mended\nFAIL a.js > worse\n';
    const { stdout, text } = await update(['accept', '--dry-run'], before, [
      { 'a.js > mended': 'PASS', 'a.js > new': 'FAIL', 'a.js > worse': 'ERROR' },
    ]);
    expect(text).toBe(before);
    expect(stdout).toMatchInlineSnapshot(`
      "Newly listed, 1 test:
        a.js > new

      - FAIL                a.js > mended
      + FAIL                a.js > new
      - FAIL                a.js > worse
      + ERROR               a.js > worse

      test-expectations.txt: 1 added, 1 changed, 1 removed.
      This was a dry run, so nothing was written.
      "
    `);
  });

  test('it says so when the run would still be red for a reason that no entry can excuse', async () => {
    const tests = { 'a.js > t': 'FAIL', 'a.js > u': { outcome: 'ERROR', 'qmexpect.inexcusable': 'Because.' } };
    const { code, stdout, entries } = await update(['accept'], undefined, [
      tests,
      { end: { problems: ['Unhandled error.'] } },
    ]);
    expect(code).toBe(1);
    expect(entries).toEqual(['FAIL a.js > t']);
    expect(stdout).toContain('no entry can excuse:\n  a.js > u: Because.\n  Unhandled error.');
  });

  test.each([
    [['--only', 'a.js > tt'], undefined, "Did you mean 'a.js > t'?"],
    [['--when', 'db'], undefined, "do not say what 'db' was"],
    [['--until', '1.3.2027'], undefined, 'YYYY-MM-DD'],
    [['--until', '2001-01-01'], undefined, 'is over'],
    [['-O', '0.jsonl'], undefined, 'cannot be edited'],
    [[], 'FAIL a.js > x\n<<<<<<< HEAD\n', 'test-expectations.txt:2: This is a git conflict marker'],
  ])('%j is refused, and nothing is written', async (args, before, message) => {
    const { code, stderr, text } = await update(['accept', ...args], before, [{ 'a.js > t': 'FAIL' }]);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
    expect(text).toEqual(before ?? '');
  });

  test('an id that would read back as something else is refused', async () => {
    const { code, text } = await update(['accept'], undefined, [{ 'a.js > t\nFAIL *': 'FAIL' }]);
    expect(code).toBe(2);
    expect(text).toBe('');
    expect((await update(['accept'], undefined, [{ 'a.js > *': 'FAIL' }])).text).toBe('');
  });

  test.each([
    ['UTF-8 with a BOM', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('a file in %s keeps its encoding, its line ends and its decomposed accents', async (_, encode) => {
    const before = '# qmexpect 1\r\nFAIL a.js > cafe\u0301\r\n';
    const { suite } = await update(['accept'], encode(before), [{ 'a.js > café': 'FAIL', 'a.js > thé': 'FAIL' }]);
    expect(readFileSync(suite.path(EXPECTATIONS))).toEqual(encode(`${before}FAIL                a.js > thé\r\n`));
  });

  test('a link is followed, and the file keeps its mode', async () => {
    const suite = project('vitest4', { 'real.txt': '', 'run.jsonl': resultsFile({ 'a.js > t': 'FAIL' }) });
    chmodSync(suite.path('real.txt'), 0o640);
    symlinkSync('real.txt', suite.path(EXPECTATIONS));
    await suite.cli(['accept', 'run.jsonl']);
    expect(lstatSync(suite.path(EXPECTATIONS)).isSymbolicLink()).toBe(true);
    expect(suite.read('real.txt')).toContain('a.js > t');
    expect(statSync(suite.path('real.txt')).mode & 0o777).toBe(0o640);
  });
});

describe('prune', () => {
  test('a fixed entry under a wider one becomes PASS, so that the wider one does not take over', async () => {
    const { entries } = await update(['prune'], 'ERROR a.js > *\nFAIL a.js > t  # why\n', [
      { 'a.js > t': 'PASS', 'a.js > u': 'ERROR' },
    ]);
    expect(entries).toEqual(['ERROR a.js > *', 'PASS a.js > t']);
  });

  test('an entry stays while any run still fails, and loses only the system where it is fixed', async () => {
    const runs = [on({ os: 'linux' }, 'PASS'), on({ os: 'win32' }, 'FAIL')];
    expect((await update(['prune'], 'FAIL a.js > t', ...runs)).entries).toEqual(['FAIL a.js > t']);
    expect((await update(['prune'], 'FAIL(os=linux|win32) a.js > t', ...runs)).entries).toEqual([
      'FAIL(os=win32) a.js > t',
    ]);
  });

  test('the entries of another tool are not stale because their names are no files here', async () => {
    const before = 'FAIL(sig=x000001) login.spec.ts > works\nFAIL tests.test_cart > test_total\n';
    expect((await update(['prune'], before, [{ 'a.js > t': 'PASS' }])).text).toBe(before);
  });
});

describe('writing', () => {
  const many = (prefix, count) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}.js > t${index}`, 'FAIL']));

  test.each(['writeFileSync', 'fsyncSync', 'renameSync'])(
    'accept killed in %s leaves the file whole, and the next one goes ahead',
    async (step) => {
      const before = 'FAIL kept > t\n';
      const suite = project('vitest4', {
        [EXPECTATIONS]: before,
        'run.jsonl': resultsFile(many('a', 100)),
        'kill.cjs': `const fs = require('fs');
        fs.${step} = (file, bytes) => { if (Buffer.isBuffer(bytes)) fs.writeSync(file, bytes.subarray(0, 99)); process.kill(process.pid, 'SIGKILL'); };
        require('module').syncBuiltinESMExports();`,
      });
      const { signal } = await suite.cli(['accept', 'run.jsonl'], { env: { NODE_OPTIONS: '--require ./kill.cjs' } });
      expect(signal).toBe('SIGKILL');
      expect(suite.read()).toEqual(before);
      expect((await suite.cli(['accept', 'run.jsonl'])).stdout).toContain('100 added');
      expect(readdirSync(suite.dir).filter((name) => name.endsWith('.draft'))).toEqual([]);
    },
  );

  test('a file that another program holds for a moment is replaced after it', async () => {
    const suite = project('vitest4', {
      'run.jsonl': resultsFile(many('a', 1)),
      'held.cjs': `const fs = require('fs'), { renameSync } = fs, codes = ['EPERM', 'EBUSY'];
        fs.renameSync = (...args) => { if (codes.length) throw { code: codes.pop() }; renameSync(...args); };
        require('module').syncBuiltinESMExports();`,
    });
    const { code } = await suite.cli(['accept', 'run.jsonl'], { env: { NODE_OPTIONS: '--require ./held.cjs' } });
    expect(code).toBe(0);
    expect(suite.read()).toContain('a.js > t0');
  });

  test('several accepts at once lose nothing', async () => {
    const names = ['a', 'b', 'c', 'd', 'e'];
    const suite = project('vitest4', {
      // Each waits between checking the file and replacing it, where without a lock another would get in.
      'slow.cjs': `const fs = require('fs'), { renameSync } = fs;
        fs.renameSync = (...args) => { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400); renameSync(...args); };
        require('module').syncBuiltinESMExports();`,
    });
    for (const name of names) suite.write({ [`${name}.js`]: '', [`${name}.jsonl`]: resultsFile(many(name, 20)) });
    const outcomes = await Promise.all(
      names.map((name) => suite.cli(['accept', `${name}.jsonl`], { env: { NODE_OPTIONS: '--require ./slow.cjs' } })),
    );
    expect(outcomes.map(({ code }) => code)).toEqual([0, 0, 0, 0, 0]);
    expect(suite.read().match(/^FAIL/gm)).toHaveLength(100);
  });
});
