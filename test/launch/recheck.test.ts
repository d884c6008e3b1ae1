import { describe, expect, test } from 'vitest';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS } from '../support/project.js';
import { NOTE, plain } from './sample.js';

/** `tries(name)` counts the calls so far, across processes. */
const TRIES = `${NOTE} const tries = (name) => {
  note(name);
  return require('node:fs').readFileSync('ran.txt', 'utf8').split('\\n').filter((line) => line === name).length;
};\n`;
const FLAKY = `${TRIES} test('flaky', () => expect(tries('flaky')).toBe(2));\n`;

test.each(ALL_RUNNERS)(
  '%s: a regression that passes when run again is flaky, and keeps its first failure',
  async (runner) => {
    const p = plain(
      runner,
      {
        [EXPECTATIONS]: 'FAIL  a.test.js > known\n',
        'a.test.js': `${TRIES}
        test('third time', () => expect(tries('third')).toBe(3));
        test('known', () => expect(tries('known')).toBe(0));
        test('passes', () => note('passes'));`,
      },
      { config: { bail: 1 } },
    );
    const { code, stdout } = await p.cli(['run', '--recheck', '3']);
    expect(p.ran()).toEqual(['third', 'known', 'passes', 'third', 'third']);
    expect(p.results()['a.test.js > third time']).toMatchObject({
      outcome: 'PASS',
      annotations: { 'qmexpect.flaky': '2', 'qmexpect.actual': '1' },
    });
    expect([code, stdout]).toEqual([0, expect.stringContaining('PASS, flaky')]);
    expect((await p.cli(['summarize', '--fail-on', 'flaky'])).code).toBe(1);
  },
);

describe.each(BOTH_RUNNERS)('%s', (runner) => {
  const isVitest = runner.startsWith('vitest');

  test('a test that fails every time stays a regression', async () => {
    const p = plain(runner, { 'a.test.js': `${TRIES} test('broken', () => expect(tries('broken')).toBe(0));` });
    const { code } = await p.cli(['run', '--recheck', '2']);
    expect([code, p.ran().length, p.outcomes()]).toEqual([1, 3, { 'a.test.js > broken': 'FAIL' }]);
  });

  test('a missed coverage threshold stays red, though the test is cleared', async () => {
    const config = isVitest
      ? { coverage: { enabled: true, provider: 'custom', customProviderModule: './coverage.mjs' } }
      : { collectCoverage: true, coverageProvider: 'v8', coverageThreshold: { global: { functions: 100 } } };
    const files = {
      'a.test.js': `require('./lib.js'); ${FLAKY}`,
      'lib.js': 'exports.unused = function unused() { return 1; };',
      'coverage.mjs': `export default { getProvider: () => ({ name: 'strict', initialize() {}, resolveOptions: () => ({ enabled: true }),
        clean() {}, onAfterSuiteRun() {}, generateCoverage() {}, reportCoverage() { process.exitCode = 1; } }) };`,
    };
    const p = plain(runner, files, { config });
    const { code, stdout } = await p.cli(['run', '--recheck', '1']);
    expect([code, p.outcomes()]).toEqual([1, { 'a.test.js > flaky': 'PASS' }]);
    expect(stdout).toContain('failed for a reason that is no test result');
    expect((await p.cli(['summarize'])).code).toBe(1);
  });

  test.each([
    ['a hook fails', `afterAll(() => { if (tries('hook') > 1) throw new Error('late'); });`],
    ['the process dies', `afterAll(() => { if (tries('hook') > 1) process.kill(process.pid, 'SIGKILL'); });`],
  ])('a pass does not count if %s in that try', async (_, hook) => {
    const p = plain(runner, { 'a.test.js': FLAKY + hook });
    const { code } = await p.cli(['run', '--recheck', '1']);
    expect([code, p.outcomes()]).toEqual([1, { 'a.test.js > flaky': 'FAIL' }]);
  });

  test('a file that does not load stays red', async () => {
    const p = plain(runner, { 'a.test.js': FLAKY, 'b.test.js': 'throw new Error("no");' });
    const { code } = await p.cli(['run', '--recheck', '1']);
    expect([code, p.outcomes()]).toEqual([1, { 'a.test.js > flaky': 'PASS', 'b.test.js > <load>': 'ERROR' }]);
  });

  test("a shard's test is run again wherever it would fall, and the project's own report is left as it was", async () => {
    const p = plain(runner, {
      'a.test.js': `${FLAKY} test('other', () => {});`,
      'b.test.js': `${FLAKY} test('other', () => {});`,
    });
    const json = isVitest ? '--reporter=json' : '--json';
    const { code } = await p.cli(['run', '--recheck', '1', '--', '--shard=2/2', json, '--outputFile=own.json']);
    expect([code, JSON.parse(p.read('own.json')).testResults[0].assertionResults[1].status]).toEqual([0, 'passed']);
  });
});
