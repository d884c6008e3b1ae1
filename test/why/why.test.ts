import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, configFile, fails, oneWorker, passes, project, start } from '../support/project.js';
import { expects, reads, repository } from './repository.js';

const LONG = { timeout: 600_000 };
const JEST = 'jest30';
const FLAKE = `test('flake', () => { require('node:fs').appendFileSync('count', 'x'); expect(${reads('count')}.length % 2).toBe(0); });`;
/** Runs a printed command. */
const paste = (p, command) =>
  start('sh', ['-c', command.replace('npx qmexpect', '"$0" "$1"'), p.node, p.cliPath], { cwd: p.dir });

describeOn(ALL_RUNNERS)('%s', LONG, (runner) => {
  test(
    'finds the commit behind a test, a hook and a load, and leaves everything as it was',
    { tags: ['more'] },
    async () => {
      const p = repository(
        runner,
        {
          value: 'good',
          '.env': 'secret',
          'a.test.js': `test('t', () => { expect(${reads('.env')}).toBe('secret'); expect(${reads('value')}).toBe('good'); });
          describe('s', () => { beforeAll(() => { if (${reads('value')} !== 'good') throw new Error('hook'); }); ${passes('u')} });`,
          'b.test.js': `if (${reads('value')} !== 'good') throw new Error('load');\n${passes('v')}`,
        },
        { gate: false, config: oneWorker(runner) },
      );
      const parent = p.commit('Start without qmexpect');
      p.git('checkout', '-q', '-b', 'topic');
      const commit = p.commit('Break it', { value: 'bad', ...configFile(runner, { config: oneWorker(runner) }) });
      await p.run(['-u']);
      p.write({ 'a.test.js': `${p.read('a.test.js')}test('w', () => expect(1).toMatchSnapshot());`, note: 'staged' });
      p.git('add', 'note');
      for (const hook of ['post-checkout', 'post-index-change', 'reference-transaction']) {
        p.write({ [`.git/hooks/${hook}`]: `#!/bin/sh\ntouch "${p.path('hooked')}"\n` });
        chmodSync(p.path(`.git/hooks/${hook}`), 0o755);
      }
      const before = p.everything();

      const found = await p.why();
      expect(Object.keys(found)).toEqual(['a.test.js > s > <beforeAll>', 'a.test.js > t', 'b.test.js > <load>']);
      for (const diagnosis of Object.values(found)) {
        expect(diagnosis).toMatchObject({ kind: 'commit', commit, parent, subject: 'Break it' });
        expect(diagnosis.runs).toBeLessThanOrEqual(20);
      }
      expect(p.everything()).toEqual(before);
      expect(p.leftovers()).toEqual([]);
    },
  );

  test('tells a flake, and stores no snapshot on its way', async () => {
    const files = { 'a.test.js': `${FLAKE} test('stores', () => expect(1).toMatchSnapshot());` };
    const p = project(runner, files, { config: oneWorker(runner) });
    const { diagnoses } = JSON.parse((await p.cli(['why', '--json', 'a.test.js > flake'])).stdout);
    expect(diagnoses).toMatchObject([{ id: 'a.test.js > flake', kind: 'flaky', passed: 1, failed: 1 }]);
    expect(p.exists('__snapshots__')).toBe(false);
  });

  test(
    'without git, tells a flake, a polluter in the file and one in another, and shows them',
    { tags: ['more'] },
    async () => {
      const p = project(runner, {
        'a.test.js': `let dirty; ${passes('one')} test('soils', () => { dirty = true; }); ${passes('two')}
        test('victim', () => expect(dirty).toBe(undefined));`,
        'b.test.js': `${passes('three')} test('litters', () => { require('node:fs').writeFileSync('litter', ''); });`,
        'c.test.js': `test('victim', () => { const fs = require('node:fs'); const found = fs.existsSync('litter');
        fs.rmSync('litter', { force: true }); expect(found).toBe(false); });`,
        'd.test.js': FLAKE,
      });
      await p.cli(['run', '-j', '1', 'a.test.js', 'b.test.js', 'c.test.js', 'd.test.js']);
      const { diagnoses } = JSON.parse((await p.cli(['why', '--json'])).stdout);
      expect(diagnoses).toMatchObject([
        { id: 'a.test.js > victim', kind: 'order', polluter: 'a.test.js > soils' },
        { id: 'c.test.js > victim', kind: 'order', polluter: 'b.test.js > litters' },
        { id: 'd.test.js > flake', kind: 'flaky', passed: 1, failed: 1 },
      ]);
      for (const { id, polluter, command } of diagnoses.slice(0, 2)) {
        await paste(p, command);
        expect(p.outcomes()).toEqual({ [polluter]: 'PASS', [id]: 'FAIL' });
      }
      p.write({ 'test-expectations.txt': `${diagnoses[2].line}\n`, count: '' });
      expect((await p.cli(['run', 'd.test.js'])).code).toBe(0);
    },
  );
});

