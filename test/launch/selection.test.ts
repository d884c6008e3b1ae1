import { expect, test } from 'vitest';
import { snapshotFile } from '../gate/scenarios.js';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { LAST, NOTE, plain, ROUNDS, SAMPLE } from './sample.js';

const SNAPSHOTS = '__snapshots__/a.test.js.snap';

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  const stored = {
    'a.test.js': `for (const name of 'ab') test(name, () => expect(name).toMatchSnapshot());`,
    [SNAPSHOTS]: snapshotFile(runner, { 'a 1': '"a"', 'b 1': '"b"' }),
  };

  test('a folder or file is chosen exactly, as the shell completes it', { tags: ['either'] }, async () => {
    const p = plain(runner, { ...SAMPLE, 'old/test/net/fetch.test.js': 'throw new Error("not chosen");' });
    const { code } = await p.cli(['run', './net/', 'net/fetch.test.js'], { cwd: 'test' });
    expect(code).toBe(0);
    expect(p.ran()).toEqual(['fetches']);
    expect(p.records().at(-1).end.someFiles).toBe(true);
  });

  test('suites and tests mix, each runs once, and what was left out is neither gone nor obsolete', async () => {
    const entries = `FAIL  ${ROUNDS}\nFAIL  test/cart.test.js > empties\n`;
    const suites = { smoke: ['network', 'test/cart.test.js > totals'], network: ['test/net'] };
    const p = plain(runner, {
      ...SAMPLE,
      ...stored,
      [EXPECTATIONS]: entries,
      'package.json': JSON.stringify({ qmexpect: { suites } }),
    });
    const { code } = await p.cli(['run', 'smoke', ROUNDS, 'a.test.js > a', '--fail-on', 'all'], {
      env: { CI: 'true' },
    });
    expect(code).toBe(0);
    expect(p.ran().sort()).toEqual(['adds', 'fetches', 'rounds']);
    expect(Object.keys(p.outcomes())).toHaveLength(4);
    await p.cli(['prune']);
    expect(p.read()).toBe(entries);
  });

  test('an unknown id exits 2 and suggests the nearest', { tags: ['either'] }, async () => {
    const p = plain(runner);
    const title = await p.cli(['run', 'test/cart.test.js > totals > runds']);
    expect(title).toMatchObject({ code: 2, stderr: expect.stringContaining(`Did you mean '${ROUNDS}'?`) });
    const file = await p.cli(['run', 'fetch']);
    expect(file).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean 'test/net/fetch.test.js'?") });
    expect(p.ran()).toEqual([]);
  });

  test('--rerun runs exactly the unexpected tests, whatever their titles hold', async () => {
    const p = plain(runner, {
      [EXPECTATIONS]: 'FAIL  a.test.js > known\nFAIL  a.test.js > fixed\n',
      'a.test.js': `${NOTE} const fails = (name) => () => { note(name); expect(1).toBe(2); };
        test('a > b (c*) [$^]\\n"', fails('odd'));
        test('twin', () => note('first twin'));
        test('twin', fails('second twin'));
        test('TWIN', () => note('capitals'));
        test('same', fails('same'));
        describe('same', () => test('inside', () => note('inside')));
        test('known', fails('known'));
        test('fixed', () => note('fixed'));
        describe('blocked', () => { beforeAll(() => { note('hook'); throw new Error('no'); }); test('t', () => {}); });`,
      'b.test.js': `${NOTE} note('loading'); throw new Error('no');`,
    });
    await p.cli(['run']);
    p.ran();
    const { code } = await p.cli(['run', '--rerun', LAST]);
    expect(code).toBe(1);
    expect([...new Set(p.ran())].sort()).toEqual(['fixed', 'hook', 'loading', 'odd', 'same', 'second twin']);
    expect(p.outcomes()['b.test.js > <load>']).toBe('ERROR');
    await p.cli(['run', '--rerun', LAST, 'a.test.js > twin <2>', 'a.test.js > known']);
    expect(p.ran().filter((name) => name !== 'loading')).toEqual(['second twin']);
  });

  test(
    '--rerun with nothing to run is green only if the file had no other reason for red',
    { tags: ['either'] },
    async () => {
      const tests = { 'test/cart.test.js > empties': 'PASS', 'test/cart.test.js > gone': 'FAIL' };
      const p = plain(runner, { ...SAMPLE, clean: resultsFile(tests), cut: resultsFile(tests, { end: false }) });
      expect(await p.cli(['run', '--rerun', 'clean'])).toMatchObject({
        code: 0,
        stderr: expect.stringContaining('> gone'),
      });
      expect(await p.cli(['run', '--rerun', 'cut'])).toMatchObject({
        code: 1,
        stdout: expect.stringContaining('cut short'),
      });
      expect(p.ran()).toEqual([]);
    },
  );

  test('an update does not remove the snapshots of tests that were left out', async () => {
    const p = plain(runner, stored);
    await p.cli(['run', 'a.test.js > a', '--', '-u']);
    expect(p.outcomes()).toEqual({ 'a.test.js > a': 'PASS' });
    expect(p.read(SNAPSHOTS)).toEqual(stored[SNAPSHOTS]);
  });

  test('thousands of ids can be named', { tags: ['either'] }, async () => {
    const p = plain(runner, { 'a.test.js': `for (let n = 0; n < 4000; n++) test('case ' + n, () => {});` });
    const ids = Array.from({ length: 3000 }, (_, n) => `a.test.js > case ${n}`);
    expect((await p.cli(['run', ...ids])).code).toBe(0);
    expect(Object.keys(p.outcomes()).sort()).toEqual(ids.sort());
  });

  test('a chosen test that the runner does not find again makes the run red', { tags: ['either'] }, async () => {
    const p = plain(runner, {
      'a.test.js': `${NOTE} test(require('node:fs').existsSync('ran.txt') ? 'later' : 'first', () => {}); test('b', () => {}); note('');`,
    });
    const { code, stdout } = await p.cli(['run', 'a.test.js > first', 'a.test.js > b']);
    expect(code).toBe(1);
    expect(stdout).toContain('did not find it again');
  });
});
