import { chmodSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { judgeRuns, loadExpectations, openStoredRuns } from '../../src/index.js';
import { describeOn } from '../support/each-runner.js';
import {
  ALL_RUNNERS,
  BOTH_RUNNERS,
  EXPECTATIONS,
  fails,
  JESTS,
  passes,
  PLAYWRIGHTS,
  project,
  start,
} from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const LISTED = 'FAIL a.test.js > known\n';
const known = { 'a.test.js': fails('known'), [EXPECTATIONS]: LISTED };

/** A suite with a green run behind it, whose results must not be taken for the next one's. */
const afterGreenRun = (runner, files, options) =>
  project(
    runner,
    {
      ...known,
      '.qmexpect/.gitignore': '*\n',
      '.qmexpect/results.jsonl': resultsFile({ 'a.test.js > known': 'FAIL' }),
      ...files,
    },
    options,
  );

/** Signals and a shell's limits are not to be had on Windows. */
const posix = test.skipIf(process.platform === 'win32');

/** Runs a script of the project under a shell's limits, without the right of root to write anywhere. */
function restricted(suite, limits, args) {
  const plain = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : [];
  return start('sh', ['-c', `${limits}; exec "$@"`, 'sh', ...plain, suite.node, ...args], { cwd: suite.dir });
}
const runnerArgs = (suite) => [
  suite.bin,
  ...(suite.isVitest ? ['run', '--no-cache'] : [`--cacheDirectory=${suite.dir}-cache`]),
];

async function expectNothingToBuildOn(suite, message) {
  for (const command of ['summarize', 'accept', 'prune']) {
    const { code, output } = await suite.cli([command]);
    expect(command).toEqual(command);
    expect(code > 0).toBe(true);
    expect(output).toContain(message);
  }
  expect(suite.read()).toBe(LISTED);
}

describeOn([...ALL_RUNNERS, ...PLAYWRIGHTS])('%s', (runner) => {
  const withSetup = (body) =>
    afterGreenRun(
      runner,
      { 'setup.cjs': `module.exports = () => ${body};` },
      { config: { globalSetup: './setup.cjs' } },
    );

  // Vitest's server keeps its process waiting.
  const bodies = ['process.exit(0)', ...(runner.startsWith('vitest') ? [] : ['new Promise(() => {})'])];
  test.concurrent.for(bodies)('a global setup that ends the process with 0 is red: %s', async (body) => {
    const suite = withSetup(body);
    const { code, output } = await suite.run();
    expect(code).toBe(1);
    expect(output).toContain('RED: The process exited before the run ended.');
    await expectNothingToBuildOn(suite, 'cut short');
  });

  test.runIf(JESTS.includes(runner))('a call that only lists the files leaves the last run alone', async () => {
    const suite = withSetup('process.exit(0)');
    expect((await suite.run(['--listTests'])).code).toBe(0);
    expect((await suite.cli(['summarize'])).code).toBe(0);
  });
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  const moments = fc.sample(
    fc.tuple(fc.constantFrom('SIGKILL', 'SIGTERM', 'SIGINT'), fc.integer({ min: 0, max: 39 })),
    { seed: 7, numRuns: 3 },
  );

  posix.each(moments)('a run that gets %s in its test number %i is red and cut short', async (signal, moment) => {
    const victim = runner.startsWith('vitest') ? 'process.ppid' : 'process.pid';
    const tests = Array.from({ length: 40 }, (_, index) =>
      index === moment
        ? `test('killer', () => { process.kill(${victim}, '${signal}'); return new Promise((resolve) => setTimeout(resolve, 2000)); });`
        : passes(`t${index}`),
    );
    const suite = afterGreenRun(runner, { 'b.test.js': tests.join('\n') });
    expect((await suite.run(['--maxWorkers=1'])).code).not.toBe(0);
    await expectNothingToBuildOn(suite, 'cut short');
  });

  test('a runner that fails before any reporter starts leaves no green results behind', async () => {
    const suite = afterGreenRun(
      runner,
      { 'setup.js': 'throw new Error("no");' },
      { config: runner.startsWith('vitest') ? { reporters: ['./setup.js'] } : { globalSetup: './setup.js' } },
    );
    expect((await suite.run()).code).toBe(1);
    await expectNothingToBuildOn(suite, 'cut short');
  });

  posix('when the disk fills up the run is red and says so', { tags: ['either'] }, async () => {
    const many = `for (let n = 0; n < 1000; n++) test('t' + n, () => {});`;
    const suite = afterGreenRun(runner, { 'a.test.js': known['a.test.js'] + many });
    const { code, output } = await restricted(suite, 'ulimit -f 50', runnerArgs(suite));
    expect(code).toBe(1);
    expect(output).toContain('RED: .qmexpect/results.jsonl: The file cannot be written (EFBIG');
    await expectNothingToBuildOn(suite, 'cut short');
  });

  posix(
    'with a read-only results folder the run is red, and the old results are not read as the last',
    { tags: ['either'] },
    async () => {
      const suite = afterGreenRun(runner);
      chmodSync(suite.path('.qmexpect/results.jsonl'), 0o444);
      chmodSync(suite.path('.qmexpect'), 0o555);
      try {
        const { code, output } = await restricted(suite, ':', runnerArgs(suite));
        expect(code).toBe(1);
        expect(output).toContain('results.jsonl: The file cannot be written (EACCES');
        expect(await restricted(suite, ':', [suite.cliPath, 'summarize'])).toMatchObject({
          code: 2,
          stderr: expect.stringContaining('read-only'),
        });
      } finally {
        chmodSync(suite.path('.qmexpect'), 0o755);
      }
    },
  );

  test('a red run stays red when its output pipe is closed', async () => {
    const suite = afterGreenRun(runner, { 'a.test.js': known['a.test.js'] + fails('new') });
    const running = suite.run();
    running.child.stdout.destroy();
    expect((await running).code).not.toBe(0);
    expect((await suite.cli(['summarize'])).code).toBe(1);
  });

  test(
    'two runs at once each keep their own verdict, and neither’s results pass for the other’s',
    { tags: ['either'] },
    async () => {
      const waits = `test('waits', async () => {
      const fs = process.getBuiltinModule('fs');
      fs.writeFileSync('started', '');
      while (!fs.existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 20));
      expect(1).toBe(2);
    }, 120000);`;
      const suite = afterGreenRun(runner, { 'b.test.js': waits });
      const red = suite.run(['b.test.js']);
      await expect.poll(() => suite.exists('started'), { timeout: 120_000 }).toBe(true);
      expect((await suite.run(['a.test.js'])).code).toBe(0);
      suite.write({ go: '' });
      expect(await red).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('Another run in this folder has replaced'),
      });
      await expectNothingToBuildOn(suite, 'Two runs wrote this file at once');
      await suite.run(['a.test.js']);
      expect((await suite.cli(['summarize'])).code).toBe(0);
    },
  );
});

