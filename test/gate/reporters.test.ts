import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeOn, testOn } from '../support/each-runner.js';
import {
  ALL_RUNNERS,
  BOTH_RUNNERS,
  configFile,
  EXPECTATIONS,
  fails,
  JESTS,
  once,
  oneWorker,
  passes,
  project,
  VITESTS,
} from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const known = { 'a.test.js': fails('known') + passes('fine'), [EXPECTATIONS]: 'FAIL a.test.js > known  # not yet\n' };
const dies = `test('dies', async () => { await new Promise((resolve) => setTimeout(resolve, 300)); process.kill(process.pid, 'SIGKILL'); });`;

describeOn(ALL_RUNNERS)('%s', (runner) => {
  const vitest = runner.startsWith('vitest');

  test('however tests are shuffled, SKIP stops those that it names, and namesakes keep their numbers', async () => {
    const suite = project(
      runner,
      {
        'a.test.js': `test('twin', () => {}); test('twin', () => { for (;;); });
          describe('gpu', () => {
            beforeAll(() => {});
            test('draws', () => { process.kill(process.pid, 'SIGKILL'); });
            test('counts', () => {});
          });
          test.concurrent('at once', async () => { for (;;); });
          test('elsewhere', () => {});`,
        'b.test.js': `test('hangs', () => { for (;;); });`,
        'c.test.js': [1, 2, 3, 4, 5, 6].map((n) => (n === 2 ? fails : passes)('twin')).join(''),
        [EXPECTATIONS]: [
          'FAIL c.test.js > twin <2>',
          'SKIP a.test.js > twin <2>',
          'SKIP a.test.js > gpu > *',
          'PASS a.test.js > gpu > counts',
          'SKIP a.test.js > at once',
          'SKIP(os=sunos) a.test.js > elsewhere',
          'SKIP b.test.js > *',
        ].join('\n'),
      },
      { config: vitest ? { isolate: false } : {}, gate: { failOn: 'all' } },
    );
    const shuffled = vitest ? ['--sequence.shuffle.tests', '--sequence.seed=5'] : ['--randomize', '--seed=5'];
    const { code, output } = await suite.run(['--maxWorkers=1', ...shuffled]);
    expect(code, output).toBe(0);
    expect(output).toContain('SKIP entries kept 4 tests from running.');
    const outcomes = suite.outcomes();
    const ran = Object.keys(outcomes).filter((id) => outcomes[id] === 'PASS' && !id.startsWith('c.'));
    expect(ran.sort()).toEqual(['a.test.js > elsewhere', 'a.test.js > gpu > counts', 'a.test.js > twin']);
    expect(outcomes['c.test.js > twin <2>']).toBe('FAIL');
  });

  test('in a workspace of three packages, each package’s file works from the root and from inside', async () => {
    const inPackage = (name, files) =>
      Object.fromEntries(
        Object.entries({
          'package.json': JSON.stringify({ name }),
          ...configFile(runner, {
            config: vitest ? { name, ...oneWorker(runner) } : { displayName: name },
            gate: name === 'core' ? {} : false,
          }),
          ...files,
        }).map(([path, text]) => [`packages/${name}/${path}`, text]),
      );
    const suite = project(
      runner,
      {
        'package.json': '{ "private": true, "workspaces": ["packages/*"] }',
        ...inPackage('core', { 'src/a.test.js': fails('one'), [EXPECTATIONS]: '' }),
        ...inPackage('web', {
          'a.test.js': fails('two') + `test('hangs', () => { for (;;); });`,
          [EXPECTATIONS]: 'SKIP a.test.js > hangs\n',
        }),
        ...inPackage('cli', { 'a.test.js': fails('three') }),
      },
      { config: { projects: [vitest ? 'packages/*' : '<rootDir>/packages/*'] } },
    );
    const first = await suite.run();
    expect(first.code, first.output).toBe(1);
    expect(Object.keys(suite.outcomes()).sort()).toEqual([
      '[cli] packages/cli/a.test.js > three',
      '[core] packages/core/src/a.test.js > one',
      '[web] packages/web/a.test.js > hangs',
      '[web] packages/web/a.test.js > two',
    ]);

    await suite.cli(['accept']);
    const ids = (name) => suite.read(name).match(/\S+ > \w+/g);
    expect(ids('packages/core/test-expectations.txt')).toEqual(['src/a.test.js > one']);
    expect(ids('packages/web/test-expectations.txt')).toEqual(['a.test.js > hangs', 'a.test.js > two']);
    expect(ids(EXPECTATIONS)).toEqual(['packages/cli/a.test.js > three']);

    const again = await suite.run(
      vitest ? ['--reporter=dot', '--project=web', '--project=cli'] : ['--selectProjects', 'web', 'cli'],
    );
    expect(again.code, again.output).toBe(0);
    expect(again.output).toContain('2 known failures');
    const inside = await suite.run([], { cwd: 'packages/core' });
    expect(inside.code, inside.output).toBe(0);
    expect(inside.output).toContain('1 known failure');
    expect((await suite.cli(['accept'], { cwd: 'packages/core/src' })).stdout).toContain('needs no change');
  });

  test('in watch mode each run is judged, against the expectations as they then are', async () => {
    const suite = project(runner, { 'a.test.js': fails('known') });
    const watching = suite.exec([suite.bin, vitest ? '--watch' : '--watchAll', ...(vitest ? [] : ['--no-watchman'])]);
    try {
      await watching.printed('RED: 1 unexpected failure');
      await suite.cli(['accept']);
      suite.write({ 'a.test.js': fails('known') + passes('added') });
      await watching.printed('1 passed. 1 known failure');
      expect(suite.outcomes()).toEqual({ 'a.test.js > known': 'FAIL', 'a.test.js > added': 'PASS' });
    } finally {
      watching.child.kill('SIGKILL');
      await watching;
    }
  });

  test('a test that ends the process with code 0 cannot make the run green', async () => {
    const suite = project(
      runner,
      {
        ...known,
        'exit.cjs': 'module.exports = class { onTestModuleEnd() { process.exit(0); } };',
        'b.test.js': `test('t', () => { process.exit(0); });`,
      },
      { config: vitest ? { reporters: ['./exit.cjs'], include: ['a.test.js'] } : {} },
    );
    const { code, output } = await suite.run(['--maxWorkers=1']);
    expect(code).toBe(1);
    expect(output).toContain('The process exited before the run ended.');
    expect((await suite.cli(['summarize'])).output).toContain('was cut short');
  });
});