describeOn(['vitest4', JEST])('%s', { ...LONG, tags: ['more'] }, (runner) => {
  test('repeats the arguments and the seed of a plain shuffled run', async () => {
    const sequence = runner === JEST ? { randomize: true } : { sequence: { shuffle: { tests: true } } };
    const [[name, config]] = Object.entries(configFile(runner, { config: sequence }));
    const other = name.replace('config', 'my config');
    const p = project(runner, {
      [other]: config,
      'a.test.js': `let dirty; test('victim', () => expect(dirty).toBe(undefined)); test('soils', () => { dirty = true; });`,
    });
    while ((await p.run(['--config', other])).code === 0);
    const { stdout, stderr } = await p.cli(['why']);
    expect(stderr).toContain(`As in the last run: --config ${other}`);
    expect(stdout).toContain('a.test.js > victim\n  order: It fails after a.test.js > soils\n');
    expect((await paste(p, /npx .*/.exec(stdout)[0])).code).toBe(1);
  });

  test('a package of a workspace runs the old code of its siblings, by whatever way it reaches them', async () => {
    const p = repository(runner, {
      'app/package.json': '{ "name": "app" }',
      ...Object.fromEntries(Object.entries(configFile(runner)).map(([name, text]) => [`app/${name}`, text])),
      'app/a.test.js': ['@my/lib', 'nested', 'plugin', 'copied']
        .map(
          (name) =>
            `test('${name}', () => { if (require('${name}').bad) throw new Error(require.resolve('@my/lib')); });`,
        )
        .join('\n'),
      'lib/package.json': '{ "name": "@my/lib" }',
      'lib/index.js': 'exports.bad = false;',
      'copied/package.json': '{ "name": "copied" }',
      'copied/index.js': 'exports.bad = false;',
      'node_modules/.pnpm/plugin@1/node_modules/plugin/package.json': '{ "dependencies": { "deep": "1" } }',
      'node_modules/.pnpm/plugin@1/node_modules/plugin/index.js': `module.exports = require('deep');`,
      'node_modules/.pnpm/deep@1/node_modules/deep/package.json': '{ "peerDependencies": { "@my/lib": "*" } }',
      'node_modules/.pnpm/deep@1/node_modules/deep/index.js': `module.exports = require('@my/lib');`,
      'node_modules/.pnpm/copied@file+copied/node_modules/copied/index.js': 'exports.bad = true;',
    });
    const links = {
      'node_modules/@my/lib': 'lib',
      'app/node_modules/nested': 'lib',
      'app/node_modules/plugin': 'node_modules/.pnpm/plugin@1/node_modules/plugin',
      'app/node_modules/copied': 'node_modules/.pnpm/copied@file+copied/node_modules/copied',
      'node_modules/.pnpm/plugin@1/node_modules/deep': 'node_modules/.pnpm/deep@1/node_modules/deep',
      'node_modules/.pnpm/deep@1/node_modules/@my/lib': 'lib',
    };
    for (const [link, target] of Object.entries(links)) {
      mkdirSync(dirname(p.path(link)), { recursive: true });
      symlinkSync(p.path(target), p.path(link), 'junction');
    }
    p.commit('Start');
    const commit = p.commit('Break', {
      'lib/index.js': 'exports.bad = true;',
      'copied/index.js': 'exports.bad = true;',
    });
    const found = Object.values(await p.why(['a.test.js'], { cwd: 'app' }));
    expect(found).toMatchObject(Array.from({ length: 4 }, () => ({ kind: 'commit', commit })));
    expect(p.read('node_modules/.pnpm/deep@1/node_modules/deep/index.js')).toContain('@my/lib');
  });
});

