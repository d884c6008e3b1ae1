/** An update neither loses an entry on weak evidence, nor excuses more than the lines did. */
import { execSync } from 'node:child_process';
import { lstatSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseEntries } from '../../src/expectations/parse.js';
import { tidy } from '../../src/expectations/tidy.js';
import { folderWith, LIST } from './stored.js';

const gitIn =
  ({ root }) =>
  (line) =>
    execSync(line.replaceAll('git ', 'git -c user.name=t -c user.email=t@example.com '), { cwd: root })
      .toString()
      .trim();

test('a PASS line that a merge has left beside an ERROR does not keep that from going', async () => {
  const p = folderWith('PASS a.js > t\nERROR a.js > t\n');
  expect((await p.prune([[{ 'a.js > t': 'PASS' }]])).lines).toEqual(['PASS a.js > t']);
});

test.each(['ERROR a.js > t\nPASS a.js > t\n', 'ERROR(sig=t000001) a.js > t\nFAIL a.js > t\n'])(
  'lint --fix does not join %j',
  (text) => {
    expect(tidy(text, parseEntries(text, ''))).toBe(text);
  },
);

test("a teammate's entry stays, since the pass is from before it", async () => {
  const p = folderWith('FAIL a.js > mine\n');
  const git = gitIn(p);
  const commit = git('git init -q && git add . && git commit -qm start && git rev-parse HEAD');
  p.write(LIST, 'FAIL a.js > mine\nFAIL a.js > theirs  # broke in the upgrade\n');
  git('git commit -qam theirs');
  const run = [{ 'a.js > mine': 'PASS', 'a.js > theirs': 'PASS' }, { facts: { 'qmexpect.commit': commit } }];
  expect(await p.prune([run])).toMatchObject({
    lines: ['FAIL a.js > theirs # broke in the upgrade'],
    notes: expect.stringContaining('1 entry is newer than the run'),
  });
});

test('the entries of a suite stay while a submodule is not checked out', async () => {
  const p = folderWith('FAIL suite/a.js > t\nFAIL a.js > from its data\n', {
    'a.js': '',
    '.gitmodules': '[submodule "suite"]\npath = suite\nurl = ./none\n',
  });
  gitIn(p)(`git init -q && mkdir suite && git update-index --add --cacheinfo 160000,${'1'.repeat(40)},suite`);
  const { lines, notes } = await p.prune([[{ 'a.js > other': 'PASS' }]]);
  expect(lines).toHaveLength(2);
  expect(notes).toContain('the submodule suite is not checked out');
});

test('a link to a list that is not there yet is followed', async () => {
  const p = folderWith(undefined, { 'a.js': '', 'ci/.keep': '' });
  symlinkSync('ci/known.txt', join(p.root, LIST));
  await p.accept([[{ 'a.js > t': 'FAIL' }]]);
  expect(lstatSync(join(p.root, LIST)).isSymbolicLink()).toBe(true);
  expect(p.lines('ci/known.txt')).toEqual(['FAIL a.js > t']);
});

test.each(['ERROR t000002', 'FAIL t000002'])(
  'accept --known does not list a test that breaks by %s under a pattern that allows a pass',
  async (now) => {
    const p = folderWith('ERROR|PASS(sig=t000001) a.js > *  # network\n');
    const { lines } = await p.accept([[{ 'a.js > net': 'ERROR t000001', 'a.js > sums': now }]], { known: true });
    expect(lines).toEqual(['ERROR|PASS(sig=t000001) a.js > * # network']);
  },
);