describeOn(VITESTS)('%s', (runner) => {
  const reported = once(async () => {
    const annotates = `test('t', async ({ annotate }) => { await annotate('the page', { path: 'page.txt' }); });`;
    const files = { ...known, 'a.test.js': fails('known') + annotates, 'page.txt': 'hello' };
    const reporters = [
      'default',
      ['junit', { outputFile: 'junit.xml' }],
      ['json', { stdout: true }],
      ['qmexpect/vitest', { annotations: { db: 'pg' } }],
    ];
    const suite = project(runner, files, { config: { reporters }, gate: false });
    return { suite, ...(await suite.run()) };
  });

  test('other reporters show an excused failure as skipped, even when they are listed before the gate', async () => {
    const { suite, code, stdout, stderr } = await reported();
    expect(code, stdout + stderr).toBe(0);
    expect(suite.read('junit.xml')).toMatch(/name="known"[^>]*>\s*<skipped/);
    expect(stdout).toContain('1 passed | 1 skipped');
    expect(stdout).toContain('"numFailedTests":0,"numPendingTests":1');
    expect(stderr).toContain('GREEN');
    expect(suite.records()[0].annotations.db).toBe('pg');
  });

  test('what a test annotates and attaches is in its result', async () => {
    const { suite } = await reported();
    const { annotations } = suite.results()['a.test.js > t'];
    expect(annotations['qmexpect.notes']).toBe('notice: the page');
    expect(suite.read(annotations['qmexpect.attachments'])).toBe('hello');
  });

  test('--merge-reports judges the shards as one run, and names a shard that is missing or repeated', async () => {
    const suite = project(
      runner,
      {
        ...known,
        'b.test.js': 'throw new Error("no");',
        'c.test.js': `beforeAll(() => { throw new Error('no'); });${passes('t')}`,
        'd.test.js': passes('t'),
        [EXPECTATIONS]: 'FAIL a.test.js > known\nERROR b.test.js > <load>\nERROR c.test.js > <beforeAll>\n',
      },
      { config: { projects: [{ test: { name: 'unit', globals: true, ...oneWorker(runner) } }] } },
    );
    for (const index of [1, 2]) {
      const shard = await suite.run([`--shard=${index}/2`, '--reporter=blob', `--outputFile=blobs/${index}.json`]);
      expect(shard.code, shard.output).toBe(0);
    }
    const merge = () => suite.run(['--merge-reports=blobs', '--reporter=default']);
    const whole = await merge();
    expect(whole.code, whole.output).toBe(0);
    expect(whole.output).toContain('3 known failures');
    expect(suite.outcomes()).toEqual({
      '[unit] a.test.js > known': 'FAIL',
      '[unit] a.test.js > fine': 'PASS',
      '[unit] b.test.js > <load>': 'ERROR',
      '[unit] c.test.js > <beforeAll>': 'ERROR',
      '[unit] c.test.js > t': 'UNTESTED',
      '[unit] d.test.js > t': 'PASS',
    });

    const listed = suite.read();
    suite.write({ [EXPECTATIONS]: '' });
    expect((await merge()).output).toContain('RED: 3 unexpected failures');

    suite.write({ [EXPECTATIONS]: listed });
    cpSync(suite.path('blobs/1.json'), suite.path('blobs/2.json'));
    const wrong = await merge();
    expect(wrong.code).toBe(1);
    expect(wrong.output).toContain('Shard 2/2 is missing');
    expect(wrong.output).toContain('Shard 1/2 is given more than once');
    expect((await suite.cli(['accept'])).code).toBe(1);
  });

  test('bail stops the run at a new failure, which then counts as cut short', async () => {
    const slow = `test('slow', () => new Promise((resolve) => setTimeout(resolve, 300)));\n`;
    const suite = project(runner, { 'a.test.js': fails('new') + slow.repeat(40) });
    const { code, output } = await suite.run(['--bail=1']);
    expect(code).toBe(1);
    expect(output).toContain('cut short');
    expect(suite.outcomes()['a.test.js > slow <40>']).toBe('UNTESTED');
  });
});

