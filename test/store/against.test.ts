import { describe, expect, test } from 'vitest';
import { EXPECTATIONS, fails, folder, passes, start } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';

const SOURCE = fails('one') + fails('two') + passes('three') + passes('four');
const LIST = 'FAIL(sig=t000001) old/a.test.js > one  # why\nFAIL(sig=t000001) old/a.test.js > two\n';

function branch(files = {}) {
  const p = repository('jest30', { 'old/a.test.js': SOURCE, [EXPECTATIONS]: LIST, ...files });
  p.commit('Start');
  p.git('checkout', '-qb', 'topic');
  return Object.assign(p, { lint: (...more) => p.cli(['lint', '--against', 'main', ...more]) });
}

test.each([
  ['a swap', { [EXPECTATIONS]: LIST.replace('two', 'three') }, `${EXPECTATIONS}:2: Newly excused`],
  [
    'a swap to a test that is renamed for it',
    { [EXPECTATIONS]: LIST.replace('two', 'five'), 'old/a.test.js': SOURCE.replace('three', 'five') },
    'a.test.js > five',
  ],
  ['a file that does not load', { [EXPECTATIONS]: `${LIST}ERROR old/a.test.js > <load>\n` }, '<load>'],
  [
    'a list in another folder',
    { [`old/${EXPECTATIONS}`]: 'SKIP a.test.js > four\n' },
    `old/${EXPECTATIONS}:1: Newly excused: SKIP  old/a.test.js > four`,
  ],
  [
    'a copy of a listed file',
    { 'new/a.test.js': SOURCE, [EXPECTATIONS]: LIST.replaceAll('old', 'new') },
    'new/a.test.js > one',
  ],
  [
    'another list in the options',
    { 'package.json': '{ "qmexpect": { "outcomes": "own.txt" } }', 'own.txt': LIST },
    'own.txt:1',
  ],
])('%s is growth', async (_, files, named) => {
  expect(await branch().write(files).lint()).toMatchObject({ code: 1, stdout: expect.stringContaining(named) });
});

test.each([
  [
    'another way to fail, and other words',
    { [EXPECTATIONS]: LIST.replaceAll('FAIL', 'ERROR').replace('t000001', 't000002').replace('why', 'how') },
  ],
  ['a moved folder', { old: null, 'new/a.test.js': SOURCE, [EXPECTATIONS]: LIST.replaceAll('old', 'new') }],
  ['a renamed file', { old: null, 'b.test.ts': SOURCE, [EXPECTATIONS]: LIST.replaceAll('old/a.test.js', 'b.test.ts') }],
  [
    'a renamed test',
    { 'old/a.test.js': SOURCE.replace('two', 'two more'), [EXPECTATIONS]: LIST.replace('two', 'two more') },
  ],
  ['a list that moves to its folder', { [EXPECTATIONS]: null, [`old/${EXPECTATIONS}`]: LIST.replaceAll('old/', '') }],
  ['a list saved as UTF-16', { [EXPECTATIONS]: Buffer.from(`\ufeff${LIST.replaceAll('\n', '\r\n')}`, 'utf16le') }],
])('%s is no growth', async (_, files) => {
  const p = branch().write(files);
  expect(await p.lint()).toMatchObject({ code: 0, stdout: expect.stringContaining('no change') });
  p.commit('Change');
  expect((await p.lint()).code).toBe(0);
});

test('a branch may be behind a pruned main, but a union merge may not bring lines back', async () => {
  const p = branch({ '.gitattributes': `${EXPECTATIONS} merge=union\n` });
  p.commit('Reword', { [EXPECTATIONS]: LIST.replace('why', 'how') });
  p.git('checkout', '-q', 'main');
  p.commit('Prune', { [EXPECTATIONS]: LIST.replace(/.*two\n/, '') });
  p.git('checkout', '-q', 'topic');
  expect((await p.lint()).code).toBe(0);
  p.git('merge', '-q', '--no-edit', 'main');
  expect(await p.lint()).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Newly excused: FAIL(sig=t000001)  old/a.test.js > two'),
  });
});

test('a pattern that allows everything is red under either option, and under no other', async () => {
  const p = branch().write({ [EXPECTATIONS]: `${LIST}FAIL|ERROR|PASS|UNTESTED  *  # flaky\n` });
  const codes = await Promise.all(
    [['--against', 'main'], ['--strict'], []].map(async (args) => (await p.cli(['lint', ...args])).code),
  );
  expect(codes).toEqual([1, 1, 0]);
});

test.each([
  ['*', true],
  ['*.test.js > *', true],
  ['old/*', true],
  ['old/a.test.js > t*', false],
])('lint warns of a pattern for the whole suite, and --strict fails on it: %s is %s', async (id, whole) => {
  const p = branch().write({ [EXPECTATIONS]: `FAIL|PASS  ${id}\n` });
  const [plain, strict] = [await p.cli(['lint']), await p.cli(['lint', '--strict'])];
  expect(plain.code).toBe(0);
  expect(/warning.*the whole suite/i.test(plain.stdout)).toEqual(whole);
  expect(strict.code).toEqual(Number(whole));
});

describe('a base that cannot be read', () => {
  test('is red in a shallow clone, where the printed fetch mends it', async () => {
    const p = branch();
    p.commit('Work');
    p.git('clone', '-q', '--depth=1', `file://${p.dir}`, 'clone');
    const how = { cwd: 'clone' };
    folder(p.path('clone')).write({ 'run.jsonl': resultsFile({ 'old/a.test.js > three': 'PASS' }) });
    const summarize = () => p.cli(['summarize', 'run.jsonl', '--against', 'origin/main'], how);
    const { code, stdout } = await summarize();
    expect(code).toBe(1);
    expect((await start('sh', ['-c', /git fetch.*/.exec(stdout)[0]], { cwd: p.path('clone') })).code).toBe(0);
    expect((await summarize()).code).toBe(0);
  });

  test('is red where its list is malformed, or there is no repository', async () => {
    const p = branch({ [EXPECTATIONS]: 'FIAL a > b\n' }).write({ [EXPECTATIONS]: '' });
    expect(await p.lint()).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/cannot be compared.* [\da-f]{8}:test-expectations.txt:1/),
    });
    expect(await p.write({ '.git': null }).lint()).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('no git repository'),
    });
  });
});

test('the report and the job summary tell fixed from deleted and added', async () => {
  const p = branch({ 'b.test.js': fails('x'), [EXPECTATIONS]: `${LIST}FAIL b.test.js > x\n` }).write({
    'b.test.js': null,
    [EXPECTATIONS]: 'FAIL old/a.test.js > four\n',
    'run.jsonl': resultsFile({ 'old/a.test.js > one': 'PASS', 'old/a.test.js > four': 'FAIL' }),
  });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: p.path('summary.md') };
  const { code, stdout, stderr } = await p.cli(['summarize', 'run.jsonl', '--against', 'main'], { env });
  for (const text of [stdout, p.read('summary.md')])
    expect(text).toMatch(
      /1 fixed, 2 deleted, 1 added\.\s+Fixed:\s.*> one`?\s+Deleted.*\s.*> x`?\s.*> two`?\s+Added.*\s.*> four/,
    );
  expect(code).toBe(1);
  expect(stderr).toContain(`::error title=qmexpect,file=${EXPECTATIONS},line=1::`);
});
