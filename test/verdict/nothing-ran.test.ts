import { expect, test } from 'vitest';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { Result } from '../../src/result/result.js';
import { Tally } from '../../src/verdict/tally.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, project } from '../support/project.js';
import { folderWith } from '../update/stored.js';

const broken = (file) => ({
  [`${file} > <load>`]: { outcome: 'ERROR', 'qmtest.cause': `No module 'db' from ${file}.` },
});
const LOADS = 'ERROR a.js > <load>\nERROR b.js > <load>\n';
const BOTH = { ...broken('a.js'), ...broken('b.js') };
const shard = (index, tests, facts) => [tests, { facts, header: { shard: { index, count: 2 } } }];

test.each([
  ['every file fails to load', LOADS, [[BOTH]], "share one cause, as in a.js > <load>:\n  No module 'db'"],
  [
    'a hook blocks every test',
    'ERROR a.js > <beforeAll>',
    [[{ 'a.js > <beforeAll>': 'ERROR', 'a.js > t': 'UNTESTED' }]],
    '1 file failed',
  ],
  ['every test is SKIP', 'SKIP *', [[{ 'a.js > t': 'UNTESTED' }]], 'SKIP entries kept 1 test'],
  ['no shard ran a test', LOADS, [shard(1, broken('a.js')), shard(2, broken('b.js'))], '2 files failed'],
  [
    'one leg of a matrix ran none',
    LOADS,
    [[{ 'a.js > t': 'PASS' }], [BOTH, { facts: { os: 'win32' } }]],
    '1.jsonl: No test ran',
  ],
])('a run is red, and is not accepted, when %s', async (_, list, runs, cause) => {
  const folder = folderWith(list);
  expect((await folder.judge(runs)).red).toContain(cause);
  await expect(folder.accept(runs)).rejects.toThrow(cause);
  expect((await folder.prune(runs)).files).toEqual([]);
  expect(folder.read()).toBe(list);
});

test.each([
  ['of some files', LOADS, [[BOTH, { end: { someFiles: true } }]]],
  ['of some projects', LOADS, [[BOTH, { end: { someProjects: true } }]]],
  ['of some tests', LOADS, [[BOTH, { end: { filtered: true } }]]],
  ['whose other shard ran a test', LOADS, [shard(1, BOTH), shard(2, { 'c.js > t': 'PASS' })]],
  ['whose tests all skip themselves', '', [[{ 'a.js > t': 'UNTESTED' }]]],
])('a run %s is green', async (_, list, runs) => {
  expect((await folderWith(list).judge(runs)).red).toBe('');
});

test.each([
  [2, 0],
  [1, 1],
])('a live shard, one of %i, with only a listed load has %i reasons for red', (count, reasons) => {
  const tally = new Tally(new EntrySet(parseEntries(LOADS, 'f')));
  tally.open({ annotations: {}, shard: { index: 1, count } });
  tally.add(new Result('resource_setup', 'a.js > <load>', 'ERROR'));
  tally.close({ complete: true, problems: [] });
  expect(tally.report({ whole: false }).reasons).toHaveLength(reasons);
});

test('when most files do not load, accept and the green report say how many and why', async () => {
  const folder = folderWith();
  const runs = [[{ ...BOTH, 'c.js > t': 'PASS' }]];
  const notice = /^2 of 3 test files are not gated.*\n {2}No module 'db'/;
  expect((await folder.accept(runs)).notes).toMatch(notice);
  expect(await folder.judge(runs)).toMatchObject({ red: '', said: expect.stringMatching(notice) });
  expect((await folder.judge([[{ ...BOTH, 'c.js > t': 'PASS', 'd.js > t': 'PASS' }]])).said).toBe('');
});

testOn(BOTH_RUNNERS)('%s: entries do not turn a project green of which nothing loads', async (runner) => {
  const list = 'ERROR a.test.js > <load>\nERROR b.test.js > <load>\n';
  const source = 'throw new Error("no database");';
  const suite = project(runner, { 'a.test.js': source, 'b.test.js': source, [EXPECTATIONS]: list });
  const said = expect.stringMatching(/No test ran.*\n.*no database/i);
  expect(await suite.run()).toMatchObject({ code: 1, output: said });
  expect(await suite.cli(['accept'])).toMatchObject({ code: 1, stderr: said });
});
