import { delimiter, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { snapshotFile } from '../gate/scenarios.js';
import { describeOn, testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS, JESTS, oneWorker, VITESTS } from '../support/project.js';
import { NOTE, plain } from './sample.js';

/** `tries(name)` counts the calls so far, across processes. */
const TRIES = `${NOTE} const tries = (name) => {
  note(name);
  return require('node:fs').readFileSync('ran.txt', 'utf8').split('\\n').filter((line) => line === name).length;
};\n`;
const FLAKY = `${TRIES} test('flaky', () => expect(tries('flaky')).toBe(2));\n`;

testOn(ALL_RUNNERS)(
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
      { config: { ...oneWorker(runner), bail: 1 } },
    );
    const { code, stdout } = await p.cli(['run', '--recheck', '3']);
    expect(p.ran()).toEqual([1, 2, 3].flatMap(() => ['third', 'known', 'passes']));
    expect(p.results()['a.test.js > third time']).toMatchObject({
      outcome: 'PASS',
      annotations: { 'qmexpect.flaky': '2', 'qmexpect.actual': '1' },
    });
    expect(code).toBe(0);
    expect(stdout).toContain('PASS, flaky');
    expect((await p.cli(['summarize', '--fail-on', 'flaky'])).code).toBe(1);
  },
);

/** Its size puts a file first in the order of either runner, until they have times and failures to go by. */
const large = (lines) => '// ..........\n'.repeat(lines);

testOn(ALL_RUNNERS)('%s: a second try has the same neighbours, order and seed, and no later file', async (runner) => {
  const isVitest = runner.startsWith('vitest');
  const files = {
    'a.test.js': `${large(300)} ${NOTE} test('litters', () => { note('litters'); require('node:fs').writeFileSync('litter', ''); });`,
    'b.test.js': `${large(200)} ${NOTE} test('trips', async () => {
      note('trips');
      await new Promise((go) => setTimeout(go, 300));
      const fs = require('node:fs');
      expect(fs.existsSync('litter') && (fs.rmSync('litter'), true)).toBe(false);
    });`,
    'c.test.js': `${large(100)} ${FLAKY} let changed = false;
      describe('one', () => { for (let n = 0; n < 12; n++) test('t' + n, () => note(n)); });
      for (const name of ['first', 'second']) test(name, () => { expect(changed).toBe(false); changed = true; });`,
    'd.test.js': `${NOTE} test('later', () => note('later'));`,
  };
  const config = isVitest
    ? { ...oneWorker(runner), sequence: { shuffle: { tests: true } }, fileParallelism: false }
    : { randomize: true };
  const p = plain(runner, files, { config });
  const { code, stderr } = await p.cli(['run', '--recheck', '1', '-j', '1']);
  const [first, second] = p.ran().join().split(',later,');
  expect(second).toBe(first);
  expect(first).toMatch(/^litters,trips,/);
  const failed = Object.entries(p.outcomes()).flatMap(([id, outcome]) => (outcome === 'PASS' ? [] : id));
  expect(failed).toEqual(['b.test.js > trips', expect.stringMatching(/first|second/)]);
  expect(code).toBe(1);
  expect(stderr).toContain('the 3 test files');
});

testOn(ALL_RUNNERS)('%s: a second try is instrumented too, and leaves the coverage of the first', async (runner) => {
  const isVitest = runner.startsWith('vitest');
  const files = {
    'a.test.js': `${FLAKY} test('minds coverage', () => expect(String(require('./lib.js').f) + globalThis.covered).not.toMatch(/cov_|true/));
      test('stores', () => { if (tries('stores') === 1) require('./lib.js').f(); });`,
    'lib.js': 'exports.f = function f() { return 1; };',
    'coverage.mjs': `import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
      let options;
      export default { startCoverage() { globalThis.covered = true; }, getProvider: () => ({ name: 'own',
        initialize(vitest) { options = vitest.config.coverage; }, resolveOptions: () => options,
        clean() { rmSync(options.reportsDirectory, { recursive: true, force: true }); }, onAfterSuiteRun() {}, generateCoverage() {},
        reportCoverage() { mkdirSync('coverage', { recursive: true }); appendFileSync('coverage/lcov.info', 'FNH:1'); } }) };`,
  };
  const config = isVitest
    ? { coverage: { provider: 'custom', customProviderModule: './coverage.mjs' } }
    : { coverageReporters: ['lcovonly'] };
  const p = plain(runner, files, { config });
  const { code } = await p.cli(['run', '--recheck', '1', '--', '--coverage']);
  expect(p.outcomes()).toMatchObject({ 'a.test.js > flaky': 'PASS', 'a.test.js > minds coverage': 'FAIL' });
  expect(code).toBe(1);
  expect(p.read('coverage/lcov.info').match(/FNH:\d/g)).toEqual(['FNH:1']);
});

testOn(JESTS)('%s: a test that fails only in a worker is tried again in a worker', async (runner) => {
  const p = plain(runner, {
    'a.test.js': `test('in band', () => expect(process.send).toBeUndefined());`,
    'b.test.js': FLAKY,
  });
  const { code } = await p.cli(['run', '--recheck', '1', '-j', '2']);
  expect(code).toBe(1);
  expect(p.outcomes()).toEqual({ 'a.test.js > in band': 'FAIL', 'b.test.js > flaky': 'PASS' });
});

