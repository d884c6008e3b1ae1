import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandFor } from '../../src/gui/rerun.js';
import { joinArguments, scriptNotice } from '../../src/run/script/package-scripts.js';
import { givenOptions } from '../../src/project/options.js';
import { packageManager } from '../../src/project/package-manager.js';
import { testOn } from '../support/each-runner.js';
import { lacking } from '../support/lacking.js';
import { ALL_RUNNERS, EXPECTATIONS } from '../support/project.js';
import { NOTE, plain, withScripts } from './sample.js';

const MANAGERS = resolve('test/launch/managers/node_modules');
const FILES = {
  'note.cjs': `${NOTE} note(process.argv[2]); process.exitCode = Number(process.argv[3] ?? 0);`,
  'unit/a.test.js': `${NOTE} const { STAGE, NODE_OPTIONS, PATH } = process.env;
    test('sees', () => note([STAGE, NODE_OPTIONS, /qmexpect-script/.test(PATH + process.env.__QMEXPECT_SCRIPT)].join()));
    test('known', () => expect(1).toBe(2));`,
  'other.test.js': `throw new Error('another suite');`,
};
const KNOWN = { [EXPECTATIONS]: 'FAIL  unit/a.test.js > known\n' };

const scripted = (runner, scripts, files, manifest) => withScripts(runner, scripts, { ...FILES, ...files }, manifest);

testOn(ALL_RUNNERS)(
  '%s: a script keeps its variables, arguments and other steps, and leaks nothing of ours',
  async (runner) => {
    const scripts = {
      pretest: 'node note.cjs pre',
      test: 'node note.cjs before && npm run unit && node note.cjs after',
      unit: 'STAGE=x NODE_OPTIONS=--no-warnings RUNNER --watch unit > log.txt 2>&1',
    };
    const p = scripted(runner, scripts, KNOWN);
    const { code, stdout } = await p.cli(['run', '--script', 'test']);
    expect(p.ran()).toEqual(['pre', 'before', 'x,--no-warnings,false', 'after']);
    expect(code).toBe(0);
    expect(stdout.match(/GREEN/g)).toEqual(['GREEN']);
    expect(p.read('log.txt')).toContain('1 passed');
    expect(p.records()[0].annotations['qmexpect.script']).toBe('test');
  },
);

describe('jest30', () => {
  test('a bare run names the script, and the command that it prints gates that', async () => {
    const p = scripted(
      'jest30',
      { test: 'node --experimental-vm-modules BIN esm && node note.cjs after' },
      {
        'esm.test.mjs': `import 'node:fs'; test('fails', () => expect(1).toBe(2));`,
        'jest.config.cjs': `module.exports = { transform: {}, testMatch: ['**/esm.test.mjs'] };`,
      },
    );
    const [, args] = /npx qmexpect (run --script.*)/.exec((await p.cli(['run'])).stdout);
    expect((await p.cli(args.split(' '))).code).toBe(1);
    expect(p.outcomes()).toEqual({ 'esm.test.mjs > fails': 'FAIL' });
    expect(p.ran()).toEqual([]);
    await p.cli(['accept']);
    expect((await p.cli(args.split(' '))).code).toBe(0);
    expect(p.ran()).toEqual(['after']);
  });

  test("another step's failure stays red, in the results too", async () => {
    const p = scripted(
      'jest30',
      { late: 'RUNNER unit && node note.cjs late 3', early: 'node note.cjs early 4 && RUNNER' },
      KNOWN,
    );
    const late = await p.cli(['run', '--script', 'late']);
    expect(late.code).toBe(3);
    expect(late.stdout).toContain("RED: The script 'late' failed (exit code 3)");
    expect((await p.cli(['summarize'])).code).toBe(1);
    const early = await p.cli(['run', '--script', 'early']);
    expect(early.code).toBe(4);
    expect(early.stdout).toContain('did not see it start Vitest, Jest or Playwright');
  });

  test('a script that hides its exit code, or starts no runner or qmexpect, is never green', async () => {
    const p = scripted(
      'jest30',
      {
        hides: 'RUNNER --clearCache && RUNNER other || true',
        none: 'node note.cjs none',
        one: 'RUNNER unit',
        two: 'npm run one; RUNNER unit; true',
      },
      KNOWN,
    );
    const run = (name) => p.cli(['run', '--script', name]);
    expect(await run('hides')).toMatchObject({ code: 1, stdout: expect.stringContaining('RED: 1 unexpected') });
    expect(await run('none')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('did not start Vitest, Jest or Playwright'),
    });
    expect(await p.cli(['run', '--script', 'two', 'unit'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2 known failures'),
    });
    expect(await run('tow')).toMatchObject({ code: 2, stderr: expect.stringContaining("no script 'tow'") });
    p.write({
      'package.json': JSON.stringify({ scripts: { test: `node ${p.cliPath} run` }, qmexpect: { script: 'test' } }),
    });
    expect(await p.cli(['run'])).toMatchObject({ code: 2, stderr: expect.stringContaining('calls qmexpect') });
  });

  test('a signal reaches the runner through the script', async () => {
    const p = scripted(
      'jest30',
      { test: 'RUNNER slow; node note.cjs after' },
      {
        'slow.test.js': `test('hangs', async () => { process.stderr.write('under way'); await new Promise((go) => setTimeout(go, 50000)); }, 60000);`,
      },
    );
    const running = p.cli(['run', '--script', 'test']);
    await running.printed('under way');
    running.child.kill('SIGTERM');
    expect(await running).toMatchObject({ code: 143, stdout: expect.stringContaining('stopped by SIGTERM') });
  });

  test('each target runs the script for its shard', { tags: ['more'] }, async () => {
    const p = scripted(
      'jest30',
      { test: 'STAGE=x RUNNER unit && node note.cjs after 3' },
      { ...KNOWN, targets: 'local()\n' },
    );
    const { code, stdout } = await p.cli(['run', '--script', 'test', '-T', 'targets']);
    expect(code).toBe(1);
    expect(p.ran()).toEqual(['x,,false', 'after']);
    expect(stdout).toContain('exit code 3');
  });
});

