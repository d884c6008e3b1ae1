import { expect, test } from 'vitest';
import { NOTE, plain, ROUNDS, SAMPLE } from '../launch/sample.js';
import { testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const lines = async (running) => (await running).stdout.trimEnd().split('\n');

testOn(ALL_RUNNERS)('%s: ls -R lists everything, and runs and writes nothing', async (runner) => {
  const p = plain(runner, {
    'test/a.test.js': `${NOTE} beforeAll(() => note('hook'));
      describe('s', () => { test.each([1])('n %i', () => note('test')); test.skip('skipped', () => {}); });`,
    'test/b.test.js': 'throw new Error("no");',
  });
  expect(await lines(p.cli(['ls', '-R']))).toEqual([
    'test/',
    'test/a.test.js',
    'test/a.test.js > s',
    'test/a.test.js > s > n 1',
    'test/a.test.js > s > skipped',
    'test/b.test.js',
    'test/b.test.js > <load>',
  ]);
  expect(p.ran()).toEqual([]);
  expect(p.exists('.qmexpect')).toBe(false);
});

testOn(BOTH_RUNNERS)(
  '%s: ls lists one level, and -l adds the entry that governs each test',
  { tags: ['either'] },
  async (runner) => {
    const p = plain(runner, {
      ...SAMPLE,
      [EXPECTATIONS]: `FAIL(db=pg)  * > rounds  # why\nERROR(os=plan9)  ${ROUNDS}\n`,
    });
    expect(await lines(p.cli(['ls', '--long', '-a', 'db=pg', 'test', 'test/cart.test.js > totals']))).toEqual([
      'suite     test/cart.test.js',
      'test      test/cart.test.js > totals > adds',
      `test      ${ROUNDS}`,
      '            test-expectations.txt:1: FAIL(db=pg)  * > rounds  # why',
      'suite     test/net/',
    ]);
    expect(await p.cli(['ls', 'tset'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Did you mean 'test'"),
    });
  },
);

test("ls reads results files, mounted by name or found in the packages' folders", async () => {
  const results = resultsFile({ 'a.test.js > x': 'PASS' });
  const p = plain('vitest4', {
    'one/.qmexpect/results.jsonl': results,
    'libs/two/.qmexpect/results.jsonl': results,
    results,
  });
  const listed = await lines(
    p.cli(['ls', '--recursive', '--last', '--results', 'results', '--mount', 'three=results']),
  );
  expect(listed.filter((id) => id.endsWith(' > x'))).toEqual(
    ['', 'libs/two/', 'one/', 'three/'].map((folder) => `${folder}a.test.js > x`),
  );
});
