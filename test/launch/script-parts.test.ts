/** Each runner of a script is a part of one run, with or without ids, and under its own package's options. */
import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, passes } from '../support/project.js';
import { NOTE, withScripts } from './sample.js';
import { workspace } from './workspace.js';

const NPM = { test: 'npm test --workspaces' };
const KNOWN = 'FAIL packages/a/x.test.js > old\nFAIL packages/b/x.test.js > old\n';
const noting = (title) => `${NOTE} test('${title}', () => note('${title}'));`;
const said = (text) => expect.stringContaining(text);
const withOptions = (qmexpect) =>
  JSON.stringify({ name: 'a', scripts: { test: 'jest && node ../../ship.cjs a' }, qmexpect });

testOn(BOTH_RUNNERS)('%s: a step that runs no tests is no part', { tags: ['either'] }, async (runner) => {
  const p = withScripts(
    runner,
    { test: 'RUNNER --version && RUNNER' },
    { 'a.test.js': noting('works') + fails('old') },
  );
  expect((await p.cli(['run', '--script', 'test'])).code).toBe(1);
  expect((await p.cli(['accept'])).code).toBe(0);
  p.ran();
  expect((await p.cli(['run', '--script', 'test', 'a.test.js'])).stdout).toContain('1 passed. 1 known failure');
  expect(p.ran()).toEqual(['works']);
});

describe('jest30: ids under a script with two runners', () => {
  const twoRunners = () =>
    withScripts(
      'jest30',
      { test: 'RUNNER unit/ && RUNNER api/ && touch deployed' },
      { 'unit/a.test.js': noting('unit'), 'api/b.test.js': noting('api') },
    );

  test.each([
    ['unit', ['unit']],
    ['api/b.test.js > api', ['api']],
  ])('%s runs in the runner that has it', async (id, ran) => {
    const p = twoRunners();
    expect(await p.cli(['run', '--script', 'test', id])).toMatchObject({ code: 0, stdout: said('1 passed.') });
    expect(p.ran()).toEqual(ran);
  });

  test('one that neither has is refused, and the steps after the tests do not run', async () => {
    const p = twoRunners();
    expect(await p.cli(['run', '--script', 'test', 'api/c.test.js'])).toMatchObject({
      code: 2,
      stderr: said('api/b.test.js'),
    });
    expect(p.exists('deployed')).toBe(false);
  });
});

test('jest30: a long path for temporary files does not keep a script from being gated', async () => {
  const p = withScripts('jest30', { test: 'RUNNER' }, { 'a.test.js': passes('works') });
  const TMPDIR = p.path('t'.repeat(100));
  mkdirSync(TMPDIR);
  for (const _ of ['first', 'second']) expect((await p.cli(['run', '--script', 'test'], { TMPDIR })).code).toBe(0);
});

test.each([
  ['listen', 2, 'cannot open one (EPERM)'],
  ['connect', 1, "cannot reach 'qmexpect run --script'"],
])('jest30: where a sandbox denies %s, a script says so', async (syscall, code, words) => {
  const owner = syscall === 'listen' ? 'Server' : 'Socket';
  const deny = `require('node:net').${owner}.prototype.${syscall} = function () {
    const error = Object.assign(new Error('denied'), { code: 'EPERM', syscall: '${syscall}' });
    process.nextTick(() => (this.destroy ? this.destroy(error) : this.emit('error', error)));
    return this;
  };`;
  const p = withScripts('jest30', { test: 'RUNNER' }, { 'a.test.js': passes('works'), 'deny.cjs': deny });
  const NODE_OPTIONS = `--require=${p.path('deny.cjs')}`;
  expect(await p.cli(['run', '--script', 'test'], { NODE_OPTIONS })).toMatchObject({ code, stderr: said(words) });
});

describe('in a workspace', { tags: ['more'] }, () => {
  test.each([[[]], [['packages/a']]])(
    "a package's failOn holds for it alone, and accept settles it (ids: %j)",
    async (ids) => {
      const files = { [EXPECTATIONS]: KNOWN, 'packages/a/package.json': withOptions({ failOn: ['fixed'] }) };
      const p = workspace(NPM, { files: { ...files, 'packages/b/x.test.js': passes('old') } });
      expect((await p.gated(...ids)).code).toBe(0);
      p.shipped();
      p.write({ 'packages/a/x.test.js': passes('old') });
      expect(await p.gated(...ids)).toMatchObject({
        code: 1,
        stdout: said('RED: 1 test passed while still on the list'),
      });
      expect(p.shipped()).not.toContain('a');
      expect((await p.cli(['summarize'])).code).toBe(1);
      expect((await p.cli(['accept'])).code).toBe(0);
      expect((await p.cli(['summarize'])).code).toBe(0);
    },
  );

  test("a package's strict names what it lacks, and accept settles that", async () => {
    const files = {
      [EXPECTATIONS]: KNOWN,
      'packages/a/package.json': withOptions({ strict: true }),
      'packages/a/node_modules/y.test.js': '',
      'packages/a/z.test.js': `test.skip('off', () => {});`,
      'packages/c/z.test.js': `test.skip('off', () => {});`,
    };
    const p = workspace(NPM, { files });
    execSync('git init -q && git add -f packages', { cwd: p.dir });
    const { stdout } = await p.gated();
    expect(stdout.match(/(?<=NOT RUN +)\S.*/g)).toEqual([
      'packages/a/node_modules/y.test.js > <not run>',
      'packages/a/z.test.js > off',
    ]);
    expect((await p.cli(['accept'])).code).toBe(0);
    expect((await p.gated()).code).toBe(0);
  });

  test("the top's outcomes hold for a package that is named", async () => {
    const p = workspace(NPM, { manifest: { qmexpect: { outcomes: 'known.txt' } }, files: { 'known.txt': KNOWN } });
    expect(await p.gated('packages/a')).toMatchObject({ code: 0, stdout: said('1 known failure') });
  });

  test("under strict, the top's own runner does not miss the packages' files", async () => {
    const files = {
      [EXPECTATIONS]: KNOWN,
      'jest.config.cjs': `module.exports = { transform: {}, roots: ['test'] };`,
      'test/top.test.js': passes('works'),
    };
    const p = workspace({ test: 'jest && npm test --workspaces' }, { files });
    execSync('git init -q && git add .', { cwd: p.dir });
    expect((await p.gated('--strict')).code).toBe(0);
    expect(p.shipped()).toBe('abc');
    execSync('touch outside.test.js && git add .', { cwd: p.dir });
    expect(await p.gated('--strict')).toMatchObject({ code: 1, stdout: said('NOT RUN  outside.test.js') });
  });
});