test('a results file that is cut at any byte is red', async () => {
  const whole = Buffer.from(resultsFile({ 'a.test.js > known': 'FAIL', 'a.test.js > café': 'PASS' }).trimEnd());
  const suite = project('vitest4', known);
  const expectations = await loadExpectations(suite.dir);
  for (let length = 0; length <= whole.length; length++) {
    suite.write({ 'cut.jsonl': whole.subarray(0, length) });
    const { reasons } = await judgeRuns(await openStoredRuns(suite.dir, [suite.path('cut.jsonl')]), {
      root: suite.dir,
      expectations,
    });
    expect(length).toEqual(length);
    expect(reasons.map(({ kind }) => kind)).toEqual(length < whole.length ? ['incomplete'] : []);
  }
});

posix.each([
  ['a full disk', 'ulimit -f 1', 0o755, 'EFBIG'],
  ['a read-only folder', ':', 0o555, 'EACCES'],
])('on %s accept says so, and leaves the expectations as they were', async (_, limits, mode, reason) => {
  const failures = Object.fromEntries(Array.from({ length: 200 }, (__, index) => [`a.test.js > t${index}`, 'FAIL']));
  const suite = project('vitest4', { ...known, 'run.jsonl': resultsFile(failures) });
  const before = readdirSync(suite.dir);
  chmodSync(suite.dir, mode);
  const { code, stderr } = await restricted(suite, limits, [suite.cliPath, 'accept', 'run.jsonl']);
  chmodSync(suite.dir, 0o755);
  expect(code).toBe(2);
  expect(stderr).toContain(`test-expectations.txt: The file cannot be written (${reason}`);
  expect(suite.read()).toEqual(LISTED);
  expect(readdirSync(suite.dir)).toEqual(before);
});

test('summarize into a closed pipe says so, and is not green', async () => {
  const running = afterGreenRun('vitest4').cli(['summarize', '-o', '-'], {});
  running.child.stdout.destroy();
  expect(await running).toMatchObject({ code: 1, stderr: expect.stringContaining('Standard output was closed') });
});
