/** Is this the same test? `accept`, `--against` and the report must give one answer. */
import { describe, expect, test } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, oneWorker } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';
import { folderWith } from './stored.js';

const LAST = '.qmexpect/results.jsonl';

testOn(BOTH_RUNNERS)(
  '%s: a renamed test.each and a suite named by a JSON file have moved',
  { tags: ['either'] },
  async (runner) => {
    const source = (title) => `
    test.each([1, 2, 3, 4])('${title}', (n) => expect(n < 2).toBe(true));
    describe(require('./name.json'), () => { test('parses', () => expect(1).toBe(2)); test('prints', () => {}); });`;
    const files = { 'a.test.js': source('adds %i numbers'), 'name.json': '"dates"' };
    const p = repository(runner, files, { config: oneWorker(runner) });
    await p.run();
    await p.cli(['accept', '--reason', 'why']);
    p.commit('Start');
    p.write({ 'a.test.js': source('adds %i whole numbers'), 'name.json': '"times"' });
    await p.run();
    expect(await p.cli(['accept', '--known'])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Moved.* 4 /) });
    expect(p.read().match(/(?<=> ).*(?= {2}# why)/g)).toEqual([
      'adds 2 whole numbers',
      'adds 3 whole numbers',
      'adds 4 whole numbers',
      'times > parses',
    ]);
    for (const command of ['summarize', 'lint'])
      expect(await p.cli([command, '--against', 'main'])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('no change'),
      });
  },
);

test.each([
  ['UNTESTED(until=2999-01-01)', 'UNTESTED'],
  ['SKIP', 'PASS'],
  ['FAIL|PASS', 'PASS'],
  ['FAIL', 'FAIL'],
])('after git mv, committed or not, %s follows a test that is %s', async (head, outcome) => {
  const p = repository('jest30', { 'a.test.js': '// one\n', [EXPECTATIONS]: `${head} a.test.js > t # why\n` });
  p.commit('Start');
  p.git('mv', 'a.test.js', 'b.test.js');
  p.write({ [LAST]: resultsFile({ 'b.test.js > t': outcome, 'b.test.js > other': 'PASS' }) });
  const line = `${head.padEnd(18)}  b.test.js > t  # why`;
  expect((await p.cli(['accept', '--known', '--dry-run'])).stdout).toContain(`+ ${line}`);
  p.commit('Move');
  await p.cli(['prune']);
  await p.cli(['accept', '--known']);
  expect(p.read()).toBe(`${line}\n`);
  expect((await p.cli(['lint', '--against', 'HEAD^'])).code).toBe(0);
});

test.each([
  ['UNTESTED', 'UNTESTED'],
  ['FAIL|PASS', 'PASS'],
])('when its suite is renamed, %s follows a test that is %s', async (head, outcome) => {
  const folder = folderWith(`${head} a.js > old > adds up # why`);
  const { lines } = await folder.accept([[{ 'a.js > new > adds up': outcome, 'a.js > new > other': 'PASS' }]]);
  expect(lines).toEqual([`${head} a.js > new > adds up # why`]);
});

test.each([
  ['a longer title', 'a.js > adds up', 'a.js > adds up twice'],
  ['its namesake', 'a.js > adds up <2>', 'a.js > adds up'],
  ['its title in another file', 'gone.js > adds up', 'a.js > adds up'],
])("a deleted test's SKIP does not pass to a passing test with %s", async (_, gone, passing) => {
  expect((await folderWith(`SKIP ${gone}`).accept([[{ [passing]: 'PASS' }]])).lines).toEqual([]);
});

describe.each([
  ['a suite', 'old > case 1', 'new > case 1', 'new > case 2'],
  ['a test.each', 'adds 1 numbers', 'adds 1 whole numbers', 'adds 2 whole numbers'],
])('%s is renamed, its listed test is fixed, and a neighbour breaks in the same way', (_, old, fixed, broken) => {
  const list = `FAIL(sig=t000001) a.js > ${old} # why\n`;
  const tests = { [`a.js > ${fixed}`]: 'PASS', [`a.js > ${broken}`]: 'FAIL t000001' };

  test('the neighbour is a regression, and does not get the reason', async () => {
    const folder = folderWith(list);
    expect(await folder.judge([[tests]])).toMatchObject({ renames: [], regressions: { broke: 1, moved: 0 } });
    expect((await folder.accept([[tests]])).lines).toEqual([`FAIL(sig=t000001) a.js > ${broken}`]);
  });

  test('and to give it the entry by hand is growth', async () => {
    const p = repository('jest30', { 'a.js': 'old', [EXPECTATIONS]: list });
    p.commit('Start');
    p.write({ 'a.js': 'new', [EXPECTATIONS]: list.replace(old, broken), [LAST]: resultsFile(tests) });
    expect(await p.cli(['summarize', '--against', 'main'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Newly excused'),
    });
  });
});

describe('--against', () => {
  function retitled(from, to, tests) {
    const p = repository('jest30', { 'a.js': 'old', [EXPECTATIONS]: `FAIL(sig=t000001) a.js > ${from}\n` });
    p.commit('Start');
    return p.write({ 'a.js': 'new', [EXPECTATIONS]: `FAIL(sig=t000001) a.js > ${to}\n`, [LAST]: resultsFile(tests) });
  }
  const codeOf = async (p, ...args) => (await p.cli([...args, '--against', 'main'])).code;

  test('takes no entry for moved whose test the run still has', async () => {
    const p = retitled('row 1', 'row 2', { 'a.js > row 1': 'PASS', 'a.js > row 2': 'FAIL t000001' });
    expect(await codeOf(p, 'summarize')).toBe(1);
    expect(await codeOf(p, 'lint')).toBe(1);
  });

  test('follows quite another title only where a baseline shows that to be new', async () => {
    const p = retitled('two', 'second', { 'a.js > second': 'FAIL t000001' });
    expect(await codeOf(p, 'summarize')).toBe(1);
    p.write({ 'base.jsonl': resultsFile({ 'a.js > two': 'FAIL t000001' }) });
    expect(await codeOf(p, 'summarize', '--baseline=base.jsonl')).toBe(0);
    p.write({ 'base.jsonl': resultsFile({ 'a.js > two': 'FAIL t000001', 'a.js > second': 'PASS' }) });
    expect(await codeOf(p, 'summarize', '--baseline=base.jsonl')).toBe(1);
  });
});
