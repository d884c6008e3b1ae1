import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS, once, start } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { LAST, NOTE, plain, ROUNDS, SAMPLE } from './sample.js';

const OLD = { [LAST]: resultsFile({ 'old.test.js > passes': 'PASS' }) };

function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'qmexpect-npx-')));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describeOn(ALL_RUNNERS)('%s', (runner) => {
  test('gates a project that neither knows nor has qmexpect', async () => {
    const folder = scratch();
    const own = join(folder, 'npx/node_modules');
    for (const name of ['dist', 'package.json']) cpSync(name, join(own, 'qmexpect', name), { recursive: true });
    for (const name of Object.keys(manifest.dependencies)) symlinkSync(resolve('node_modules', name), join(own, name));
    const p = plain(runner, { ...SAMPLE, [EXPECTATIONS]: 'SKIP  test/cart.test.js > empties\n' });
    const cwd = join(folder, 'project');
    cpSync(p.dir, cwd, { recursive: true });
    const name = runner.replace(/\d+/, '');
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(resolve('test/runners', runner, 'node_modules', name), join(cwd, 'node_modules', name));
    const cli = (...args) => start(p.node, [join(own, 'qmexpect/dist/esm/cli.js'), ...args], { cwd });

    const red = await cli('run');
    expect(red.stdout).toContain(`FAIL, expected PASS  ${ROUNDS}`);
    expect(red.stdout).toContain('SKIP entries kept 1 test from running');
    expect(red.code).toBe(1);
    await cli('accept');
    const green = await cli('run');
    expect(green.stdout).toContain('GREEN');
    expect(green.code).toBe(0);
  });

  test("a misspelt option of the runner's is refused, as the runner itself would", async () => {
    const p = plain(runner);
    const { code, stderr } = await p.cli(['run', '--', '--no-color', '--pass-with-no-tests', '-u', '--covrage']);
    expect(stderr).toMatch(/covrage[^]*Did you mean .*coverage/);
    expect(code > 0).toBe(true);
    expect(p.ran()).toEqual([]);
  });

  test("keeps the config's reporters and gate options, in projects too, and reports once", async () => {
    const isVitest = runner.startsWith('vitest');
    const config = isVitest
      ? { projects: [{ test: { name: 'unit', globals: true } }], reporters: [['./own.cjs', { word: 'kept' }]] }
      : { projects: [{ displayName: 'unit', transform: {} }], reporters: [['./own.cjs', { word: 'kept' }]] };
    const files = {
      ...SAMPLE,
      'known.txt': `FAIL(db=pg)  ${ROUNDS}\n`,
      'own.cjs': `module.exports = class { constructor(...args) { this.word = args.find((arg) => arg.word).word; }
        onRunComplete() { console.log('own:' + this.word); } onTestRunEnd() { this.onRunComplete(); } };`,
    };
    const gate = {
      outcomes: 'known.txt',
      annotations: { db: 'pg' },
      suites: { money: ['test/cart.test.js > totals'] },
    };
    const p = plain(runner, files, { config, gate });
    const { code, output } = await p.cli(['run', 'money', '-j', '1', '--random']);
    expect(output.match(/GREEN|own:kept/g)).toEqual(['own:kept', 'GREEN']);
    expect(p.outcomes()).toEqual({ '[unit] test/cart.test.js > totals > adds': 'PASS', [`[unit] ${ROUNDS}`]: 'FAIL' });
    expect(code).toBe(0);
  });
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  const isVitest = runner.startsWith('vitest');
  const [own, other] = isVitest ? ['vitest', 'jest'] : ['jest', 'vitest'];

  test(
    '-a, -O, -f, --fail-on, --result-stream and the runner arguments all take effect',
    { tags: ['either'] },
    async () => {
      const p = plain(runner, {
        ...SAMPLE,
        'known.txt': `FAIL(db=pg)  ${ROUNDS}\nFAIL  test/cart.test.js > totals > adds\n`,
      });
      const flags = ['-a', 'db=pg', '-O', '../known.txt', '-f', 'brief', '--fail-on', 'fixed'];
      const args = ['run', ...flags, '--result-stream', 'junit(filename="out.xml")', '--', '-t', 'totals'];
      const { code, stdout } = await p.cli(args, { cwd: 'test' });
      expect(p.ran()).toEqual(['adds', 'rounds']);
      expect(stdout).toMatch(
        /TEST RESULTS[^]*XFAIL {2}test\/cart[^]*RED: 1 test passed while still on the list[^\n]*\n\n/,
      );
      expect(p.read('test/out.xml')).toContain('<testsuites');
      expect(p.records()[0]).toMatchObject({ annotations: { db: 'pg' }, outcomes: 'known.txt', failOn: ['fixed'] });
      expect(code).toBe(1);
    },
  );

  test(
    '-o - leaves only the results on standard output, and -O takes a descriptor of the last run',
    { tags: ['either'] },
    async () => {
      const p = plain(runner, {
        'a.test.js': `test('talks', () => { console.log('noise'); process.stdout.write('raw'); expect(1).toBe(2); });`,
        '.qmexpect/results.jsonl': resultsFile({ 'a.test.js > talks': 'FAIL' }),
      });
      const last = 'previous_testrun.PreviousTestRun(file_name=".qmexpect/results.jsonl")';
      const { code, stdout, stderr } = await p.cli(['run', '--output', '-', '--outcomes', last]);
      expect(stdout).toBe(p.read('.qmexpect/results.jsonl'));
      expect(stderr).toMatch(/noise[^]*GREEN/);
      expect(code).toBe(0);
    },
  );

  /** Two runs of a test that notes its context, and of thirty that note their order. */
  const twice = once(async () => {
    const p = plain(runner, {
      context: 'from = the default file\n',
      one: '# comment\n\n a = first=1 \nb=first\ntoken = hunter2-in-file\n',
      'a.test.js': `${NOTE} const { context } = require('qmexpect/context');
        note(JSON.stringify(context));
        test('reads', () => expect(context.token).toBe('other'));
        for (let n = 10; n < 40; n++) test('t' + n, () => note(n));`,
    });
    const run = async (args, env) => {
      const ended = await p.cli(['run', ...args], { env });
      const [context, ...order] = p.ran();
      return { ...ended, context: JSON.parse(context), order };
    };
    const context = ['-c', 'a=0', '-C', 'one', '--context=b=last', '-ckey=hunter2-in-flag'];
    const json = isVitest ? '--reporter=json' : '--json';
    const first = await run([...context, '-o', 'copy.jsonl', '--random', '--', json]);
    first.left = p.read(LAST);
    const [, seed] = /--seed (\d+)/.exec(first.stderr);
    const second = await run(['--seed', seed, '-o', 'asked.jsonl'], { QMEXPECT_NO_OUTPUT: '1' });
    return { p, first, second, seed, json };
  });

  test('the report keeps off standard output when the runner writes JSON there', async () => {
    const { stdout, stderr } = (await twice()).first;
    expect(JSON.parse(stdout).numFailedTests).toBe(1);
    expect(stderr).toContain('RED: 1 unexpected');
  });

  test('context reaches the tests, the last value wins, and no value reaches the results', async () => {
    const { p, first, second, json } = await twice();
    expect(first.context).toEqual({ a: 'first=1', b: 'last', token: 'hunter2-in-file', key: 'hunter2-in-flag' });
    expect(first.left + p.read('copy.jsonl')).not.toContain('hunter2');
    expect(p.results('copy.jsonl')['a.test.js > reads'].annotations['qmtest.cause']).toContain('[context token]');
    expect(p.records('copy.jsonl')[0].annotations['qmtest.run.command_line']).toBe(
      `qmexpect run -c a=... -C one --context b=... -c key=... -o copy.jsonl --random -- ${json}`,
    );
    expect(second.context).toEqual({ from: 'the default file' });
  });

  test('--random prints a seed, and --seed repeats its order', async () => {
    const { p, first, second, seed } = await twice();
    expect(first.order).not.toEqual(first.order.toSorted());
    expect(second.order).toEqual(first.order);
    expect(p.records('asked.jsonl')[0].annotations['qmexpect.seed']).toBe(seed);
  });

  test(
    '--no-output leaves no results behind unless -o asks for them, and -f none prints no report',
    { tags: ['either'] },
    async () => {
      const p = plain(runner, { ...SAMPLE, ...OLD });
      const { code, output } = await p.cli(['run', '--no-output', '--format', 'none']);
      expect(code).toBe(1);
      expect(p.exists(LAST)).toBe(false);
      expect(output).not.toMatch(/GREEN:|RED:/);
      expect((await twice()).p.outcomes('asked.jsonl')['a.test.js > reads']).toBe('FAIL');
    },
  );

  test('a run that a test or global setup starts has options of its own', { tags: ['either'] }, async () => {
    const inner = plain(
      runner,
      {
        'a.test.js': `test('fails', () => expect(require('qmexpect/context').context.db).toBe('pg'));`,
      },
      { gate: {} },
    );
    const start = (
      args,
    ) => `{ const { status, stdout } = require('node:child_process').spawnSync(process.execPath, ${JSON.stringify(args)}, { cwd: ${JSON.stringify(inner.dir)} });
      note(status + ' ' + /RED: 1 unexpected/.test(stdout) + ' ' + /"db"|known.txt/.test(require('node:fs').readFileSync(${JSON.stringify(inner.path('.qmexpect/results.jsonl'))}))); }`;
    const plainly = start([inner.bin, ...(isVitest ? ['run'] : [])]);
    const p = plain(
      runner,
      {
        'known.txt': 'FAIL  a.test.js > fails\n',
        'words.txt': '@ verdictRed\nReworded.\n',
        'setup.cjs': `${NOTE} module.exports = () => ${plainly}`,
        'b.test.js': `${NOTE} test('starts', () => ${start([inner.cliPath, 'run'])}, 60000);`,
      },
      { config: { globalSetup: './setup.cjs' } },
    );
    const { code } = await p.cli(['run', '-O', 'known.txt', '-a', 'db=pg', '-c', 'db=pg', '--messages', 'words.txt']);
    expect(code).toBe(0);
    expect(p.ran()).toEqual(['1 true false', '1 true false']);
  });

  test('-j says how many files run at once', async () => {
    const meets = (own) => `const fs = require('node:fs');
      test('meets', async () => {
        fs.writeFileSync('here-${own}', '');
        while (fs.readdirSync('.').filter((name) => name.startsWith('here-')).length < 3) await new Promise((go) => setTimeout(go, 20));
      }, 60000);`;
    const files = Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.test.js`, meets(name)]));
    const p = plain(runner, files, { config: { maxWorkers: 1 } });
    expect((await p.cli(['run', '--concurrency', '3'])).code).toBe(0);
  });

  test("stays red, in the results too, for the runner's own reasons", async () => {
    const config = isVitest
      ? { globalSetup: './teardown.mjs' }
      : { reporters: ['./grumpy.cjs'], testFailureExitCode: 7 };
    const files = {
      'a.test.js': `test('passes', () => {});`,
      'teardown.mjs': 'export function teardown() { process.exitCode = 7; }',
      'grumpy.cjs': `module.exports = class { getLastError() { return new Error('no'); } };`,
    };
    const p = plain(runner, files, { config });
    const { code, stdout } = await p.cli(['run']);
    expect(stdout.match(/RED: .* no test result|GREEN/g)).toHaveLength(1);
    expect(code).toBe(7);
    expect((await p.cli(['summarize'])).code).toBe(1);
  });

  test.each([[[]], [['test/cart.test.js']]])(
    "a runner that dies at once replaces the last run's results %j",
    { tags: ['either'] },
    async (ids) => {
      const p = plain(runner, { ...SAMPLE, ...OLD }, { config: `(() => { throw new Error('bad config'); })()` });
      const { code, output } = await p.cli(['run', ...ids]);
      expect(output).toMatch(/bad config[^]*RED: The runner ended \(exit code 1\)/);
      expect(code).toBe(1);
      expect((await p.cli(['summarize'])).code).toBe(1);
    },
  );

  test('a runner that exits 0 in the middle, or finds no tests, is red', async () => {
    const quits = plain(runner, SAMPLE, { config: 'process.exit(0)' });
    expect((await quits.cli(['run'])).code).toBe(1);
    const empty = plain(runner, {});
    expect((await empty.cli(['run'])).code).toBe(1);
    expect((await empty.cli(['run', '--', '--passWithNoTests'])).code).toBe(0);
  });

  test('a signal reaches the runner, and the run ends red', { tags: ['either'] }, async () => {
    const p = plain(runner, {
      'a.test.js': `test('hangs', async () => { process.stderr.write('under way'); await new Promise((go) => setTimeout(go, 20000)); }, 60000);`,
    });
    const running = p.cli(['run']);
    await running.printed('under way');
    running.child.kill('SIGTERM');
    const { code, stdout } = await running;
    expect(stdout).toContain('stopped by SIGTERM');
    expect(code).toBe(143);
    expect(p.records().at(-1).end.complete).toBe(false);
  });

  /** A shard, in a project that has the other runner too. */
  const beside = once(async () => {
    const p = plain(runner, {
      ...SAMPLE,
      [EXPECTATIONS]: `FAIL  ${ROUNDS}\n`,
      [`node_modules/${other}/package.json`]: '{}',
    });
    return {
      p,
      ...(await p.cli(['run', '--runner', own, '--', '--shard=1/2'])),
      header: p.records('.qmexpect/results-1-of-2.jsonl')[0],
    };
  });

  test("the runner's own shards keep their files, and watch mode is refused", async () => {
    expect(await beside()).toMatchObject({ code: 0, header: { shard: { index: 1, count: 2 } } });
    expect(await plain(runner).cli(['run', '--', '--watch'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('watch mode'),
    });
  });

  test('with both runners installed, --runner or a dependency must choose', async () => {
    const { p, header } = await beside();
    expect(header.annotations['qmexpect.runner']).toBe(own);
    expect(await p.cli(['run'])).toMatchObject({ code: 2, stderr: expect.stringContaining('--runner') });
    p.write({ 'package.json': JSON.stringify({ devDependencies: { [own]: '*' } }) });
    expect((await p.cli(['ls'])).stdout).toBe('test/\n');
  });
});

test.each([
  [['--randon'], "Did you mean '--random'?"],
  [['a.js', '--coverage', '-j', '2', '--bail', '1'], 'npx qmexpect run a.js -j 2 -- --coverage --bail 1'],
  [['-O', 'bad', '-O', 'missing.txt'], "'-O' is given twice, so only missing.txt is used"],
  [['-j', '0'], '-j: Found'],
  [['-j', '2', '-T', 'targets'], 'cannot be used with'],
  [['-T', 'targets'], 'targets: There is no such file'],
  [['-o', 'x', '--no-output'], 'cannot be used together'],
  [['-C', 'bad'], 'bad:2: The line is no context property'],
  [['-O', 'missing.txt'], 'missing.txt: There is no such file'],
  [['-O', 'results(a="b")'], 'must name one file'],
  [['--result-stream', 'junti'], "Did you mean 'junit'?"],
  [['--runner', 'jest'], "'jest' is not installed"],
])('run %j exits 2 before any test runs, and keeps the last run', async (args, problem) => {
  const p = plain('vitest4', { ...SAMPLE, ...OLD, bad: 'a=1\nsecret\n' });
  expect(await p.cli(['run', ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(problem) });
  expect(p.ran()).toEqual([]);
  expect(p.outcomes()).toEqual({ 'old.test.js > passes': 'PASS' });
});

test('jest30: a context file that reads like a .env file keeps its meaning, with a warning for each such line', async () => {
  const p = plain('jest30', {
    context: 'a="x #y"\nexport b=1\nc=secret # why\nd=#fff\ne=say "hi"\n',
    'a.test.js': `${NOTE} test('reads', () => note(JSON.stringify(require('qmexpect/context').context)));`,
  });
  const { stderr } = await p.cli(['run']);
  expect(JSON.parse(p.ran()[0])).toEqual({ a: '"x #y"', 'export b': '1', c: 'secret # why', d: '#fff', e: 'say "hi"' });
  expect(stderr.match(/context:\d: \S+ \w+/g)).toEqual([
    'context:1: The quotes',
    "context:2: 'export' counts",
    'context:3: What follows',
  ]);
  expect(stderr).not.toContain('secret');
});