testOn(VITESTS)(
  '%s: a flake is cleared beside type tests, and without isolation',
  { tags: ['more'] },
  async (runner) => {
    const files = {
      'a.test.js': `${large(100)} test('litters', () => { globalThis.litter = true; });`,
      'b.test.js': `${FLAKY} test('trips', () => expect(globalThis.litter).toBeUndefined());`,
      'c.test-d.ts': `import { test } from 'vitest'; test('types', () => {});`,
      'tsconfig.json': '{ "compilerOptions": { "skipLibCheck": true, "module": "preserve", "types": [] } }',
    };
    const config = { isolate: false, fileParallelism: false, typecheck: { enabled: true } };
    const p = plain(runner, files, { config });
    const bin = resolve('test/runners', runner, 'node_modules/.bin');
    await p.cli(['run', '--recheck', '1'], { env: { PATH: bin + delimiter + process.env.PATH } });
    expect(p.outcomes()).toMatchObject({ 'b.test.js > flaky': 'PASS', 'b.test.js > trips': 'FAIL' });
  },
);

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  const isVitest = runner.startsWith('vitest');

  test('a test that fails every time stays a regression', { tags: ['either'] }, async () => {
    const p = plain(runner, { 'a.test.js': `${TRIES} test('broken', () => expect(tries('broken')).toBe(0));` });
    const { code } = await p.cli(['run', '--recheck', '2']);
    expect(code).toBe(1);
    expect(p.ran()).toHaveLength(3);
    expect(p.outcomes()).toEqual({ 'a.test.js > broken': 'FAIL' });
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
    expect(code).toBe(1);
    expect(p.outcomes()).toEqual({ 'a.test.js > flaky': 'PASS' });
    expect(stdout).toContain('failed for a reason that is no test result');
    expect((await p.cli(['summarize'])).code).toBe(1);
  });

  test.each([
    ['a hook fails', `afterAll(() => { if (tries('hook') > 1) throw new Error('late'); });`],
    ['the process dies', `afterAll(() => { if (tries('hook') > 1) process.kill(process.pid, 'SIGKILL'); });`],
  ])('a pass does not count if %s in that try', { tags: ['either'] }, async (_, hook) => {
    const p = plain(runner, { 'a.test.js': FLAKY + hook }, { config: {} });
    const { code } = await p.cli(['run', '--recheck', '1']);
    expect(code).toBe(1);
    expect(p.outcomes()).toEqual({ 'a.test.js > flaky': 'FAIL' });
  });

  test('a pass does not count where a snapshot was just written or a neighbour stops short, and -u is not repeated', async () => {
    const p = plain(runner, {
      'a.test.js': `test('stores', () => expect(1).toMatchSnapshot());
        test('reads', () => expect(require('node:fs').existsSync('__snapshots__/a.test.js.snap')).toBe(true));`,
      'b.test.js': `${TRIES} test('image', () => { if (tries('image') === 1) throw new Error('No reference image; a new one was created.'); });`,
      'c.test.js': `${TRIES} let changed = false;
        test('stores', () => { const n = tries('stores'); if (n > 1) { expect(n).toMatchSnapshot(); throw new Error('early'); } expect(1).toMatchSnapshot(); changed = true; });
        test('trips', () => expect(changed).toBe(false));`,
      '__snapshots__/c.test.js.snap': snapshotFile(runner, { 'stores 1': 1 }),
      'd.test.js': FLAKY,
    });
    const { code, stderr } = await p.cli(['run', '--recheck', '1', '--', '-u']);
    expect(p.outcomes()).toMatchObject({
      'a.test.js > reads': 'FAIL',
      'b.test.js > image': 'ERROR',
      'c.test.js > trips': 'FAIL',
      'd.test.js > flaky': 'PASS',
    });
    expect(code).toBe(1);
    expect(stderr).toContain('The failures in a.test.js are not tried again');
    expect(p.read('__snapshots__/c.test.js.snap')).toContain('= `1`');
  });

  test('a file that does not load stays red', { tags: ['either'] }, async () => {
    const p = plain(runner, { 'a.test.js': FLAKY, 'b.test.js': 'throw new Error("no");' });
    const { code } = await p.cli(['run', '--recheck', '1']);
    expect(code).toBe(1);
    expect(p.outcomes()).toEqual({ 'a.test.js > flaky': 'PASS', 'b.test.js > <load>': 'ERROR' });
  });

  test("a shard's test is run again wherever it would fall, and the project's own report is left as it was", async () => {
    const p = plain(runner, {
      'a.test.js': `${FLAKY} test('other', () => {});`,
      'b.test.js': `${FLAKY} test('other', () => {});`,
    });
    const json = isVitest ? '--reporter=json' : '--json';
    const { code } = await p.cli(['run', '--recheck', '1', '--', '--shard=2/2', json, '--outputFile=own.json']);
    expect(code).toBe(0);
    expect(JSON.parse(p.read('own.json')).testResults[0].assertionResults[1].status).toBe('passed');
  });
});
