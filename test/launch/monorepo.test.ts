import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runnersIn, scriptsReaching } from '../../src/run/script/steps.js';
import { workspacePackages } from '../../src/project/workspace.js';
import { lacking } from '../support/lacking.js';
import { EXPECTATIONS, fails, passes, start } from '../support/project.js';
import { plain, withScripts } from './sample.js';
import { workspace } from './workspace.js';

const TOOLS = resolve('test/launch/monorepo-tools/node_modules');
const MANAGERS = resolve('test/launch/managers/node_modules');
const NPM = { test: 'npm test --workspaces' };
const KNOWN = 'FAIL packages/a/x.test.js > old\nFAIL packages/b/x.test.js > old\n';
const listed = (p, name) => p.read(name).match(/\S+ > \w+/g);
const git = (p, script) =>
  execFileSync('sh', ['-ec', script.replaceAll('git ', 'git -c user.name=t -c user.email=t@example.com ')], {
    cwd: p.dir,
  });
const COMMIT = 'git init -qb main; git add .; git commit -qm start';

test.each([
  [{ test: 'tsc && jest' }, 1, [':test']],
  [{ test: 'npm run unit && TZ=UTC npm run unit', unit: 'cross-env A=1 jest' }, 2, [':test']],
  [{ test: 'run-s lint test:*', lint: 'eslint .', 'test:a': 'vitest run', 'test:b': 'node x/jest.js' }, 2, [':test']],
  [{ test: 'npm --prefix x test && cd y && yarn test' }, 2, [':test']],
  [{ test: 'turbo run build test' }, 0, ['p:test']],
  [{ test: 'turbo run ci' }, 0, ['p:test', 'q:test:unit']],
  [{ test: 'pnpm -r test:unit && vitest' }, 1, ['p:test:unit', 'q:test:unit']],
  [{ test: 'node all.js jest-like' }, 0, ['p:test']],
])('the script %j shows %i runners of its own, and its tests are reached by %j', async (scripts, runners, reaching) => {
  const manifest = (own) => JSON.stringify({ scripts: own });
  const { dir } = plain('jest30', {
    'package.json': JSON.stringify({ scripts, workspaces: ['*'] }),
    'p/package.json': manifest({ test: 'npm run test:unit', 'test:unit': 'jest', build: 'tsc' }),
    'q/package.json': manifest({ 'test:unit': 'vitest' }),
    'p/a.test.js': '',
    'q/a.test.js': '',
  });
  expect(runnersIn(dir, 'test')).toBe(runners);
  expect((await scriptsReaching(dir, 'test', [''])).map(({ folder, name }) => `${folder}:${name}`)).toEqual(reaching);
});

test("pnpm's list of packages reads with any line ends, and a broken one is refused at its line", async () => {
  const p = plain('jest30', { 'p/package.json': '{}', 'pnpm-workspace.yaml': 'packages:\r  - p\r' });
  expect(await workspacePackages(p.dir)).toEqual(['p']);
  p.write({ 'pnpm-workspace.yaml': 'packages:\n  - p\n - q: [\n' });
  await expect(workspacePackages(p.dir)).rejects.toThrow(/pnpm-workspace\.yaml:3: This is no YAML/);
});

test(
  'jest30: two starts of one file are two results, and the first run leads to a list of both',
  { tags: ['more'] },
  async () => {
    const source = `test('t', () => expect(process.env.MODE).toBe('new'));`;
    const p = withScripts('jest30', { test: 'MODE=old RUNNER && MODE=$SECOND RUNNER' }, { 'a.test.js': source });
    const run = (SECOND, ...more) => p.cli(['run', '--script', 'test', ...more], { SECOND });
    const first = await run('new');
    expect(first.code).toBe(1);
    expect(first.stdout.match(/(?<=npx qmexpect ).*/g)).toEqual(['run --script test --keep-going']);
    expect((await p.cli(['accept'])).code).not.toBe(0);
    expect((await run('new', '--keep-going')).code).toBe(1);
    await p.cli(['accept']);
    expect(p.read()).toMatch(/^FAIL\(script=test, sig=\w+\) +a\.test\.js > t$/m);
    expect(await run('old')).toMatchObject({ code: 1, stdout: expect.stringContaining('here script is test-2') });
  },
);

