import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { folderWith } from './stored.js';

const failing = (count, causeOf) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `${index % 25}.js > t${index}`,
      { outcome: 'ERROR', 'qmtest.cause': causeOf(index) },
    ]),
  );

test('accept refuses more than --max-new entries, names their one cause, and sums a large change up by file', async () => {
  const suite = project('vitest4', { 'run.jsonl': resultsFile(failing(51, (index) => `Refused on port ${index}.`)) });
  const refused = await suite.cli(['accept', 'run.jsonl', '--max-new', '50']);
  expect(refused.code).toBe(1);
  expect(suite.exists(EXPECTATIONS)).toBe(false);
  expect(refused.stderr).toMatch(
    /51 entries would be added.*\n51 of the 51 new entries have one cause.*\n {2}Refused on port/,
  );
  const { code, stdout } = await suite.cli(['accept', 'run.jsonl', '--max-new', '51']);
  expect(code).toBe(0);
  expect(suite.read().match(/^ERROR/gm)).toHaveLength(51);
  expect(stdout).toMatch(
    /^Newly listed, 51 tests:\n {2}51 tests, such as .*\n.*Refused.*\n\n {2}0.js: 3 added.\n(.*\n){19} {2}and 5 more files\n\n.*51 added[^]*have one cause/,
  );
});

test('failures of several causes get no note', async () => {
  expect((await folderWith().accept([[failing(12, (index) => `No ${['x', 'y'][index % 2]}.`)]])).notes).toBe('');
});

test('a listed test that fails another way counts as new, and a fixed or re-signed one does not', async () => {
  const folder = folderWith('FAIL(sig=v000001) a.js > t\nFAIL a.js > s > *\n');
  const run = (outcome) => [[{ 'a.js > t': outcome, 'a.js > s > u': 'PASS', 'a.js > s > v': 'FAIL' }]];
  await expect(folder.accept(run('ERROR'), { maxNew: 0 })).rejects.toThrow('1 entry would be added');
  expect((await folder.accept(run('FAIL v000002'), { maxNew: 0 })).lines).toContain('PASS a.js > s > u');
});
