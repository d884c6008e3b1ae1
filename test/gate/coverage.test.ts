/** What a run covered: a flag that leaves files out makes a narrowed run, and one that leaves none out does not. */
import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, EXPECTATIONS, fails, oneWorker, passes, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { repository } from '../why/repository.js';

const FILES = {
  'test/unit/a.test.js': passes('works'),
  'test/api/b.test.cjs': fails('known'),
  [EXPECTATIONS]: 'FAIL test/api/b.test.cjs > known\n',
};

const FLAGS = {
  vitest: { some: ['--dir=test/unit', '--root=test/unit', '--exclude=**/api/**'], all: ['--dir=test'] },
  jest: {
    some: [
      '--roots=test/unit',
      '--rootDir=test/unit',
      '--testMatch=**/a.test.js',
      '--testPathIgnorePatterns=api',
      '--modulePathIgnorePatterns=api',
      '--moduleFileExtensions=js',
    ],
    all: ['--roots=test', '--testPathIgnorePatterns=nothing'],
  },
};

describeOn(ALL_RUNNERS)('%s', { tags: ['more'] }, (runner) => {
  const { some, all } = FLAGS[runner.replace(/\d+/, '')];
  const config = {
    ...oneWorker(runner),
    ...(runner.startsWith('jest') && { testMatch: ['**/*.test.*'], moduleFileExtensions: ['js', 'cjs'] }),
  };

  test.each(some)('%s narrows the run, so the other files are neither missed nor called unused', async (flag) => {
    const p = repository(runner, FILES, { config, gate: { strict: true } });
    p.commit('Start');
    // Under `--root`, Vitest 5 does not look for a config in the folders above.
    const { code, output } = await p.run([flag, ...(p.isVitest ? [`--config=${p.path('vitest.config.mjs')}`] : [])]);
    expect(code, output).toBe(0);
    expect(output).not.toContain('b.test.cjs');
    expect(p.records().at(-1).end.someFiles).toBe(true);
  });

  test.each(all)('%s leaves nothing out, so the run is whole', async (flag) => {
    const p = project(runner, FILES, { config });
    expect((await p.cli(['run', '--', flag])).code).toBe(0);
    expect(p.records().at(-1).end.someFiles).toBe(false);
  });
});

test('one narrowed package hides nothing of another', async () => {
  const files = { 'a/x.test.js': '', 'a/y.test.js': '', 'b/x.test.js': '', 'b/y.test.js': '' };
  const p = repository('jest30', { ...files, [EXPECTATIONS]: 'FAIL a/x.test.js > off\nFAIL b/x.test.js > off\n' });
  p.commit('Start');
  const tests = {
    'a/x.test.js > on': 'PASS',
    'a/x.test.js > off': 'UNTESTED',
    'b/x.test.js > on': 'PASS',
    'b/x.test.js > off': 'UNTESTED',
  };
  const narrowed = { filtered: true, someFiles: true };
  p.write({
    'run.jsonl': resultsFile(tests, { end: { ...narrowed, parts: [{ folder: 'a', ...narrowed }, { folder: 'b' }] } }),
  });
  const { unexpected } = JSON.parse((await p.cli(['summarize', 'run.jsonl', '--strict', '--json'])).stdout);
  expect(unexpected.map(({ id }) => id)).toEqual(['b/x.test.js > off', 'b/y.test.js > <not run>']);
});
