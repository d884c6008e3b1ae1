import { describe, expect, test } from 'vitest';
import { folderWith, LIST } from './stored.js';

describe('a run of some projects', () => {
  const some = (tests) => [[tests, { end: { someProjects: true } }]];

  test('gives a new entry its project', async () => {
    const { lines } = await folderWith().accept(some({ '[one] a.js > t': 'FAIL' }));
    expect(lines).toEqual(['FAIL(project=one) a.js > t']);
  });

  test('prunes only what speaks of those projects alone, and says why the rest stays', async () => {
    const kept = [
      'FAIL a.js > t # why',
      'FAIL a.js > elsewhere',
      'FAIL(project=one|two) a.js > other',
      'FAIL a.js > s > *',
    ];
    const list = [...kept, 'FAIL(project=one|two) a.js > u', 'FAIL(project=two) a.js > gone', 'FAIL gone.js > t'];
    const { lines, notes } = await folderWith(list.join('\n')).prune(
      some({ '[two] a.js > t': 'PASS', '[two] a.js > u': 'PASS', '[two] a.js > s > v': 'PASS' }),
    );
    expect(lines).toEqual([...kept, 'FAIL(project=one) a.js > u']);
    expect(notes).toContain('2 entries stay');
  });

  test('is carved out of an entry for all, with its reason and expiry', async () => {
    const list = ['FAIL a.js > gone', 'FAIL a.js > t # why', 'FAIL(until=2999-01-01) a.js > u # because'];
    const { lines } = await folderWith(list.join('\n')).accept(
      some({ '[two] a.js > t': 'PASS', '[two] a.js > u': 'ERROR' }),
    );
    expect(lines).toEqual([
      list[0],
      list[1],
      'PASS(project=two) a.js > t',
      list[2],
      'ERROR(project=two, until=2999-01-01) a.js > u # because',
    ]);
  });
});

test('a file is not missing because its name is decomposed, or in another letter case', async () => {
  const kept = ['FAIL café/thé.js > t', 'FAIL Sub/B.js > t'];
  const folder = folderWith([...kept, 'FAIL café/gone.js > t'].join('\n'), {
    'cafe\u0301/the\u0301.js': '',
    'sub/b.js': '',
  });
  expect((await folder.prune([[{ 'a.js > t': 'PASS' }]])).lines).toEqual(kept);
});

test('a list in a folder whose name is decomposed is read and written', async () => {
  const folder = folderWith(undefined, { [`cafe\u0301/${LIST}`]: 'FAIL a.js > t\n' });
  const runs = [[{ 'café/a.js > t': 'FAIL', 'café/a.js > u': 'FAIL' }]];
  await folder.accept(runs);
  expect(folder.lines(`cafe\u0301/${LIST}`)).toEqual(['FAIL a.js > t', 'FAIL a.js > u']);
  expect((await folder.judge(runs)).red).toBe('');
});

test.each([
  ['also', 'ERROR a.js > t', ['ERROR(sig=v000002) a.js > t']],
  ['also', 'ERROR a.js > *', ['ERROR a.js > *', 'ERROR(sig=v000002) a.js > t']],
  ['also', 'ERROR(sig=j000001) a.js > t', ['ERROR(sig=j000001|v000002) a.js > t']],
  ['only', 'ERROR(sig=v000001) a.js > t', ['ERROR(sig=v000002) a.js > t']],
])('a failure around a test (%s) is not excused by "%s", until accept signs it', async (around, list, lines) => {
  const folder = folderWith(list);
  const runs = [[{ 'a.js > t': { outcome: 'ERROR', 'qmexpect.signature': 'v000002', 'qmexpect.around': around } }]];
  expect(await folder.judge(runs)).toMatchObject({
    red: '1 listed test now fails another way.',
    said: expect.stringContaining('A hook or fixture failed'),
  });
  expect((await folder.accept(runs)).lines).toEqual(lines);
  expect((await folder.judge(runs)).red).toBe('');
});