describe(`${JEST}`, { ...LONG, tags: ['more'] }, () => {
  const broken = (more = {}) => {
    const p = repository(JEST, { value: 'good', 'a.test.js': expects('t', 'value', 'good'), ...more });
    return Object.assign(p, { first: p.commit('Start'), culprit: p.commit('Break it', { value: 'bad' }) });
  };

  test('tells uncommitted, older, new and passes apart, in words', async () => {
    const p = repository(JEST, {
      value: 'good',
      'a.test.js': expects('edited', 'value', 'good') + fails('old'),
      'b.test.js': `test('elsewhere', () => expect(process.env.FAR).toBe(undefined));`,
    });
    const first = p.commit('Start').slice(0, 8);
    const added = p.commit('Add one', { 'c.test.js': fails('added') }).slice(0, 8);
    p.write({ value: 'bad', 'd.test.js': fails('unsaved') });
    await p.run([], { env: { FAR: '1' } });
    p.write({
      '.qmexpect/results.jsonl': p
        .read('.qmexpect/results.jsonl')
        .replace(/"qmexpect.node":"\d+"/, '"qmexpect.node":"2"'),
    });
    const { code, stdout } = await p.cli(['why']);
    expect(code).toBe(0);
    expect(stdout.replace(/ {2}That commit ran.*\n/, '')).toBe(`a.test.js > edited
  uncommitted: Your uncommitted changes broke it.
  It failed all 5 runs with them, and passed 5 of 5 at HEAD.
  Changed: d.test.js, value
  Next: see git diff HEAD

a.test.js > old
  older: It already fails at ${first}: Start
  It failed all 5 runs there, in the same way.
  Next: look further back if you gave --since, or list it with npx qmexpect accept

b.test.js > elsewhere
  passes: It does not fail here.
  It passed all 10 runs of its file, and after the 3 other files, run one at a time.
  The run had node 2, and this machine has ${process.versions.node.split('.')[0]}.
  Next: ask again on the machine where it failed.

c.test.js > added
  new: It has not passed since it was added in ${added}: Add one
  It was tried at 1 of the 1 commit from there on, and passed at none.
  Next: make it pass, or list it with npx qmexpect accept

d.test.js > unsaved
  new: It has never passed: HEAD does not have it, or skips it.
  Next: make it pass, or list it with npx qmexpect accept
`);
  });

  test('steps over a commit that cannot load, and borrows an untracked file that the test needs', async () => {
    const source = `${reads('fixture')};\n${expects('t', 'value', 'good')}`;
    const p = repository(JEST, { value: 'good', 'a.test.js': source });
    p.commit('Start');
    p.commit('Slip', { 'a.test.js': 'test(' });
    p.commit('Mend', { 'a.test.js': source });
    const commit = p.commit('Break it', { value: 'bad' });
    p.write({ fixture: '' });
    expect((await p.why(['a.test.js > t']))['a.test.js > t']).toMatchObject({ kind: 'commit', commit });
  });

  test('runs the script that ran the tests, so each commit has its own build', async () => {
    const p = broken({
      'package.json': JSON.stringify({
        scripts: { pretest: 'mkdir -p dist && cp value dist/value.js', test: 'MODE=on node $JEST_BIN --silent' },
      }),
      'a.test.js': `if (!process.env.MODE) throw new Error('no mode');\n${expects('t', 'dist/value.js', 'good')}`,
    });
    const env = { JEST_BIN: p.bin };
    await start('npm', ['test'], { cwd: p.dir, env });
    const asNpx = { npm_config_local_prefix: p.dir, INIT_CWD: p.dir, PWD: p.dir };
    expect((await p.why([], { env: { ...env, ...asNpx } }))['a.test.js > t']).toMatchObject({ commit: p.culprit });
    const unbuilt = (await p.why(['--script=', '--', '--silent'], { env: { MODE: 'on' } }))['a.test.js > t'];
    expect(unbuilt).toMatchObject({ kind: 'unknown', reason: expect.stringContaining("today's ignored build") });
  });

  test("installs a lock file that is not today's, or names it", async () => {
    const manifest = (version) =>
      `{ "dependencies": { "dep": "file:dep-${version}.tgz" }, "scripts": { "prepare": "git config core.hooksPath x" } }`;
    const p = repository(JEST, { 'a.test.js': `test('t', () => expect(require('dep')).toBe(1));` });
    const npm = (...args) => start('npm', [...args, '--offline', '--ignore-scripts'], { cwd: p.dir });
    const commits = [];
    for (const version of [1, 2]) {
      p.write({
        'dist/package.json': `{ "name": "dep", "version": "${version}.0.0" }`,
        'dist/index.js': `module.exports = ${version};`,
        'package.json': manifest(version),
      });
      await npm('pack', './dist');
      p.write({ dist: null, 'package.json': manifest(`${version}.0.0`) });
      await npm('install');
      commits.push(p.commit(`Use ${version}`));
    }
    const config = p.read('.git/config');
    expect((await p.why(['a.test.js']))['a.test.js > t']).toMatchObject({ kind: 'commit', commit: commits[1] });
    expect(p.read('.git/config')).toBe(config);

    p.write({ 'dist/npm': '#!/bin/sh\necho "npm error the registry is away"; exit 1\n' });
    chmodSync(p.path('dist/npm'), 0o755);
    const { kind, reason, range } = (
      await p.why(['a.test.js'], { env: { PATH: `${p.path('dist')}:${process.env.PATH}` } })
    )['a.test.js > t'];
    expect(kind).toBe('unknown');
    expect(range).toEqual({ from: commits[0], to: commits[1], count: 1 });
    expect(reason).toContain("package-lock.json is not today's, and 'npm ci' failed. npm error the registry is away");
  });

  test('a shallow clone gets the command that deepens it, which settles the case', async () => {
    const p = broken();
    p.commit('Go on');
    const cwd = `${p.dir}-clone`;
    p.git('clone', '-q', '--depth', '1', `file://${p.dir}`, cwd);
    const { kind, command } = (await p.why(['a.test.js'], { cwd }))['a.test.js > t'];
    expect(kind).toBe('unknown');
    p.git('-C', cwd, ...command.split(' ').slice(1));
    expect((await p.why(['a.test.js'], { cwd }))['a.test.js > t'].commit).toBe(p.culprit);
  });

  test('a commit that hangs is stepped over', async () => {
    const p = repository(JEST, {
      value: 'hang',
      'a.test.js': `while (${reads('value')} === 'hang');\n${expects('t', 'value', 'good')}`,
    });
    p.commit('Start');
    p.commit('Mend', { value: 'good' });
    const commit = p.commit('Break it', { value: 'bad' });
    expect((await p.why(['a.test.js']))['a.test.js > t']).toMatchObject({ kind: 'commit', commit });
  });

  test('Ctrl-C removes the worktree, and prints what is known', async () => {
    const p = broken();
    const asking = p.exec([p.cliPath, 'why', 'a.test.js'], { env: { TMPDIR: p.temporary }, detached: true });
    await asking.printed('to confirm');
    expect(p.leftovers()).not.toEqual([]);
    process.kill(-asking.child.pid, 'SIGINT');
    const { code, stdout } = await asking;
    expect(code).toBe(130);
    expect(stdout).toContain(`interrupted.\n  Left: the 1 commit of ${p.first.slice(0, 8)}..${p.culprit.slice(0, 8)}.`);
    expect(p.leftovers()).toEqual([]);
  });
});

test(`${JEST}: a wrong call exits 2, and a run without a regression needs no search`, async () => {
  const p = repository(JEST, { 'a.test.js': passes('total') });
  p.commit('Start');
  const refused = async (...args) => {
    const { code, stderr } = await p.cli(['why', ...args]);
    return code === 2 && stderr;
  };
  expect(await refused()).toContain('.qmexpect');
  expect(await refused('a.test.js', '--since=--all')).toContain("git knows no commit '--all'");
  expect(await refused('a.test.js > totl')).toContain('a.test.js > total');
  await p.run();
  expect(await p.cli(['why'])).toMatchObject({ code: 0, stdout: expect.stringContaining('no regression') });
  expect(await p.why()).toEqual({});
});
