/** A runner that a program starts through its API is part of the script's run, if its config has the gate. */
import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, configFile, EXPECTATIONS, fails, oneWorker, passes } from '../support/project.js';
import { withScripts } from './sample.js';

/** Each runs the tests of the folders that it is given, one folder after another, and then ships. */
const PROGRAMS = {
  vitest4: `import { startVitest } from 'vitest/node';
    for (const root of process.argv.slice(2)) await (await startVitest('test', [], { root, watch: false })).close();`,
  jest30: `import * as jest from 'jest';
    for (const root of process.argv.slice(2)) if (!(await jest.runCLI({}, [root])).results.success) process.exitCode = 1;`,
};

function startedByProgram(runner, files, { gate = {}, folders = ['.'] } = {}) {
  const [[name, config]] = Object.entries(configFile(runner, { gate, config: oneWorker(runner) }));
  const configs = Object.fromEntries(folders.map((folder) => [`${folder}/${name}`, config]));
  const scripts = { test: `node all.mjs ${folders.join(' ')} && touch shipped` };
  const p = withScripts(runner, scripts, {
    'all.mjs': PROGRAMS[runner],
    '.gitignore': 'shipped\n.cache\nnode_modules',
    ...files,
  }).write(configs);
  return { ...p, gated: (...more) => p.cli(['run', '--script', 'test', ...more]) };
}

const said = (code, words) => ({ code, output: expect.stringContaining(words) });

describeOn(BOTH_RUNNERS)('%s', { tags: ['either'] }, (runner) => {
  test('two folders make one run from the top, with one report', async () => {
    const files = { 'a/x.test.js': passes('works') + fails('old'), 'b/x.test.js': fails('old') };
    const p = startedByProgram(runner, files, { folders: ['a', 'b'] });
    const first = await p.gated();

    expect(first.code).toBe(1);
    expect(first.output.match(/^(?:RED|GREEN).*/gm)).toEqual(['RED: 2 unexpected failures.']);
    expect(p.exists('shipped')).toBe(false);
    expect((await p.cli(['accept'])).code).toBe(0);
    expect(p.read().match(/\S+ > old/g)).toEqual(['a/x.test.js > old', 'b/x.test.js > old']);
    expect(await p.gated()).toMatchObject(said(0, '1 passed. 2 known failures'));
    expect(p.exists('shipped')).toBe(true);
  });

  test('without the gate in its config, the report says what to add', async () => {
    const p = startedByProgram(runner, { 'x.test.js': fails('old') }, { gate: false });
    expect(await p.gated()).toMatchObject(said(1, `Add to ${runner.replace(/\d+/, '')}.config`));
  });

  test('ids, ls, why and check reach it', { tags: ['more'] }, async () => {
    const files = {
      'x.test.js': passes('works') + fails('old'),
      'y.test.js': passes('other'),
      [EXPECTATIONS]: 'FAIL x.test.js > old\n',
    };
    const p = startedByProgram(runner, files);
    const git = (line) =>
      execSync(line.replaceAll('git ', 'git -c user.name=t -c user.email=t@example.com '), { cwd: p.dir });
    git('git init -qb main && git add . && git commit -qm start && git checkout -qb change');
    expect((await p.gated('x.test.js > works')).code).toBe(0);
    expect(p.outcomes()).toEqual({ 'x.test.js > works': 'PASS' });
    expect(await p.gated('x.test.js > none')).toMatchObject(said(2, 'no test or suite'));
    expect((await p.cli(['ls', '--script', 'test', 'x.test.js'])).stdout).toBe('x.test.js > old\nx.test.js > works\n');

    p.write({ 'y.test.js': fails('other') });
    git('git commit -qam Break');
    expect((await p.gated()).code).toBe(1);
    expect(await p.cli(['why'])).toMatchObject(said(0, 'broke it: Break'));
    expect(await p.cli(['check', '--script', 'test'])).toMatchObject(
      said(1, '1 test that passed on the base now fails'),
    );
  });

  test('a runner that one of its tests starts does not join', { tags: ['more'] }, async () => {
    const nested = `test('nests', () => expect(require('node:child_process').execSync('node -p process.env.__QMEXPECT_SCRIPT') + '').toBe('undefined\\n'));`;
    expect(await startedByProgram(runner, { 'x.test.js': nested }).gated()).toMatchObject(said(0, '1 passed.'));
  });
});

test('jest30: a test that ends the program with 0 makes the run red', async () => {
  const p = startedByProgram('jest30', { 'x.test.js': `test('ends', () => process.reallyExit(0));` });
  expect(await p.gated()).toMatchObject(said(1, 'cut short'));
});

test('jest30: a runner in another folder does not take the run there', async () => {
  const files = { 'sub/jest.config.json': '{ "transform": {} }', 'sub/x.test.js': fails('old') };
  const p = withScripts('jest30', { test: 'cd sub && RUNNER' }, files);
  expect((await p.cli(['run', '--script', 'test'])).code).toBe(1);
  expect(p.outcomes()).toEqual({ 'sub/x.test.js > old': 'FAIL' });
  expect((await p.cli(['accept'])).code).toBe(0);
  expect((await p.cli(['run', '--script', 'test', 'sub/x.test.js'])).code).toBe(0);
});
