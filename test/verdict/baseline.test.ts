import { expect, test } from 'vitest';
import { optionsFor } from '../../src/project/stored-runs.js';
import { resultsFile } from '../support/runs.js';
import { folderWith } from '../update/stored.js';

const verdictsOf = ({ unexpected }) =>
  Object.fromEntries(unexpected.map(({ result, verdict }) => [result.id.slice(7), verdict]));
const inFile = (tests) =>
  Object.fromEntries(Object.entries(tests).map(([title, outcome]) => [`a.js > ${title}`, outcome]));

test('a baseline excuses what failed in it, on top of the list, and is counted apart', async () => {
  const folder = folderWith('FAIL a.js > listed\nSKIP a.js > hangs\nFAIL a.js > worse  # why\n');
  const same = { listed: 'FAIL', hangs: 'FAIL', worse: 'ERROR', inherited: 'FAIL' };
  const only = { outcome: 'FAIL', 'qmexpect.inexcusable': 'No.' };
  const base = { ...same, mended: 'FAIL', gone: 'FAIL', broken: 'PASS', other: 'FAIL', moved: 'FAIL v000001', only };
  const now = { ...same, mended: 'PASS', broken: 'FAIL', other: 'ERROR', moved: 'FAIL v000002', only: 'FAIL' };
  const report = await folder.judge([[inFile(now)]], folder.write('base', resultsFile(inFile(base))));
  expect(verdictsOf(report)).toEqual({
    broken: 'regression',
    hangs: 'regression',
    moved: 'changed',
    only: 'regression',
    other: 'regression',
  });
  expect(report).toMatchObject({ known: { count: 1 }, inBaseline: 3, stale: [] });
  expect(report.said).toContain('3 failures are not listed, and excused by the baseline.');
});

test('each leg of a baseline speaks for itself', async () => {
  const folder = folderWith();
  folder.write('base/linux.jsonl', resultsFile({ 'a.js > t': 'PASS' }));
  folder.write('base/win32.jsonl', resultsFile({ 'a.js > t': 'FAIL' }, { facts: { os: 'win32' } }));
  const on = async (os) =>
    (await folder.judge([[{ 'a.js > t': 'FAIL' }, { facts: { os } }]], `${folder.root}/base`)).red;
  expect(await on('win32')).toBe('');
  expect(await on('linux')).toBe('1 unexpected failure.');
});

test('a baseline that is missing, is no results file, or is the run itself is refused', async () => {
  const folder = folderWith('FAIL a.js > t\n');
  const runs = [[{ 'a.js > t': 'FAIL' }]];
  await expect(folder.judge(runs, `${folder.root}/none`)).rejects.toThrow('no such file');
  await expect(folder.judge(runs, `${folder.root}/test-expectations.txt`)).rejects.toThrow('results');
  const header = { annotations: { 'qmexpect.baseline': '.qmexpect/results.jsonl' } };
  expect(() => optionsFor(folder.root, [{ source: '', header }], {})).toThrow('against itself');
});
