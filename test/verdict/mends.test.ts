import { utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { utcDay } from '../../src/expectations/entry.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { folderWith } from '../update/stored.js';

const files = (...names) => Object.fromEntries(names.map((name) => [name, '']));

describe('an entry as a person typed it', () => {
  const ID = 'test/new.js > my suite > adds up';
  const runs = [[{ [ID]: 'FAIL v000001', 'test/new.js > other': 'PASS' }]];

  test.each([
    'test/new.js › my suite › adds up',
    'test/new.js > my suite › adds up',
    'test/new.js>my suite>adds up',
    './test/new.js > my suite > adds up',
    'test\\new.js > my suite > adds up',
    '.\\test\\\\new.js > my suite > adds up',
    'Test/New.js > my suite > adds up',
    'test/new.js > my suite adds up',
    'test/new.js my suite adds up',
    'test/new.js::my suite adds up',
    'my suite adds up',
    '● my suite › adds up',
    'test/new.js > my suite > adds up 12ms',
    'test/new.js:3:5 › my suite › adds up',
    'test/new.js > My Suite > adds up.',
    'test/new.js > my suite > adds\u00a0\u200bup',
    '"test/new.js > my suite > adds up"',
    '`test/new.js > my suite > adds up`',
  ])('%s is named with its spelling, kept by prune and mended by accept', async (typed) => {
    const folder = folderWith(`\nFAIL ${typed} # why`, files('test/new.js'));
    const { red, notices, said } = await folder.judge(runs);
    expect(red).toBe('1 failure is listed under an old or misspelt id.');
    expect(notices.map(({ id }) => id)).toEqual([ID]);
    expect(said).toMatch(/^test-expectations.txt:2: .*\n {2}FAIL +test\/new.js > my suite > adds up {2}# why$/);
    expect((await folder.prune([[{ 'b.js > t': 'PASS' }]])).files).toEqual([]);
    expect((await folder.prune(runs)).files).toEqual([]);
    expect((await folder.accept(runs)).lines).toEqual([`FAIL ${ID} # why`]);
  });

  test.each([
    ['FAIL a.js > k #123', { 'a.js > k': 'FAIL' }, ['FAIL a.js > k # #123']],
    ['FAIL a.js > k #123', { 'a.js > k #123': 'FAIL', 'a.js > k': 'PASS' }, ['FAIL a.js > k #123']],
    ['FAIL a.js > k # 1', { 'a.js > k \\# 1': 'FAIL' }, ['FAIL a.js > k \\# 1']],
    ['FAIL a.js > 2 > 1', { 'a.js > 2 \\> 1': 'FAIL' }, ['FAIL a.js > 2 \\> 1']],
    ['FAIL ./a.js › s › * #7', { 'a.js > s > t': 'FAIL' }, ['FAIL a.js > s > * # #7']],
    [
      'FAIL a.js > it’s “x” – so… # why',
      { 'a.js > it\'s "x" - so...': 'FAIL' },
      ['FAIL a.js > it\'s "x" - so... # why'],
    ],
    ["FAIL a.js > it's -- so # why", { 'a.js > it’s — so': 'FAIL' }, ['FAIL a.js > it’s — so # why']],
    ['SKIP a.js › t', { 'a.js > t': 'PASS' }, ['SKIP a.js > t']],
    ['FAIL a.js › t', { 'a.js > t': 'PASS' }, []],
    ['FAIL(node=v20) a.js › t # why', { 'a.js > t': 'FAIL' }, ['FAIL(node=20) a.js > t # why']],
  ])('%s, where the tests are %j, becomes %j', async (list, tests, lines) => {
    expect((await folderWith(list).accept([[tests]])).lines).toEqual(lines);
  });

  test('is never taken for one of two tests, even if the other passes or may not have run', async () => {
    const many = Object.fromEntries(
      Array.from({ length: 6000 }, (_, index) => [`${index % 3}.js > t${index}`, 'PASS']),
    );
    const tests = { 'a.js > x > y z': 'PASS', ...many, 'a.js > x y > z': 'FAIL' };
    const { lines, notes } = await folderWith('FAIL a.js > x y z # why').accept([[tests]]);
    expect(lines).toEqual(['FAIL a.js > x y > z', 'FAIL a.js > x y z # why']);
    expect(notes).toContain('\n  a.js > x > y z\n  a.js > x y > z');
    const some = await folderWith('FAIL x y # why').accept([
      [{ 'a.js > x > y': 'FAIL' }, { end: { someFiles: true } }],
    ]);
    expect(some.lines).toContain('FAIL x y # why');
  });

  test.each([
    ['os=windows', 'it says os=windows, and here os is win32.'],
    ['node>=22', 'it says node>=22, and here node is 20.'],
    ['owner=payments', "it says owner=payments, and the run has no 'owner'."],
    ['project=web', 'this test is in no named project.'],
  ])('with %s is named by the regression that it did not excuse', async (condition, why) => {
    const { notices } = await folderWith(`FAIL(${condition}) a.js > t`).judge([
      [{ 'a.js > t': 'FAIL' }, { facts: { os: 'win32' } }],
    ]);
    expect(notices[0]).toMatchObject({ id: 'a.js > t', entry: { line: 1 }, message: expect.stringContaining(why) });
  });

  test('is mended by lint --fix: its path and conditions at once, and its titles by a run that is still current', async () => {
    const list = 'FAIL(os=macos) .\\t\\a.js > k # one\nFAIL t/a.js>s>a => b\nFAIL t/a.js > s two #2\n';
    const suite = project('vitest4', { 't/a.js': '', [EXPECTATIONS]: list });
    const fixed = async () => (await suite.cli(['lint', '--fix']), suite.read().replace(/ +/g, ' '));
    const plain = 'FAIL(os=darwin) t/a.js > k # one\nFAIL t/a.js > s > a => b\n';
    expect(await fixed()).toBe(`${plain}FAIL t/a.js > s two #2\n`);
    suite.write({ '.qmexpect/results.jsonl': resultsFile({ 't/a.js > s > two': 'FAIL' }) });
    utimesSync(suite.path('t/a.js'), 4e9, 4e9);
    expect(await fixed()).toContain('s two #2');
    utimesSync(suite.path('t/a.js'), 1, 1);
    expect(await suite.cli(['lint'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(':3: Matches nothing'),
    });
    expect(await fixed()).toBe(`${plain}FAIL t/a.js > s > two # #2\n`);
  });

  testOn(BOTH_RUNNERS)('%s: is named in a live run, and after the printed step the run is green', async (runner) => {
    const source = `describe('cart', () => { ${fails('adds up')} });`;
    const suite = project(runner, { 'a.test.js': source, [EXPECTATIONS]: 'FAIL cart adds up  # why\n' });
    expect(await suite.run()).toMatchObject({
      code: 1,
      output: expect.stringContaining('a.test.js > cart > adds up  # why'),
    });
    expect((await suite.cli(['lint', '--fix'])).code).toBe(0);
    expect((await suite.cli(['summarize'])).code).toBe(0);
  });
});

describe('entries keep their reasons and attributes', () => {
  test('when a folder moves, with those for which this run has no failure', async () => {
    const list = (top) => [
      `FAIL ${top}/a/i.js > t # one`,
      `FAIL(os=win32) ${top}/a/i.js > u # two`,
      `FAIL(until=2999-01-01) ${top}/b/i.js > t # three`,
      `SKIP ${top}/c.js > hangs # four`,
      `FAIL|PASS ${top}/d/* # five`,
    ];
    const folder = folderWith(
      [...list('old'), 'FAIL old/gone.js > t'].join('\n'),
      files('new/a/i.js', 'new/b/i.js', 'new/c.js', 'new/d/e.js'),
    );
    const runs = [
      [
        {
          'new/a/i.js > t': 'FAIL',
          'new/a/i.js > u': 'PASS',
          'new/b/i.js > t': 'FAIL',
          'new/c.js > hangs': 'PASS',
          'new/d/e.js > t': 'PASS',
        },
      ],
    ];
    expect(await folder.prune(runs)).toMatchObject({
      lines: list('old'),
      notes: expect.stringContaining('under another id'),
    });
    expect((await folder.accept(runs, { maxNew: 0 })).lines).toEqual(list('new'));
  });

  test.each([
    ['two files could be it', 'FAIL', { 'x/i.js > t': 'FAIL', 'y/i.js > t': 'FAIL' }],
    ['it fails another way', 'FAIL(sig=v000001)', { 'x/i.js > t': 'FAIL v000002' }],
    ['nothing fails there', 'FAIL|PASS', { 'x/i.js > t': 'PASS' }],
  ])('but not when %s', async (_, head, tests) => {
    const folder = folderWith(`${head} old/i.js > t # why`, files('x/i.js', 'y/i.js'));
    expect((await folder.accept([[tests]])).lines.join()).not.toContain('why');
  });

  test('when a project is renamed, which only a whole run of several can show', async () => {
    const list = (name) => [
      `FAIL(project=${name}, sig=v000001) a.js > t # one`,
      `SKIP(project=${name}) a.js > u # two`,
    ];
    const tests = { '[dom] a.js > t': 'FAIL v000001', '[dom] a.js > u': 'PASS', '[api] a.js > t': 'PASS' };
    const accept = async (run) => (await folderWith(list('web').join('\n')).accept([run])).lines;
    expect(await accept([tests])).toEqual(list('dom'));
    expect(await accept([tests, { end: { someProjects: true } }])).toEqual([
      list('web')[0],
      list('dom')[0],
      list('web')[1],
    ]);
  });
});

test("a title that holds a checkout's path is accepted so that it holds in another", async () => {
  const folder = folderWith(undefined, files('a.js', 'data/x.json', 'data/y.json'));
  const under = (root) => [
    {
      [`a.js > reads ${root}/data/x.json`]: 'FAIL v000001',
      [`a.js > reads ${root}/data/y.json`]: 'PASS',
      'a.js > GET /api/v1/data': 'FAIL',
    },
  ];
  const lines = ['FAIL a.js > GET /api/v1/data', 'FAIL(sig=v000001) a.js > reads */data/x.json'];
  expect((await folder.accept([under(folder.root), under(folder.root)])).lines).toEqual(lines);
  expect((await folder.judge([under('/home/ci/work')])).red).toBe('');
  folder.write(EXPECTATIONS, 'FAIL(sig=v000001) a.js > reads /old/place/data/x.json # why\n');
  expect((await folder.judge([under('/old/place')])).known.count).toBe(1);
  expect((await folder.accept([under('/home/ci/work')])).lines).toEqual([lines[0], `${lines[1]} # why`]);
});

describe('a green run and lint warn', () => {
  const inDays = (days) => utcDay(new Date(Date.now() + days * 86_400_000));
  const list = [
    `FAIL(until=${inDays(7)}) a.js > soon # why`,
    `FAIL(until=${inDays(9)}) a.js > later`,
    'FAIL *.js > nothing',
    'FAIL b.js > excluded',
    'FAIL(os=win32) b.js > elsewhere',
    'FAIL tests.test_cart > of another tool',
    'FAIL gone/*',
  ].join('\n');
  const tests = { 'a.js > soon': 'FAIL', 'a.js > later': 'FAIL' };
  const linesOf = ({ notices }) => notices.map(({ entry }) => entry.line).sort((a, b) => a - b);

  test('of an entry that is about to expire and, after a whole run, of one that governed nothing', async () => {
    const folder = folderWith(list, files('a.js', 'b.js'));
    const report = await folder.judge([[tests]]);
    expect(report.red).toBe('');
    expect(linesOf(report)).toEqual([1, 3, 4, 7]);
    expect(report.said).toContain(
      `test-expectations.txt:1: Expires after ${inDays(7)}. Fix the test, or move 'until': a.js > soon  # why`,
    );
    expect(linesOf(await folder.judge([[tests, { end: { someFiles: true } }]]))).toEqual([1]);
    expect((await folder.prune([[tests]])).files).toEqual([]);
  });

  test('and lint still exits 0', async () => {
    const suite = project('vitest4', { ...files('a.js', 'b.js'), [EXPECTATIONS]: list });
    const warned = async () => {
      const { code, stdout } = await suite.cli(['lint']);
      return { code, lines: stdout.match(/\d(?=: Warning)/g).join() };
    };
    expect(await warned()).toEqual({ code: 0, lines: '1,7' });
    suite.write({ '.qmexpect/results.jsonl': resultsFile(tests) });
    expect(await warned()).toEqual({ code: 0, lines: '1,3,4,7' });
  });
});
