import { chownSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { EXPECTATIONS } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';
import { folderWith } from './stored.js';
import { follow, LAST, stored } from './last-run.js';

describe('words', () => {
  test.each(['a.js > x', 'a.js > *'])('the expired entry of %s stays, and is red, until a day is given', async (id) => {
    const list = `FAIL(until=2001-01-01) ${id}  # soon\n`;
    const p = stored(list, { 'a.js > x': 'FAIL' });
    const refused = await p.cli(['accept']);
    expect(refused.code).toBe(1);
    expect(p.read()).toEqual(list);
    expect((await follow(p, refused)).code).toBe(0);
    expect(p.read()).toMatch(/^FAIL\(until=20[2-9].*# soon\n$/);
    const { stdout } = await p.write({ [EXPECTATIONS]: list }).cli(['accept', '--until', 'never']);
    expect(p.read().replace(/ +/g, ' ')).toBe(`FAIL ${id} # soon\n`);
    expect(stdout).toContain('No longer expires after 2001-01-01');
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
    expect((await p.cli([command])).stdout).toContain('older than the test file');
    expect(p.read()).toEqual(list);
    utimesSync(p.path('a.js'), 0, 0);
    expect((await p.cli([command])).stdout).toContain('What was removed is for tests that were deleted');
    expect(p.read()).toBe('');
  });

  test('a run of another branch removes nothing, and a fresh checkout of its own commit does', async () => {
    const list = 'FAIL a.js > fixed\nFAIL a.js > gone\n';
    const p = repository('jest30', { 'a.js': '', [EXPECTATIONS]: list, '.gitignore': '.qmexpect' });
    const main = p.commit('main');
    p.git('checkout', '-qb', 'branch');
    const branch = p.write({ 'a.js': '// Fixed here.' }).commit('branch');
    const facts = { 'qmexpect.commit': branch, 'qmtest.run.start_time': '2020-01-01T00:00:00Z' };
    p.write({ [LAST]: resultsFile({ 'a.js > fixed': 'PASS' }, { facts }) }).git('checkout', '-q', 'main');
    expect((await p.cli(['prune'])).stdout).toEqual(
      expect.stringMatching(`${branch.slice(0, 8)}.*${main.slice(0, 8)}`),
    );
    expect(p.read()).toEqual(list);
    p.git('checkout', '-q', 'branch');
    expect((await p.cli(['prune'])).code).toBe(0);
    expect(p.read()).toBe('');
  });

  test('a sparse checkout keeps the entries of what it leaves out', async () => {
    const list = 'FAIL far/b.js > x\n';
    const p = repository('jest30', { 'far/b.js': '', 'near/a.js': '', [EXPECTATIONS]: list });
    p.commit('all');
    p.git('sparse-checkout', 'set', 'near');
    await p.write({ [LAST]: resultsFile({ 'near/a.js > x': 'PASS' }) }).cli(['accept']);
    expect(p.exists('far')).toBe(false);
    expect(p.read()).toEqual(list);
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