testOn(['vitest4', 'jest30'])(
  '%s: ids, --recheck, shards and ls share one run of the script',
  { tags: ['more'] },
  async (runner) => {
    const flaky = `${NOTE} test('flaky', () => { note('flaky'); expect(require('node:fs').readFileSync('ran.txt', 'utf8')).toMatch(/flaky\\nflaky/); });`;
    const scripts = { test: 'node note.cjs before && RUNNER unit && node note.cjs after' };
    const p = scripted(runner, scripts, { 'unit/b.test.js': flaky }, { qmexpect: { script: 'test' } });
    expect((await p.cli(['run', 'unit/b.test.js > flaky', '--recheck', '1', '--', '--shard=1/1'])).code).toBe(0);
    expect(p.ran()).toEqual(['before', 'flaky', 'flaky', 'after']);
    expect((await p.cli(['run', 'unit/a.test.js', '--recheck', '1'])).code).toBe(1);
    expect(p.ran()).not.toContain('after');
    expect((await p.cli(['ls', 'unit'])).stdout).toBe('unit/a.test.js\nunit/b.test.js\n');
    expect(p.ran()).toEqual(['before']);
  },
);

const installed = existsSync(MANAGERS) ? describe : (title) => lacking(title, `${MANAGERS} is not installed`);

installed('other package managers', { tags: ['more'] }, () => {
  test.each([
    ['pnpm', 'pnpm/bin/pnpm.cjs', { 'pnpm-lock.yaml': '' }],
    ['yarn', 'yarn/bin/yarn.js', { 'yarn.lock': '' }],
    [
      'yarn',
      '@yarnpkg/cli-dist/bin/yarn.js',
      { 'yarn.lock': '', '.yarnrc.yml': 'nodeLinker: pnp\nenableTelemetry: false\n' },
    ],
  ])('%s from %s, with cross-env and a script that calls another', async (name, bin, files) => {
    const crossEnv = `node ${MANAGERS}/cross-env/src/bin/cross-env.js`;
    const scripts = {
      test: `${name} run unit && node note.cjs after`,
      unit: `${crossEnv} STAGE=x NODE_OPTIONS=--no-warnings node BIN unit`,
      shell: 'STAGE=y NODE_OPTIONS=--no-warnings node BIN unit',
    };
    const p = scripted('jest30', scripts, { ...KNOWN, ...files });
    mkdirSync(p.path('tools'));
    symlinkSync(`${MANAGERS}/${bin}`, p.path(`tools/${name}`));
    const env = {
      PATH: p.path('tools') + delimiter + process.env.PATH,
      YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
      HOME: p.dir,
    };
    if (files['.yarnrc.yml']) await p.exec(['tools/yarn', 'install'], { env });
    for (const script of ['test', 'shell'])
      expect(await p.cli(['run', '--script', script], env)).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('GREEN'),
      });
    expect(p.ran()).toEqual(['x,--no-warnings,false', 'after', 'y,--no-warnings,false']);
  });
});

test.each([
  [{ test: 'vitest' }, [], false],
  [{ test: 'npx vitest run' }, [], false],
  [{ test: 'vitest --watch' }, [], false],
  [{ test: 'vitest run --config unit.ts' }, ['--config', 'unit.ts'], false],
  [{ test: 'STAGE=x qmexpect run' }, [], false],
  [{ test: 'echo "Error: no test specified" && exit 1' }, [], false],
  [{}, [], false],
  [{ test: 'vitest run --config unit.ts' }, [], true],
  [{ test: 'cross-env STAGE=x vitest' }, [], true],
  [{ test: 'tsc && vitest' }, [], true],
  [{ test: 'vitest', pretest: 'tsc' }, [], true],
  [{ test: 'jest' }, [], true],
])('beside %j, a bare run with %j speaks of the script: %s', (scripts, args, speaks) => {
  const { dir } = plain('vitest4', { 'package.json': JSON.stringify({ scripts }) });
  expect(scriptNotice(dir, 'vitest', args)).toHaveLength(Number(speaks));
});

test("the package manager is the workspace's", async () => {
  const p = plain('vitest4', {
    'pnpm-lock.yaml': '',
    'a/package.json': '{}',
    'b/package.json': '{ "packageManager": "yarn@4.1.0" }',
  });
  expect(await Promise.all(['a', 'b'].map((name) => packageManager(p.path(name))))).toEqual(['pnpm', 'yarn']);
});

test("our --bail replaces the script's, and watch mode is left out", () => {
  expect(joinArguments('vitest', ['watch', '--bail', '1', 'unit', '-w'], ['--bail=0'])).toEqual(['unit', '--bail=0']);
  expect(joinArguments('jest', ['-b', '-w', '2', '--watchAll'], [])).toEqual(['-b', '-w', '2']);
});

test('the page runs tests through the script of the run in view, unless another is named', async () => {
  const view = {
    options: { outcomes: '', failOn: [] },
    latest: [{ header: { annotations: { 'qmexpect.script': 'unit' } }, end: {} }],
  };
  const call = (flags) => commandFor({ root: '.', options: givenOptions(flags), runnerArgs: [] }, view, []);
  expect(await call({})).toEqual({ args: ['run', '--no-output=false', '--script=unit', '--'] });
  expect(await call({ script: 'e2e' })).toEqual({ args: ['run', '--no-output=false', '--script=e2e', '--'] });
});
