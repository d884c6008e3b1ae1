import { describe, expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { folderWith } from '../update/stored.js';

const shard = (index, facts, tests = { [`a.js > t${index}`]: 'PASS' }) => [
  tests,
  { facts, header: { shard: { index, count: 2 } } },
];
const of = (outcome, facts) => [{ 'a.js > t': outcome }, { facts }];

describe('shards', () => {
  test.each([
    [
      'an annotation that an entry names',
      { db: 'pg' },
      { db: 'mysql' },
      'Shard 2/2 (db=pg) is missing.\nShard 1/2 (db=mysql) is missing.',
    ],
    [
      'the system',
      { os: 'linux' },
      { os: 'win32' },
      'Shard 2/2 (os=linux) is missing.\nShard 1/2 (os=win32) is missing.',
    ],
    ['a label', { job: '7' }, { job: '8' }, ''],
    ['a commit that only one records', { 'qmexpect.commit': 'a1' }, {}, ''],
  ])('that differ in %s', async (_, one, two, red) => {
    expect((await folderWith('FAIL(db=pg) a.js > other').judge([shard(1, one), shard(2, two)])).red).toBe(red);
  });

  test('of two commits are red, and both are named', async () => {
    const runs = [shard(1, { 'qmexpect.commit': 'aaaaaaaa1' }), shard(2, { 'qmexpect.commit': 'bbbbbbbb2' })];
    expect((await folderWith('').judge(runs)).red).toMatch(/different commits: aaaaaaaa \(.*0.jsonl\), bbbbbbbb \(/);
  });

  test('make whole legs, whatever else labels them, and the label is named', async () => {
    const legs = [{ postgres: 'true' }, { mysql: 'true' }];
    const runs = legs.flatMap((leg, at) => [1, 2].map((index) => shard(index, { ...leg, job: `${at}${index}` })));
    expect(await folderWith('').judge(runs)).toMatchObject({
      red: '',
      said: expect.stringContaining("differ in 'job'"),
    });
    expect((await folderWith('').judge(runs.slice(1))).red).toMatch(/^Shard 1\/2.* is missing\.$/);
  });
});

describe('a baseline', () => {
  const judge = (earlier, facts, list = '') => {
    const folder = folderWith(list);
    earlier.forEach((run, index) => folder.write(`base/${index}.jsonl`, resultsFile(...run)));
    return folder.judge([of('FAIL', facts)], `${folder.root}/base`);
  };
  const LEGS = [of('FAIL', { db: 'pg', build: '1' }), of('PASS', { db: 'mysql', build: '2' })];

  test.each([
    [LEGS, { db: 'pg', build: '3' }, false],
    [LEGS, { db: 'mysql', build: '3' }, true],
    [LEGS, { db: 'sqlite' }, true],
    [[of('FAIL', { pg: '14' }), of('PASS', { pg: '15' })], { pg: '15' }, true],
    [[of('FAIL', { build: '1' }), of('PASS', { build: '2' })], { build: '3' }, false],
    [[of('FAIL', { os: 'win32' })], {}, true],
  ])('of %j, for a run with %j, is red: %s', async (earlier, facts, red) => {
    expect((await judge(earlier, facts)).red !== '').toBe(red);
  });

  test('names an annotation that it takes for a label, and one that keeps it from excusing', async () => {
    const only = [of('FAIL', { db: 'pg' })];
    expect(await judge(only, { db: 'mysql' })).toMatchObject({
      red: '',
      said: expect.stringContaining("another 'db'"),
    });
    const listed = await judge(only, { db: 'mysql' }, 'FAIL(db=pg) b.js > t');
    expect(listed).toMatchObject({ red: '1 unexpected failure.', said: expect.stringContaining('with another db') });
  });
});

test('accept writes the leg as a condition, and a label as none', async () => {
  const legs = await folderWith('').accept([
    of('FAIL', { db: 'pg', build: '1' }),
    of('PASS', { db: 'mysql', build: '2' }),
  ]);
  expect(legs.lines).toEqual(['FAIL(db=pg) a.js > t']);
  const builds = await folderWith('').accept([of('FAIL', { build: '1' }), of('PASS', { build: '2' })]);
  expect(builds).toMatchObject({ lines: ['FAIL|PASS a.js > t'], notes: expect.stringContaining('--when build') });
});

test('a streak in one leg does not speak for another', async () => {
  const night = (day, db, outcome) =>
    of(outcome, { db, build: `${day}`, 'qmtest.run.start_time': `2030-01-0${day}T00:00:00Z` });
  const prune = async (db) =>
    (
      await folderWith('FAIL|PASS a.js > t').prune(
        [night(1, db, 'FAIL'), night(2, 'pg', 'PASS'), night(3, 'pg', 'PASS')],
        { streak: 2 },
      )
    ).lines;
  expect(await prune('mysql')).toEqual(['FAIL|PASS a.js > t']);
  expect(await prune('pg')).toEqual([]);
});

test('a listed beforeAll does not excuse another that fails ahead of it', async () => {
  const { red } = await folderWith('ERROR(sig=t000001) a.js > <beforeAll>').judge([
    [{ 'a.js > <beforeAll>': 'ERROR t000002', 'b.js > t': 'PASS' }],
  ]);
  expect(red).toBe('1 listed test now fails another way.');
});

describe('in a workspace', () => {
  const LIST = 'FAIL packages/a/a.test.js > t  # ours\nFAIL packages/b/b.test.js > t  # theirs\n';
  const workspace = (tests, header) =>
    project('jest30', {
      'package.json': '{ "workspaces": ["packages/[a-z]*"] }',
      [EXPECTATIONS]: LIST,
      'shared/s.test.js': '',
      ...Object.fromEntries(
        ['a', 'b'].flatMap((name) => [
          [`packages/${name}/package.json`, '{}'],
          [`packages/${name}/${name}.test.js`, ''],
          [
            `packages/${name}/.qmexpect/results.jsonl`,
            resultsFile({ [`${name}.test.js > t`]: 'FAIL', ...tests }, { header }),
          ],
        ]),
      ),
    });
  const [inA, inB] = [{ cwd: 'packages/a' }, { cwd: 'packages/b' }];

  test("naming the root's list from a package neither voids it nor empties it", async () => {
    const p = workspace({}, { outcomes: `../../${EXPECTATIONS}` });
    expect((await p.cli(['summarize', '--fail-on', 'all'], inA)).code).toBe(0);
    expect((await p.cli(['prune'], inA)).code).toBe(0);
    expect(p.read()).toEqual(LIST);
  });

  test("a package's results get ids from the root, wherever the file is and the command runs", async () => {
    const p = workspace({ 'a.test.js > new': 'FAIL' });
    p.write({
      'artifact.jsonl': resultsFile(
        { 'a.test.js > late': 'FAIL' },
        { facts: { 'qmexpect.root': 'packages/a' }, end: { loaded: [] } },
      ),
    });
    await p.cli(['accept', 'packages/a/.qmexpect/results.jsonl']);
    await p.cli(['accept', '../../artifact.jsonl'], inB);
    expect(p.read().match(/packages\S+ > \w+/g)).toEqual([
      'packages/a/a.test.js > late',
      'packages/a/a.test.js > new',
      'packages/a/a.test.js > t',
      'packages/b/b.test.js > t',
    ]);
    expect((await p.cli(['summarize'], inA)).code).toBe(0);
  });

  test('an entry for a shared test file holds only in the package that accepted it', async () => {
    const p = workspace({ '../../shared/s.test.js > t': 'FAIL' });
    await p.cli(['accept'], inA);
    const code = async (args, how) => (await p.cli(['summarize', ...args], how)).code;
    expect(await code([], inA)).toBe(0);
    expect(await code([], inB)).toBe(1);
    expect(await code(['packages/a/.qmexpect'])).toBe(0);
    expect(await code(['packages/b/.qmexpect'])).toBe(1);
  });
});