// Vitest 3 exits with its worker, before any report.
testOn(['vitest4', 'vitest5'])(
  'under %s, a test whose worker died first is not said to have been skipped',
  async (runner) => {
    const suite = project(runner, { 'a.test.js': dies + fails('known'), [EXPECTATIONS]: known[EXPECTATIONS] });
    expect(await suite.run()).toMatchObject({
      code: 1,
      output: expect.stringMatching(/a\.test\.js > known\n +The run ended before the test had a result/),
    });
  },
);

describeOn(JESTS)('%s', (runner) => {
  test('Jest’s own output keeps the new failure of a mixed file, and drops the excused one', async () => {
    const suite = project(
      runner,
      { ...known, 'a.test.js': fails('known') + fails('new') + passes('fine') },
      { config: { reporters: [['qmexpect/jest', {}], 'default'] }, gate: false },
    );
    const { code, stdout, stderr } = await suite.run(['--json']);
    expect(code).toBe(1);
    expect(stderr).toContain('● new');
    expect(stderr).not.toContain('● known');
    expect(stderr).toContain('1 failed, 1 skipped, 1 passed, 3 total');
    expect(JSON.parse(stdout).testResults[0].assertionResults.map(({ status }) => status)).toEqual([
      'pending',
      'failed',
      'passed',
    ]);
  });

  test('no stack that Jest prints has a frame of the in-worker part', async () => {
    const suite = project(runner, {
      'a.test.js': fails('new') + `test('late', async () => { await null; throw new Error('late'); });`,
      'b.test.js': `throw new Error('no');`,
      'c.test.js': `beforeAll(() => { throw new Error('no'); }); afterAll(() => { throw new Error('no'); });${passes('t')}`,
    });
    const { stderr } = await suite.run(['--reporters=qmexpect/jest', '--reporters=default']);
    for (const file of ['a', 'b', 'c']) expect(stderr).toContain(`${file}.test.js:1:`);
    expect(stderr).not.toContain('jest-worker.cjs');
  });

  test('withQmexpect keeps the preset and its environment, and ids start at the package, not at rootDir', async () => {
    const suite = project(
      runner,
      {
        'src/preset/jest-preset.js': `module.exports = { testEnvironment: require.resolve('./environment.js') };`,
        'src/preset/environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
          handleTestEvent(event) { if (event.name === 'test_start') this.global.started = event.test.name; } };`,
        'src/a.test.js': `test('sees it', () => { expect(started).toBe('sees it'); });`,
      },
      { config: { rootDir: 'src', preset: './preset/jest-preset.js' } },
    );
    const { code, output } = await suite.run();
    expect(code, output).toBe(0);
    expect(suite.outcomes()).toEqual({ 'src/a.test.js > sees it': 'PASS' });
  });

  test('under a test runner that is not jest-circus, shuffled namesakes are judged by count', async () => {
    const twins = (failing) => [1, 2, 3, 4, 5, 6].map((n) => (failing.includes(n) ? fails : passes)('twin')).join('');
    const suite = project(
      runner,
      {
        'runner.js': `module.exports = require('jest-circus/runner');`,
        'a.test.js': twins([2]),
        [EXPECTATIONS]: 'FAIL a.test.js > twin <2>',
      },
      { config: { testRunner: '<rootDir>/runner.js' } },
    );
    expect((await suite.run(['--randomize', '--seed=5'])).code).toBe(0);
    expect((await suite.write({ 'a.test.js': twins([2, 4]) }).run(['--randomize', '--seed=5'])).output).toContain(
      'RED: 1 unexpected failure',
    );
  });
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  const firstMinute = once(async () => {
    const suite = project(runner, { 'a.test.js': known['a.test.js'] });
    const first = await suite.run();
    const accepted = await suite.cli(['accept']);
    return { suite, first, accepted, second: await suite.run([], { env: { NODE_V8_COVERAGE: 'loaded' } }) };
  });

  test('the first minute: red, accept, green, and red again for something new', async () => {
    const { suite, first, accepted, second } = await firstMinute();
    expect(first.code).toBe(1);
    expect(first.stdout.trimEnd()).toMatch(/only new ones turn the run red:\n {2}npx qmexpect accept\n/);
    expect(suite.read('.qmexpect/.gitignore')).toBe('*\n');
    expect(accepted.stdout).toContain('1 added');
    expect(suite.read()).toMatch(/^# qmexpect 1\nFAIL\(sig=[ts][\da-f]{6}\) {3}a\.test\.js > known\n$/);

    expect(second.code).toBe(0);
    expect(second.stdout.slice(second.stdout.indexOf(' known failure'))).not.toContain('a.test.js');
    expect((await suite.write({ 'a.test.js': known['a.test.js'] + fails('new') }).run()).code).toBe(1);
  });

  test('a gated run loads no XML, command-line or web code', async () => {
    const { suite } = await firstMinute();
    const urls = readdirSync(suite.path('loaded')).flatMap((name) =>
      JSON.parse(suite.read(`loaded/${name}`)).result.map(({ url }) => url),
    );
    const ours = new Set(urls.filter((url) => url.includes('/qmexpect/dist/')));
    const code = [...ours].map((url) => readFileSync(new URL(url), 'utf8')).join('');
    expect(code).toContain('GREEN: no unexpected failures');
    expect(code).not.toMatch(/fast-xml-parser|Unpickler|parseArgs|Hono|node:http/);
    expect(urls.filter((url) => url.includes('fast-xml-parser'))).toEqual([]);
  });

  test('a live run and summarize of its file print the same report', { tags: ['either'] }, async () => {
    const alone = runner.startsWith('vitest') ? ['qmexpect/vitest'] : ['qmexpect/jest'];
    const suite = project(
      runner,
      {
        'a.test.js': fails('known') + fails('new') + passes('mended'),
        [EXPECTATIONS]: 'FAIL a.test.js > known\nFAIL a.test.js > mended\nFAIL a.test.js > gone\n',
      },
      { config: { reporters: alone }, gate: false },
    );
    const live = await suite.run();
    expect(live.stdout).toContain('Traceback:');
    expect((await suite.cli(['summarize'])).stdout).toBe(live.stdout);
  });

  test(
    'last night’s results serve as expectations, even the file that this run replaces',
    { tags: ['either'] },
    async () => {
      const lastNight = {
        'a.test.js > known': 'FAIL',
        'a.test.js > later skipped': 'PASS',
        'a.test.js > later gone': 'PASS',
      };
      const suite = project(runner, {
        'a.test.js': `${fails('known')}test.skip('later skipped', () => {});`,
        '.qmexpect/results.jsonl': resultsFile(lastNight, { facts: { runner: runner.replace(/\d+/, '') } }),
      });
      const { code, output } = await suite.run([], { env: { QMEXPECT_OUTCOMES: '.qmexpect/results.jsonl' } });
      expect(code, output).toBe(0);
      expect(output).toContain('UNTESTED, expected PASS  a.test.js > later skipped');
      expect(output).toContain('STALE  a.test.js > later gone');
      expect(await suite.cli(['summarize'])).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('against itself'),
      });
    },
  );

  test('options come from package.json, the reporter and variables, the last the strongest', async () => {
    const suite = project(
      runner,
      {
        'a.test.js': passes('mended'),
        'known.txt': 'FAIL(a=1, b=2, c=3) a.test.js > mended',
        'package.json': JSON.stringify({
          qmexpect: { outcomes: 'known.txt', format: 'full', annotations: { a: 1, b: 1, c: 1 } },
        }),
      },
      { gate: { failOn: ['fixed'], format: 'stats', output: 'out/copy.jsonl', annotations: { b: '2', c: '2' } } },
    );
    const { code, output } = await suite.run([], { env: { QMEXPECT_ANNOTATIONS: 'c=3' } });
    expect(code).toBe(1);
    expect(output).toContain('1 test passed while still on the list');
    expect(output).not.toContain('XPASS');
    expect(suite.read('out/copy.jsonl')).toBe(suite.read('.qmexpect/results.jsonl'));
    expect((await suite.cli(['summarize'])).code).toBe(1);
  });

  test.each([
    [
      'a malformed line',
      { [EXPECTATIONS]: 'FAIL a.test.js > known\nFIAL a.test.js > x\n' },
      {},
      "test-expectations.txt:2: Found 'FIAL'",
    ],
    ['a missing named file', {}, { outcomes: 'nowhere.txt' }, 'nowhere.txt: There is no such file'],
    ['a misspelt option', {}, { failsOn: 'all' }, "Did you mean 'failOn'?"],
    ['an output on top of the expectations', {}, { output: EXPECTATIONS }, 'would destroy'],
  ])('after %s nothing is excused, and the run says why', { tags: ['either'] }, async (_, files, gate, message) => {
    const suite = project(runner, { ...known, ...files }, { gate, config: oneWorker(runner) });
    const before = suite.read();
    const { code, output } = await suite.run();
    expect(code).toBe(1);
    expect(output).toContain(message);
    expect(output).toContain('1 failed');
    expect(suite.read()).toBe(before);
  });

  test(
    'shards are judged together, and one that is missing, repeated, cut short or left over is named',
    { tags: ['either'] },
    async () => {
      const suite = project(runner, { ...known, 'b.test.js': passes('t') });
      for (const shard of ['1/2', '2/2']) expect((await suite.run([`--shard=${shard}`])).code).toBe(0);
      expect(readdirSync(suite.path('.qmexpect')).sort()).toEqual([
        '.gitignore',
        '.writer',
        'results-1-of-2.jsonl',
        'results-2-of-2.jsonl',
      ]);
      const [one, two] = [1, 2].map((index) => `.qmexpect/results-${index}-of-2.jsonl`);
      expect((await suite.cli(['summarize'])).stdout).toContain('2 passed. 1 known failure');

      suite.write({ 'again.jsonl': suite.read(one), 'cut.jsonl': suite.read(two).slice(0, -20) });
      for (const [files, message] of [
        [one, 'Shard 2/2 is missing'],
        [`${one} ${two} again.jsonl`, 'Shard 1/2 is given more than once'],
        [`${one} cut.jsonl`, 'Shard 2/2 (cut.jsonl) was cut short'],
      ]) {
        for (const command of ['summarize', 'accept', 'prune']) {
          const { code, output } = await suite.cli([command, ...files.split(' ')]);
          expect(code).toBe(1);
          expect(output).toContain(message);
        }
      }
      await suite.run(['--shard=1/2']);
      expect((await suite.cli(['summarize'])).stdout).toContain('Shard 2/2 is missing');
      const { code, output } = await suite.write({ [EXPECTATIONS]: null }).cli(['accept']);
      expect(code).toBe(1);
      expect(output).toContain('Shard 2/2 is missing');
      expect(suite.exists(EXPECTATIONS)).toBe(false);
    },
  );
});

testOn(VITESTS)(
  '%s shows a known failure as skipped to a reporter that reads onTaskUpdate, as the editor does',
  async (runner) => {
    const editor = `export default class { onTaskUpdate(packs) { for (const [, result] of packs) console.log('state', result?.state); } }`;
    const files = { 'a.test.js': fails('t'), 'editor.js': editor, [EXPECTATIONS]: 'FAIL a.test.js > t\n' };
    const { stdout } = await project(runner, files, { config: { reporters: ['./editor.js'] } }).run();
    expect(stdout).toContain('state skip');
    expect(stdout).not.toContain('state fail');
  },
);

test('jest30 says so when --reporters drops the gate from a wrapped config', async () => {
  const { stderr } = await project('jest30', { 'a.test.js': passes('t') }).run(['--reporters', 'default']);
  expect(stderr.match(/This run is not gated/g)).toHaveLength(1);
});
