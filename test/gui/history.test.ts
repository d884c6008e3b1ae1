import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { everyList } from '../../src/project/lists.js';
import { readHistory } from '../../src/report/html/history.js';
import { EXPECTATIONS, project } from '../support/project.js';
import { commit, git } from './git.js';
import { dayIn } from './support.js';

async function historyOf(p, root = p.dir) {
  const { burnDown, since, noHistory } = readHistory(root, everyList(root, '').expectations.entries);
  return {
    noHistory,
    points: burnDown.map(([time, count]) => [new Date(time).toISOString().slice(0, 10), count]),
    since: (id, file = EXPECTATIONS) => since({ id, file: p.path(file) }),
  };
}

test('the burn-down counts entries that record debt, through merges, mounts and what is not committed', async () => {
  const p = project('vitest4');
  const mounted = `pkg/${EXPECTATIONS}`;
  commit(p, 50, ['\ufeff# qmexpect 1', 'FAIL  a > 1', 'FAIL  a > 2', 'FAIL  a > 3', 'PASS  a > 4', 'not an entry']);
  git(p, ['switch', '-c', 'side']);
  commit(p, 40, ['FAIL  a > 1  # now with a reason', 'FAIL  a > 3']);
  git(p, ['switch', 'main']);
  commit(p, 35, ['FAIL  b > 1\r'], mounted);
  git(p, ['merge', '--no-ff', 'side', '-m', 'Merge'], 30);
  commit(p, 10, ['FAIL  a > 1', 'ERROR  a > 2', 'FAIL  a > 3']);
  p.write({ [EXPECTATIONS]: 'FAIL  a > 1\nERROR  a > 2\n' });

  const { points, since } = await historyOf(p);
  expect(points).toEqual([
    [dayIn(-50), 3],
    [dayIn(-35), 4],
    [dayIn(-30), 3],
    [dayIn(-10), 4],
    [dayIn(0), 3],
  ]);
  expect(since('a > 1')).toEqual(dayIn(-50));
  expect(since('a > 2')).toEqual(dayIn(-10));
  expect(since('pkg/b > 1', mounted)).toEqual(dayIn(-35));
});

test('there is no history outside git, nor in a shallow clone, where every entry would look new', async () => {
  const p = project('vitest4', { [EXPECTATIONS]: 'FAIL  a > 1\n' });
  expect(await historyOf(p)).toMatchObject({ points: [], noHistory: 'uncommitted' });
  commit(p, 50, ['FAIL  a > 1']);
  commit(p, 5, ['FAIL  a > 1', 'FAIL  a > 2']);
  expect((await historyOf(p)).points).toHaveLength(2);
  git(p, ['clone', '--depth=1', pathToFileURL(p.dir).href, 'clone']);
  expect(await historyOf(p, p.path('clone'))).toMatchObject({ points: [], noHistory: 'unreadable' });
});

test('a history in which git could not see the lines gives no chart, in place of a wrong one', async () => {
  const p = project('vitest4');
  commit(p, 9, ['FAIL  a > 1', 'FAIL  a > 2']);
  p.write({ [EXPECTATIONS]: Buffer.from('\ufeffFAIL  a > 1\n', 'utf16le') });
  expect((await historyOf(p)).points).toEqual([]);
});

test("the chart has the total of each commit, and a list that is paid off keeps its past, whatever git's config says", async () => {
  const p = project('vitest4');
  const other = `a b/${EXPECTATIONS}`;
  commit(p, 30, ['FAIL  a > 1', 'FAIL  a > 2']);
  p.write({ [other]: 'FAIL  b > 1\nFAIL  b > 2\n' });
  git(p, ['add', other]);
  commit(p, 20, ['FAIL  a > 1']);
  git(p, ['rm', other]);
  git(p, ['commit', '-m', 'Pay it off'], 10);
  for (const setting of ['log.follow true', 'log.diffMerges off', 'diff.mnemonicPrefix true'])
    git(p, ['config', ...setting.split(' ')]);
  expect((await historyOf(p)).points).toEqual([
    [dayIn(-30), 2],
    [dayIn(-20), 3],
    [dayIn(-10), 1],
  ]);
});