describe('npm workspaces', { tags: ['more'] }, () => {
  test('every command works on the one run, and accept writes to the nearest list', async () => {
    const p = workspace(NPM, { files: { [`packages/b/${EXPECTATIONS}`]: '' } });
    git(p, COMMIT);
    const bare = await p.cli(['run']);
    expect(bare.stdout.match(/(?<=^ +npx qmexpect )(?:accept|run).*/gm)).toEqual(['run --script test']);
    const summary = p.path('home.md');
    const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: summary };
    const first = await p.cli(['run', '--script', 'test'], { env });
    expect(first.code).toBe(1);
    expect(p.shipped()).toBe('c');
    expect(readFileSync(summary, 'utf8').match(/^## qmexpect.*/gm)).toHaveLength(1);
    expect(first.stderr).toMatch(/^::error .*file=packages\/b\/x\.test\.js/m);
    expect((await p.follow(first, 'accept')).code).toBe(0);
    expect(listed(p)).toEqual(['packages/a/x.test.js > old']);
    expect(listed(p, `packages/b/${EXPECTATIONS}`)).toEqual(['x.test.js > old']);
    expect((await p.gated('--against', 'HEAD')).code).toBe(1);
    expect(p.shipped()).toBe('');
    git(p, 'git add .; git commit -qm list');
    expect((await p.gated('--strict', '--against', 'HEAD', '--fail-on', 'all')).code).toBe(0);
    expect(p.shipped()).toBe('abc');
    expect((await p.cli(['summarize'])).code).toBe(0);

    expect((await p.cli(['ls', '-R', '--script', 'test'])).stdout.match(/(?<=packages\/)\w.* > \w+/g)).toHaveLength(5);
    expect((await p.gated('packages/b/x.test.js > works', 'packages/c')).code).toBe(0);
    expect(Object.keys(p.outcomes()).sort()).toEqual(['packages/b/x.test.js > works', 'packages/c/x.test.js > works']);
    expect(p.shipped()).toBe('bc');

    p.write({ 'packages/a/x.test.js': passes('works'), 'packages/b/x.test.js': fails('works') + fails('old') });
    git(p, 'git commit -qam Break');
    p.write({ 'packages/c/x.test.js': fails('works') });
    expect((await p.gated()).code).toBe(1);
    expect(p.shipped()).toBe('a');
    const { diagnoses } = JSON.parse((await p.cli(['why', '--json'])).stdout);
    expect(diagnoses.map(({ id, kind }) => `${id}: ${kind}`)).toEqual([
      'packages/b/x.test.js > works: commit',
      'packages/c/x.test.js > works: uncommitted',
    ]);
    expect(p.shipped()).toBe('');
    await p.cli(['prune']);
    expect(listed(p)).toBe(null);
    expect(listed(p, `packages/b/${EXPECTATIONS}`)).toEqual(['x.test.js > old']);
  });

  test('a baseline, a recheck and shards hold across the packages', async () => {
    const p = workspace(NPM);
    git(p, COMMIT);
    await p.gated('-o', 'base.jsonl');
    p.shipped();
    const flaky = `test('works', () => { const fs = require('node:fs'); if (!fs.existsSync('tried')) { fs.writeFileSync('tried', ''); throw new Error(); } });`;
    p.write({ 'packages/c/x.test.js': flaky });
    const strict = ['--strict', '--baseline', 'base.jsonl'];
    expect((await p.gated(...strict, '--recheck', '1')).code).toBe(0);
    expect(p.shipped()).toBe('abc');
    p.write({ 'packages/c/x.test.js': passes('another') });
    expect((await p.gated(...strict)).stdout).toContain('NOT RUN  packages/c/x.test.js > works');
    expect(p.shipped()).toBe('ab');

    p.write({ [EXPECTATIONS]: KNOWN });
    const shard = async (index) => {
      await p.gated('--', `--shard=${index}/2`, '--passWithNoTests');
      return (await p.cli(['summarize'])).code;
    };
    expect(await shard(1)).toBe(1);
    expect(await shard(2)).toBe(0);
  });

  test('a package that does not run is named, and loses no entry', async () => {
    const scripts = { test: 'npm test -w a', early: 'false && npm test --workspaces' };
    const p = workspace(scripts, { files: { [EXPECTATIONS]: `${KNOWN}FAIL packages/b/x.test.js > gone\n` } });
    expect(await p.gated('--fail-on', 'all')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/2 packages did not run, since the script left them out.*packages\/b, packages\/c/),
    });
    await p.cli(['prune']);
    expect(listed(p)).toHaveLength(3);
    expect(await p.cli(['run', '--script', 'early'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('3 packages did not run to the end, since a step of the script failed'),
    });
  });

  test.each([
    [
      'a missed threshold',
      {
        'packages/c/package.json':
          '{"name":"c","scripts":{"test":"jest --coverage --coverageThreshold=\'{\\"global\\":{\\"lines\\":100}}\' --collectCoverageFrom=lib.js || true"}}',
        'packages/c/lib.js': 'exports.f = () => 1;',
      },
      [],
    ],
    [
      'a runner that its script stops',
      {
        'packages/c/package.json':
          '{"name":"c","scripts":{"test":"jest & while [ ! -f begun ]; do sleep 0.1; done; kill $!; wait; true"}}',
        'packages/c/x.test.js': `test('x', () => new Promise(() => require('node:fs').writeFileSync('begun', '')), 60000);`,
      },
      [],
    ],
    ['no tests', { 'packages/c/x.test.js': null }, []],
    ['a crash', { 'packages/c/x.test.js': `test('x', () => process.kill(process.pid, 'SIGKILL'));` }, []],
    ['a skip', { 'packages/c/x.test.js': `test.skip('x', () => {});${passes('y')}` }, ['--strict']],
    ['a file that is not collected', { 'packages/c/node_modules/y.test.js': '' }, ['--strict']],
    [
      'its own strict',
      {
        'packages/c/x.test.js': `test.skip('x', () => {});${passes('y')}`,
        'packages/c/package.json': '{"name":"c","scripts":{"test":"jest"},"qmexpect":{"strict":true}}',
      },
      [],
    ],
  ])('%s in one package is red, live and stored, and only that package does not ship', async (_, files, flags) => {
    const p = workspace(NPM, { files: { [EXPECTATIONS]: KNOWN } });
    p.write(files);
    git(p, 'git init -q; git add -f packages');
    const { code, stdout } = await p.gated(...flags);
    expect(code > 0).toBe(true);
    expect(stdout.match(/^RED: /m)?.[0]).toBe('RED: ');
    expect(p.shipped()).toBe('ab');
    expect((await p.cli(['summarize'])).code).toBe(1);
  });

  test("with the gate in each config, the root's commands find the packages' runs", async () => {
    const p = workspace(NPM, { gate: {} });
    const all = () => start('npm', ['test'], { cwd: p.dir, env: p.env });
    expect((await all()).code).toBe(1);
    const accepted = await p.cli(['accept']);
    expect(accepted.code).toBe(0);
    expect(accepted.stderr.match(/packages\/\w.*minutes? ago/g)).toHaveLength(3);
    expect(listed(p)).toHaveLength(2);
    expect((await all()).code).toBe(0);
    expect((await p.cli(['summarize'])).code).toBe(0);

    p.write({ 'packages/c/x.test.js': fails('works') });
    expect((await p.gated()).code).toBe(1);
    await p.cli(['run', '--result-stream', 'junit'], { cwd: 'packages/a' });
    expect(p.read('packages/a/junit.xml')).toContain('file="packages/a/x.test.js"');
    expect(await p.cli(['summarize'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('5        tests in all'),
    });
    const { diagnoses } = JSON.parse((await p.cli(['why', '--json'])).stdout);
    expect(diagnoses.map(({ id }) => id)).toEqual(['packages/c/x.test.js > works']);
  });
});

const installed = existsSync(TOOLS) ? describe : (title) => lacking(title, `${TOOLS} is not installed`);
const PNPM = { 'pnpm-workspace.yaml': "packages:\n  - 'packages/*'\n" };
const TURBO = {
  tools: { turbo: `${TOOLS}/turbo/bin/turbo` },
  manifest: { packageManager: 'npm@11.0.0' },
  files: {
    'turbo.json': '{ "tasks": { "test": {} } }',
    'package-lock.json': '{ "lockfileVersion": 3, "packages": {} }',
  },
};

installed('the real tools', { tags: ['more'] }, () => {
  test.each([
    ['pnpm 10', 'pnpm -r test', 'pnpm exec', { tools: { pnpm: `${MANAGERS}/pnpm/bin/pnpm.cjs` }, files: PNPM }],
    [
      'pnpm 12',
      'pnpm -r test',
      'pnpm exec',
      { tools: { pnpm: `${TOOLS}/@pnpm/exe.${process.platform}-${process.arch}/pnpm` }, files: PNPM },
    ],
    [
      'Yarn 1',
      'yarn workspaces run test',
      'yarn',
      { tools: { yarn: `${MANAGERS}/yarn/bin/yarn.js` }, files: { 'yarn.lock': '' } },
    ],
    [
      'Yarn 4',
      'yarn workspaces foreach -Ap --exclude top run test',
      'yarn',
      {
        tools: { yarn: `${MANAGERS}/@yarnpkg/cli-dist/bin/yarn.js` },
        files: { 'yarn.lock': '', '.yarnrc.yml': 'nodeLinker: node-modules\nenableTelemetry: false\n' },
      },
    ],
    ['Turbo', 'turbo run test', 'npx', TURBO],
    [
      'Nx',
      'nx run-many -t test --exclude top',
      'npx',
      {
        tools: { nx: `${TOOLS}/nx/dist/bin/nx.js` },
        files: { 'nx.json': '{ "targetDefaults": { "test": { "cache": true } } }' },
      },
    ],
    ['npm-run-all', 'run-p test:*', 'npx', { tools: { 'run-p': `${TOOLS}/npm-run-all/bin/run-p/index.js` } }],
  ])(
    '%s: the printed commands lead to a whole list, and a list that changes is heeded',
    async (name, script, starter, setup) => {
      const each = Object.fromEntries(
        ['a', 'b', 'c'].map((one) => [`test:${one}`, `npm --prefix packages/${one} test`]),
      );
      const p = workspace({ test: script, ...each }, setup);
      if (name === 'Nx') symlinkSync(`${TOOLS}/nx`, p.write({ 'node_modules/.keep': '' }).path('node_modules/nx'));
      if (/pnpm|Yarn 4/.test(name)) await start(script.split(' ')[0], ['install'], { cwd: p.dir, env: p.env });
      git(p, COMMIT);
      let first = await p.gated();
      expect(first.code > 0, first.output).toBe(true);
      expect(p.shipped().replace('c', ''), first.output).toBe('');
      if (first.stdout.includes('--keep-going')) first = await p.follow(first, 'run');
      expect(first.stdout, first.output).toContain(`  ${starter} qmexpect accept`);
      expect((await p.follow(first, 'accept')).code).toBe(0);
      expect(listed(p)).toEqual(['packages/a/x.test.js > old', 'packages/b/x.test.js > old']);
      p.shipped();
      const green = await p.gated();
      expect(green.code, green.output).toBe(0);
      expect(p.shipped(), green.output).toBe('abc');
      p.write({ [EXPECTATIONS]: '' });
      expect((await p.gated()).code).toBeGreaterThan(0);
    },
  );

  const DECLARED = '{ "globalDependencies": ["test-expectations.txt"], "tasks": { "test": {}, "build": {} } }';
  const said = (code, words) => ({ code, stdout: expect.stringContaining(words) });

  test("Turbo's own cache answers once it knows of the list, but not after an expiry or under other options", async () => {
    const list = KNOWN.replace('FAIL', 'FAIL(until=2090-01-01)');
    const files = {
      ...TURBO.files,
      [EXPECTATIONS]: list,
      'turbo.json': '{ "tasks": { "test": {}, "build": {} } }',
      'packages/d/package.json': '{ "name": "d", "scripts": { "build": "node ../../ship.cjs d" } }',
    };
    const p = workspace({ test: 'turbo run build test --cache local:rw --cache-dir=.cache' }, { ...TURBO, files });
    git(p, COMMIT);
    for (const _ of ['first', 'second']) {
      expect(await p.gated()).toMatchObject(said(0, '"globalDependencies": ["test-expectations.txt"]'));
      expect(p.shipped()).toBe('abcd');
    }

    p.write({ 'turbo.json': DECLARED });
    expect((await p.gated()).code).toBe(0);
    expect(p.shipped()).toBe('abcd');
    expect(await p.gated()).toMatchObject(said(0, 'a cache does: packages/a, packages/b, packages/c\n'));
    expect(p.shipped()).toBe('');
    expect((await p.cli(['summarize'])).code).toBe(0);
    expect(await p.gated('--fail-on', 'fixed')).toMatchObject(said(0, "'--fail-on' changes"));
    expect(p.shipped()).toBe('abcd');

    p.write({
      'later.cjs': `const D = Date; globalThis.Date = class extends D { constructor(...args) { super(...(args.length ? args : ['2090-01-02'])); } };`,
    });
    const later = await p.cli(['run', '--script', 'test'], {
      env: { NODE_OPTIONS: `--require=${p.path('later.cjs')}` },
      node: process.execPath,
    });
    expect(later).toMatchObject(said(1, 'since an entry has expired'));

    p.write({ 'packages/c/x.test.js': fails('works') });
    expect((await p.gated('--keep-going')).code).toBe(1);
    expect((await p.gated()).code).toBe(1);
    expect(
      (await start('turbo', ['run', 'test', '--filter=c', '--cache-dir=.cache'], { cwd: p.dir, env: p.env })).code,
    ).toBe(1);
  });

  const RUNNER_FIRST = `require('node:child_process').spawn('sh', [
    '-c', 'kill -INT $0; while kill -0 $0; do :; done; kill -INT $1', process.pid, process.ppid,
  ], { stdio: 'ignore' });`;

  test.each([
    ["is not blamed, where Turbo did so for another's failure", 'turbo run test --filter=!b', ''],
    ['makes the run red, though the script hides it', 'npm test -w c || true', `process.kill(process.ppid, 'SIGINT');`],
    ['is not blamed, where the signal reaches it before its parent', 'npm test -w c || true', RUNNER_FIRST],
  ])('a runner that is stopped after its last test %s', async (_, script, stop) => {
    const files = {
      ...TURBO.files,
      'packages/a/wait.test.js': `test('for c', async () => {
        while (!require('node:fs').existsSync('../c/tested')) await new Promise((go) => setTimeout(go, 20));
      }, 60_000);`,
      'packages/c/jest.config.cjs': `module.exports = { transform: {}, globalTeardown: './linger.cjs' };`,
      'packages/c/linger.cjs': `module.exports = () => {
        setTimeout(() => { require('node:fs').writeFileSync('tested', ''); ${stop} });
        setTimeout(() => {}, 60_000);
      };`,
    };
    const p = workspace({ test: script }, { ...TURBO, files });
    git(p, COMMIT);
    const { code, stdout, output } = await p.gated();
    expect(code, output).toBe(1);
    expect(stdout).toMatch(/did not run to the end.*packages\/c/);
    expect(stdout).not.toContain('Jest failed');
  });

  test("Turbo's cache is off where its config is not at the top", async () => {
    const files = { ...TURBO.files, [EXPECTATIONS]: KNOWN, 'config/turbo.json': '{ "tasks": { "test": {} } }' };
    const manifest = { ...TURBO.manifest, devDependencies: { turbo: '*' } };
    const p = workspace({ test: 'turbo run test --root-turbo-json config/turbo.json' }, { ...TURBO, files, manifest });
    git(p.write({ 'turbo.json': null }), COMMIT);
    const first = await p.gated();
    p.write({ [EXPECTATIONS]: KNOWN.replace(/.*\n/, ''), 'packages/b/notes.md': '' });
    expect((await p.gated()).code).toBe(1);
    expect(first).toMatchObject(said(0, 'there is no turbo.json at the top'));
  });

  test("Turbo's cache does not replay a green that another list gave", async () => {
    const files = {
      ...TURBO.files,
      [EXPECTATIONS]: '',
      'lenient-expectations.txt': KNOWN,
      'turbo.json': DECLARED.replace(EXPECTATIONS, '*-expectations.txt'),
    };
    const p = workspace({ test: 'turbo run test' }, { ...TURBO, files });
    git(p, COMMIT);
    const lenient = await p.gated('-O', 'lenient-expectations.txt');
    expect((await p.gated()).code).toBe(1);
    expect(lenient).toMatchObject(said(0, "'--outcomes' changes"));
  });

  test.each([
    [['$TURBO_DEFAULT$', '!*.txt'], 1],
    [['*.js', '*.txt'], 0],
  ])("Turbo's cache follows a package's own list, where the task's inputs are %j", async (inputs, runs) => {
    const [own, config] = [`packages/a/${EXPECTATIONS}`, JSON.parse(DECLARED)];
    const files = {
      ...TURBO.files,
      [own]: 'FAIL x.test.js > old\n',
      'turbo.json': JSON.stringify({ ...config, tasks: { test: { inputs } } }),
    };
    const p = workspace({ test: 'turbo run test --filter=a' }, { ...TURBO, files });
    git(p, COMMIT);
    expect((await p.gated()).code).toBe(0);
    p.shipped();
    await p.gated();
    expect(p.shipped()).toHaveLength(runs);
    p.write({ [own]: '' });
    expect((await p.gated()).code).toBe(1);
  });

  test('a run in which every file is listed as not loading is red each time, though each task passes', async () => {
    const broken = ['a', 'b', 'c'].map((name) => `packages/${name}/x.test.js`);
    const files = {
      ...TURBO.files,
      ...Object.fromEntries(broken.map((file) => [file, `throw new Error('no');`])),
      [EXPECTATIONS]: broken.map((file) => `ERROR ${file} > <load>\n`).join(''),
      'turbo.json': DECLARED,
    };
    const p = workspace({ test: 'turbo run test' }, { ...TURBO, files });
    git(p, COMMIT);
    for (const _ of ['first', 'second']) expect((await p.gated()).code).toBe(1);
  });

  const NX = {
    tools: { nx: `${TOOLS}/nx/dist/bin/nx.js` },
    files: { 'nx.json': '{ "targetDefaults": { "test": { "cache": true } } }' },
  };

  test.each([
    ['turbo run test --affected', TURBO],
    ['turbo run test --filter ...[main]', TURBO],
    ['turbo run test --affected', { ...TURBO, files: { ...TURBO.files, 'turbo.json': DECLARED } }],
    ['nx affected -t test --base main --exclude top', NX],
  ])('%s is green when only the docs change, and passes over no changed list (%#)', async (script, setup) => {
    const p = workspace({ test: script }, { ...setup, files: { ...setup.files, [EXPECTATIONS]: KNOWN } });
    if (setup === NX) symlinkSync(`${TOOLS}/nx`, p.write({ 'node_modules/.keep': '' }).path('node_modules/nx'));
    git(p, `${COMMIT}; git checkout -qb change; echo more > notes.md; git add .; git commit -qm docs`);
    expect(await p.gated()).toMatchObject(said(0, 'found nothing affected'));
    p.write({ [EXPECTATIONS]: KNOWN.replace(/.*\n/, ''), 'packages/b/notes.md': '' });
    git(p, 'git add .; git commit -qm edit');
    expect(await p.gated()).toMatchObject(said(1, 'packages/a/x.test.js > old'));
  });

  test('under plain Nx, a gated project finds the list at the top, and asks for it as an input', async () => {
    const projectFile = (name) =>
      JSON.stringify({ name, targets: { test: { command: 'jest', options: { cwd: `packages/${name}` } } } });
    const files = { ...NX.files, [EXPECTATIONS]: KNOWN, 'packages/a/project.json': projectFile('a') };
    const p = workspace({}, { ...NX, gate: {}, files, manifest: { workspaces: undefined } });
    p.write({ 'packages/a/package.json': null });
    symlinkSync(`${TOOLS}/nx`, p.write({ 'node_modules/.keep': '' }).path('node_modules/nx'));
    git(p, COMMIT);
    const nx = () => start('nx', ['run', 'a:test'], { cwd: p.dir, env: { ...p.env, NX_DAEMON: 'false' } });
    const [, advice] = /Set in nx\.json: (.*\})/.exec((await nx()).output);
    expect((await p.cli(['summarize'])).stdout).toContain('1 known failure');
    p.write({ 'nx.json': `{ ${advice} }` });
    expect(await nx()).toMatchObject({ code: 0, output: expect.not.stringContaining('nx.json') });
    p.write({ [EXPECTATIONS]: '' });
    expect((await nx()).code).toBe(1);
  });

  test("Turbo's cache answers for neither side of a check", async () => {
    const p = workspace({ test: 'turbo run test' }, { ...TURBO, files: { ...TURBO.files, [EXPECTATIONS]: KNOWN } });
    git(p, COMMIT);
    expect((await p.gated()).code).toBe(0);
    const check = async () => JSON.parse((await p.cli(['check', '--script=test', '--base=HEAD', '--json'])).stdout);
    expect(await check()).toMatchObject({ green: true, statistics: { total: 5 } });
    rmSync(p.path('.qmexpect'), { recursive: true });
    p.write({ 'notes.txt': '' });
    expect(await check()).toMatchObject({ green: true, check: { counts: { same: 5, added: 0 } } });
  });

  test('under plain Turbo, a gated package says what turbo.json lacks, until it has that', async () => {
    const p = workspace({}, { ...TURBO, gate: {}, files: { ...TURBO.files, [EXPECTATIONS]: KNOWN } });
    git(p, COMMIT);
    const turbo = () => start('turbo', ['run', 'test', '--filter=a'], { cwd: p.dir, env: p.env });
    const [, advice] = /Set in turbo\.json: (.*)/.exec((await turbo()).output);
    p.write({ 'turbo.json': `{ ${advice}, "tasks": { "test": {} } }` });
    expect(await turbo()).toMatchObject({ code: 0, output: expect.not.stringContaining('turbo.json') });
    p.write({ [EXPECTATIONS]: '' });
    expect((await turbo()).code).toBe(1);
  });

  test("under plain pnpm -r, an annotation is in the form that GitHub finds after pnpm's prefix", async () => {
    const p = workspace({}, { gate: {}, tools: { pnpm: `${MANAGERS}/pnpm/bin/pnpm.cjs` }, files: PNPM });
    const { output } = await start('pnpm', ['-r', '--no-bail', 'test'], {
      cwd: p.dir,
      env: { ...p.env, GITHUB_ACTIONS: 'true' },
    });
    expect(output).toMatch(
      /^packages\/a test: ##\[error title=FAIL[^\]]*;file=(?:packages\/a\/)?x\.test\.js;line=2[^\]]*\]Expected/m,
    );
  });
});
