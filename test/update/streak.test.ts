import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { folderWith } from './stored.js';

const FLAKY = 'FAIL|PASS a.js > t # why';
const OUTCOMES = { P: 'PASS', F: 'FAIL', E: 'ERROR', S: 'UNTESTED', R: { outcome: 'PASS', 'qmexpect.flaky': '1' } };
const at = (day, minute = 0) => ({
  'qmtest.run.start_time': new Date(Date.UTC(2026, 0, day + 1, 0, minute)).toISOString(),
});
/** One run a night, each a letter. */
const nights = (letters, { facts, ...options } = {}, minute = 0) =>
  letters
    .split('')
    .map((letter, day) => [{ 'a.js > t': OUTCOMES[letter] }, { ...options, facts: { ...at(day, minute), ...facts } }]);
const prune = (runs, list = FLAKY) => folderWith(list).prune(runs, { streak: 3 });

test.each([
  ['FPPP', [], ''],
  ['PFFF', ['FAIL a.js > t # why'], ''],
  ['PPSP', [], ''],
  ['FPSP', [FLAKY], 'PASS in the latest 2 of the 3 runs'],
  ['PPPRPP', [FLAKY], 'PASS in the latest 2 of the 3 runs'],
  ['PPPR', [FLAKY], 'no streak yet'],
  ['PPPF', [FLAKY], 'FAIL in the latest 1 of the 3 runs'],
  ['EEE', [FLAKY], 'It stays'],
])('the nights %s, in any order of files, leave %j', async (letters, lines, note) => {
  for (const runs of [nights(letters), nights(letters).reverse()])
    expect(await prune(runs)).toMatchObject({ lines, notes: expect.stringContaining(note) });
});

test('copies of a run, its shards and their merged file count once', async () => {
  const shard = (index, day) => [
    { [index === 2 ? 'a.js > t' : 'b.js > t']: 'PASS' },
    { facts: at(day, index - 1), header: { shard: { index, count: 2 } } },
  ];
  const days = (...some) => some.flatMap((day) => [shard(1, day), shard(2, day), shard(2, day)]);
  expect((await prune([...days(0, 1), ...nights('PP'), ...nights('PP')])).notes).toMatch(
    /^\S+ PASS in the latest 2 of/,
  );
  expect(await prune(days(0, 1, 2))).toMatchObject({ lines: [], notes: '' });
});

test('runs without a time are told apart by their results, and must all agree', async () => {
  const undated = (duration, outcome = 'PASS') => [{ 'a.js > t': { outcome, 'qmexpect.duration': duration } }];
  expect((await prune(['1', '1', '2'].map((duration) => undated(duration)))).lines).toEqual([FLAKY]);
  const three = ['1', '2', '3'].map((duration) => undated(duration));
  expect((await prune([undated('1', 'FAIL'), ...three])).lines).toEqual([FLAKY]);
  expect((await prune(three)).lines).toEqual([]);
});

test('a streak speaks only for the conditions under which it ran', async () => {
  const windows = (letters) => nights(letters, { facts: { os: 'win32' } }, 1);
  expect((await prune(nights('PPP'), 'FAIL|PASS(os=win32) a.js > t')).lines).toEqual(['FAIL|PASS(os=win32) a.js > t']);
  expect((await prune(nights('PPP'), 'FAIL|PASS(os=linux|win32) a.js > t')).lines).toEqual([
    'FAIL|PASS(os=win32) a.js > t',
  ]);
  expect((await prune([...nights('PPP'), ...windows('FFF')], 'FAIL|PASS(os=linux|win32) a.js > t')).lines).toEqual([
    'FAIL(os=win32) a.js > t',
  ]);
  expect((await prune([...nights('PPPPP'), ...windows('F')])).lines).toEqual([FLAKY]);
  expect((await prune(nights('PPP', { end: { someProjects: true } }))).lines).toEqual([FLAKY]);
});

test('a run that was cut short adds nothing to a streak, and does not stand in its way', async () => {
  const cut = nights('P', { end: false }, 1);
  expect((await prune([...nights('PP'), ...cut])).lines).toEqual([FLAKY]);
  const { lines, notes } = await prune([...nights('PPP'), ...cut], `${FLAKY}\nFAIL a.js > gone`);
  expect(lines).toEqual(['FAIL a.js > gone']);
  expect(notes).toContain('cut short');
});

test('a pattern needs runs of all its tests, and a set under a wider entry becomes PASS', async () => {
  expect((await prune(nights('PPP'), 'FAIL|PASS *')).lines).toEqual([]);
  expect((await prune(nights('PPP', { end: { someFiles: true } }), 'FAIL|PASS *')).lines).toEqual(['FAIL|PASS *']);
  expect((await prune(nights('PPP'), `ERROR *\n${FLAKY}`)).lines).toEqual(['ERROR *', 'PASS a.js > t']);
});

test('the command takes a folder of nights, and refuses a streak of none', async () => {
  const files = nights('FPPP').map((run, day) => [`nights/${day}/results.jsonl`, resultsFile(...run)]);
  const suite = project('vitest4', { ...Object.fromEntries(files), 'a.js': '', [EXPECTATIONS]: FLAKY });
  expect((await suite.cli(['prune', '--streak', '0', 'nights'])).code).toBe(2);
  expect(suite.read()).toEqual(FLAKY);
  expect((await suite.cli(['prune', '--streak', '3', 'nights'])).code).toBe(0);
  expect(suite.read()).toBe('');
});
