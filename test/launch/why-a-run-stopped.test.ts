import { cpSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { unsupported } from '../../src/run/gate/runner-command.js';
import { describeOn, testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, EXPECTATIONS, fails, JESTS, oneWorker, passes, project } from '../support/project.js';
import { plain } from './sample.js';

const KILLS = `process.kill(process.pid, 'SIGKILL')`;
const around = (body) =>
  `${passes('before')} describe('gpu', () => test('draws', () => { ${body}; })); ${passes('after')}`;

/** Pastes the SKIP line that `accept` repeats from the run. */
async function pasteSkip(p, run) {
  const { code, output } = await run();
  const [line] = /^ *SKIP .*/m.exec(output) ?? [output];
  expect(code > 0).toBe(true);
  expect(line.trim()).toMatch(/^SKIP +a.test.js > gpu > draws {2}#/);
  const refusal = await p.cli(['accept']);
  expect(refusal.stderr).toContain(line.trim());
  expect(refusal.stderr).not.toContain('shard');
  p.write({ [EXPECTATIONS]: line });
  expect((await run()).code).toBe(0);
  expect(p.outcomes()).toMatchObject({ 'a.test.js > gpu > draws': 'UNTESTED', 'a.test.js > after': 'PASS' });
}

describeOn(ALL_RUNNERS)('%s', (runner) => {
  test('bail is named, with the command that runs everything', async () => {
    const slow = `test('slow', () => new Promise((go) => setTimeout(go, 300)));`;
    const files = Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.test.js`, fails('fails') + slow]));
    const p = plain(runner, files, { config: { ...oneWorker(runner), bail: 1 } });
    const { stdout } = await p.cli(['run', '-j', '1', '--', '--bail', ...(p.isVitest ? ['1'] : [])]);
    const refusal = await p.cli(['accept']);
    expect(refusal.stderr, stdout).toContain('limit on failures stopped');
    const [, args] = /limit on failures stopped[^]*?npx qmexpect (.*)/.exec(refusal.stderr);
    expect(args).toBe('run -j 1 -- --bail=0');
    expect(stdout).toContain(args);
    await p.cli(args.split(' '));
    expect((await p.cli(['accept'])).code).toBe(0);
    expect(p.read().match(/^FAIL/gm)).toHaveLength(3);
  });

  test('a test that kills its worker at once is named, with a SKIP line that works', async () => {
    // Jest needs a second file to use workers. Vitest 3 exits at a crash, and would leave that file's worker spinning.
    const second = runner.startsWith('jest') && { 'b.test.js': passes('fine') };
    const p = project(runner, { 'a.test.js': around(KILLS), ...second });
    await pasteSkip(p, () => p.run(['--maxWorkers=2', '--no-cache']));
  });
});

describeOn(JESTS)('%s', (runner) => {
  test('so is a test that exits Jest itself', async () => {
    const p = project(runner, { 'a.test.js': around('process.exit(0)') });
    await pasteSkip(p, () => p.run());
  });

  test('so is one that kills Jest itself, under qmexpect run', async () => {
    const p = plain(runner, { 'a.test.js': around(KILLS) });
    await pasteSkip(p, () => p.cli(['run']));
  });

  test('so is one that exits each worker that it is given to', { tags: ['more'] }, async () => {
    const p = plain(runner, { 'a.test.js': around('process.exit(1)'), 'b.test.js': passes('fine') });
    await pasteSkip(p, () => p.cli(['run', '-j', '2', '--', '--no-cache']));
  });

  test('the lines for all such tests of a run stand in one block', { tags: ['more'] }, async () => {
    const names = ['a', 'b', 'c'].map((name) => `${name}.test.js`);
    const p = plain(runner, Object.fromEntries(names.map((name) => [name, around('process.exit(1)')])));
    const run = () => p.cli(['run', '-j', '2', '--', '--no-cache']);
    const [block] = /(?:^ *SKIP .*\n)+/m.exec((await run()).stdout);
    expect((await p.write({ [EXPECTATIONS]: block }).cli(['run'])).code).toBe(0);
  });
});

testOn(['vitest4', 'jest30'])('%s: a crash in a hook is not blamed on the test before it', async (runner) => {
  const files = { 'a.test.js': `${passes('fine')} afterAll(() => ${KILLS});`, 'b.test.js': passes('fine') };
  const p = plain(runner, files, { config: {} });
  const { code, stdout } = await p.cli(['run', '-j', '2']);
  expect(code).toBe(1);
  expect(stdout).toContain('a.test.js loaded or ran a hook');
});

test('jest30: jest-light-runner is gated, and says what it cannot do', async () => {
  const tests = `describe('sums', () => { ${fails('known')} test('throws', () => { throw new TypeError('no'); }); ${passes('fine')} });`;
  const p = plain('jest30', { 'a.test.js': tests }, { config: { runner: 'jest-light-runner' } });
  expect((await p.cli(['run'])).code).toBe(1);
  expect(p.results()['a.test.js > sums > throws'].annotations['qmtest.cause']).toContain('TypeError: no');
  await p.cli(['accept']);
  expect(p.read()).toMatch(/^FAIL.* > known\nERROR.* > throws$/m);
  p.write({ [EXPECTATIONS]: `${p.read()}SKIP  a.test.js > sums > fine\n` });
  expect(await p.cli(['run'])).toMatchObject({ code: 0, stdout: expect.stringContaining("Use 'test.skip'") });
  p.write({
    [EXPECTATIONS]: 'FAIL|ERROR  a.test.js > *\n',
    'a.test.js': `${tests} afterAll(() => expect(1).toBe(2));`,
  });
  expect(await p.cli(['run'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("a hook's failure as a test"),
  });
});

test("jest30: a flag of the runner's is shown in its place, and works there", async () => {
  const p = plain('jest30', { 'a.test.js': passes('fine') });
  const [, args] = /npx qmexpect (.*)/.exec((await p.cli(['run', '--coverage'])).stderr);
  expect(args).toBe('run -- --coverage');
  expect((await p.cli(args.split(' '))).code).toBe(0);
  expect(p.exists('coverage')).toBe(true);
});

describe('versions', () => {
  const installed = (name, version) => {
    const bin = `node_modules/${name}/${name === 'jest' ? 'bin/jest.js' : 'vitest.mjs'}`;
    const p = plain('vitest4', { [`node_modules/${name}/package.json`]: JSON.stringify({ version }), [bin]: '' });
    return { ...p, bin: p.path(bin) };
  };

  test.each([
    ['vitest', 3, 2, 5],
    ['jest', 29, 7, 30],
  ])('any %s may be installed, and we support %i.%i to %i', (name, major, minor, newest) => {
    expect(manifest.peerDependencies[name]).toBe('*');
    const versions = [`${major - 1}.9`, `${major}.${minor - 1}`, `${major}.${minor}`, `${newest}.9`, `${newest + 1}.0`];
    const older = versions.map((version) => unsupported(installed(name, `${version}.0`).bin)?.older);
    expect(older).toEqual([true, true, undefined, undefined, false]);
  });

  test('an old one is named with those that work, and is not started', async () => {
    const { code, stdout } = await installed('vitest', '2.1.9').cli(['run']);
    expect(stdout).toContain(
      'This is Vitest 2.1.9, and qmexpect works with 3.2 to 5. To upgrade: npm install --save-dev vitest@3',
    );
    expect(code).toBe(2);
  });

  test('jest30: beside the runner itself an old one is red, and a newer one is tried', async () => {
    const p = project('jest30', { 'a.test.js': passes('fine') });
    const real = dirname(dirname(realpathSync(p.bin)));
    mkdirSync(p.path('node_modules'));
    cpSync(real, p.path('node_modules/jest'), { recursive: true });
    const as = (version) =>
      p
        .write({ 'node_modules/jest/package.json': JSON.stringify({ name: 'jest', version }) })
        .exec(['node_modules/jest/bin/jest.js']);
    expect(await as('28.1.3')).toMatchObject({ code: 1, output: expect.stringContaining('This is Jest 28.1.3') });
    expect(await as('31.0.0')).toMatchObject({ code: 0, output: expect.stringContaining('This is Jest 31.0.0') });
  });
});
