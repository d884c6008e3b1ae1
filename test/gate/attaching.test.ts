import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import {
  ALL_RUNNERS,
  configFile,
  EXPECTATIONS,
  fails,
  JESTS,
  oneWorker,
  passes,
  project,
  VITESTS,
} from '../support/project.js';

describeOn(VITESTS)('%s', (runner) => {
  const files = {
    'a.test.js': `${fails('known')}test('hangs', () => { for (;;); });\n`,
    'b.test.js': `beforeAll(() => { throw new Error('ran'); });\n${passes('t')}`,
    [EXPECTATIONS]: 'FAIL a.test.js > known\nSKIP a.test.js > hangs\nSKIP b.test.js > t\n',
  };

  test('the in-worker part loads however modules are served, and a file of SKIP tests runs no hook', async () => {
    const setups = {
      external: { server: { deps: { external: [/node_modules/] } }, isolate: false, pool: 'threads' },
      dom: { environment: 'jsdom', include: ['a.test.js'], server: { deps: { inline: true } } },
    };
    const projects = Object.entries(setups).map(([name, own]) => ({ test: { name, globals: true, ...own } }));
    const config = JSON.stringify({ projects }).replace('[{}]', '[/node_modules/]');
    const suite = project(runner, files, { config });
    const { code, output } = await suite.run();
    expect(code, output).toBe(0);
    expect(suite.outcomes()).toEqual({
      '[dom] a.test.js > known': 'FAIL',
      '[dom] a.test.js > hangs': 'UNTESTED',
      '[external] a.test.js > known': 'FAIL',
      '[external] a.test.js > hangs': 'UNTESTED',
      '[external] b.test.js > t': 'UNTESTED',
    });
    expect(suite.results()['[external] b.test.js > t'].annotations['qmtest.cause']).toBe('The test was skipped.');
  });

  test('where the in-worker part cannot load, no entry excuses that', async () => {
    const plugin = `{ name: 'breaks', transform(_, id) { if (id.endsWith('setup.mjs')) throw new Error('no'); } }`;
    const config = configFile(runner, { config: { pool: 'vmThreads', server: { deps: { inline: true } } } })[
      'vitest.config.mjs'
    ];
    const suite = project(runner, {
      'vitest.config.mjs': config.replace('plugins: [', `plugins: [${plugin}, `),
      'a.test.js': passes('t'),
      [EXPECTATIONS]: 'ERROR a.test.js > <load>\n',
    });
    const { code, output } = await suite.run(['a.test.js']);
    expect(code, output).toBe(1);
    expect(output).toContain("qmexpect's own part");
  });
});

describeOn(VITESTS.filter((runner) => runner !== 'vitest3'))('%s', (runner) => {
  const hooked = {
    'a.test.js': `beforeEach(() => () => { throw new Error('cleanup'); });\n${fails('known')}`,
    [EXPECTATIONS]: 'FAIL a.test.js > known\n',
  };

  test.for(['forks', 'threads'])(
    'the %s pool needs no setup file, and its tests see no argument of ours',
    async (pool) => {
      const looks = `test('t', () => {
      expect(globalThis.__vitest_worker__.config.setupFiles).toEqual([]);
      expect(process.execArgv.join()).not.toContain('vitest-worker');
    });`;
      const suite = project(runner, { ...hooked, 'b.test.js': looks }, { config: { pool } });
      const { output } = await suite.run();
      expect(suite.outcomes()['b.test.js > t'], output).toBe('PASS');
      expect(suite.results()['a.test.js > known'].annotations['qmexpect.around']).toBe('also');
    },
  );

  test('nothing is excused if a preloaded in-worker part does not start', async () => {
    const files = { 'a.test.js': fails('known'), 'undo.mjs': 'delete globalThis.__vitest_required__;' };
    const suite = project(runner, { ...hooked, ...files }, { config: { execArgv: ['--import', './undo.mjs'] } });
    const { code, output } = await suite.run();
    expect(code).toBe(1);
    expect(output).toContain('(worker), so nothing is excused');
  });
});

describeOn(JESTS)('%s', (runner) => {
  const gated = (config) => ({
    'jest.config.cjs': `const base = { transform: {}, testMatch: ['**/*.check.js'] };
      module.exports = require('qmexpect/jest').withQmexpect(${config});`,
  });

  test.each([
    'Promise.resolve(base)',
    'Promise.resolve(async () => base)',
    `Object.defineProperty({ default: base }, '__esModule', { value: true })`,
  ])('withQmexpect keeps the config in %s', async (config) => {
    const suite = project(runner, { ...gated(config), 'a.check.js': fails('new'), 'b.test.js': passes('t') });
    expect((await suite.run()).code).toBe(1);
    expect(suite.outcomes()).toEqual({ 'a.check.js > new': 'FAIL' });
  });

  test("withQmexpect keeps a preset's reporters, with their options", async () => {
    const suite = project(runner, {
      ...gated(`{ ...base, preset: 'shared' }`),
      'node_modules/shared/jest-preset.js': `module.exports = { reporters: [['<rootDir>/strict.js', { word: 'vetoed' }]] };`,
      'strict.js': `module.exports = class { constructor(_, { word }) { console.log(word); } getLastError() { return new Error('no'); } };`,
      'a.check.js': fails('known'),
      [EXPECTATIONS]: 'FAIL a.check.js > known\n',
    });
    const { code, output } = await suite.run();
    expect(code).toBe(1);
    expect(output).toContain('vetoed');
    expect(output).toContain('1 known failure');
    expect(output).not.toContain('Test Suites:');
  });

  test('projects without a name of their own that share a file have ids of their own', async () => {
    const one = (side, more) => ({ transform: {}, globals: { side }, ...more });
    const named = { displayName: 'web', testMatch: ['**/named.check.js'] };
    const suite = project(
      runner,
      {
        'a.test.js': `test('t', () => { expect(side).toBe('left'); });`,
        'named.check.js': passes('t'),
        'alone.check.js': fails('t'),
        'third.config.js': `module.exports = ${JSON.stringify(one('left', { testMatch: ['**/alone.check.js'] }))};`,
        [EXPECTATIONS]: 'FAIL alone.check.js > t\n',
      },
      { config: { projects: [one('left'), one('right'), './third.config.js', one('a', named), one('b', named)] } },
    );
    expect((await suite.run(['-i'])).code).toBe(1);
    expect(suite.outcomes()).toEqual({
      '[1] a.test.js > t': 'PASS',
      '[2] a.test.js > t': 'FAIL',
      'alone.check.js > t': 'FAIL',
      '[web] named.check.js > t': 'PASS',
      '[web-2] named.check.js > t': 'PASS',
    });
    await suite.cli(['accept']);
    expect(suite.read()).toMatch(/project=2.* a\.test\.js > t/);
    expect((await suite.run(['-i'])).code).toBe(0);
  });
});

describeOn(ALL_RUNNERS)('%s', (runner) => {
  const vitest = runner.startsWith('vitest');

  test('a run says whether it left out files or projects', async () => {
    const one = (name) =>
      vitest ? { test: { name, globals: true, ...oneWorker(runner) } } : { displayName: name, transform: {} };
    const suite = project(
      runner,
      { 'test/a.test.js': passes('t'), 'test/b.test.js': passes('t') },
      { config: { projects: [one('one'), one('two')] } },
    );
    const leftOut = async (...args) => {
      await suite.run([...args, '--maxWorkers=1']);
      const { someFiles, someProjects } = suite.records().at(-1).end;
      return { someFiles, someProjects };
    };
    expect(await leftOut('test/', vitest ? '--project=one' : '--select-projects=one')).toEqual({
      someFiles: !vitest,
      someProjects: true,
    });
    expect(await leftOut('test/')).toEqual({ someFiles: false, someProjects: false });
    expect(await leftOut('a.test.js')).toEqual({ someFiles: true, someProjects: false });
  });

  function committed(options = { config: oneWorker(runner) }) {
    const suite = project(
      runner,
      {
        '.gitignore': '.cache\nnode_modules\n',
        'a.test.js': fails('known'),
        'b.test.js': fails('known'),
        'c.test.js': passes('t'),
        [EXPECTATIONS]: 'FAIL a.test.js > known\nFAIL b.test.js > known\n',
      },
      options,
    );
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd: suite.dir });
    const commit = () => (git('add', '.'), git('commit', '-qm', 'step'));
    git('init', '-qb', 'main');
    commit();
    git('checkout', '-qb', 'work');
    suite.write({ [EXPECTATIONS]: 'FAIL b.test.js > known  # only the reason is new\n' });
    return { suite, commit };
  }

  test('a run of what has changed covers the files whose entries have', async () => {
    const { suite, commit } = committed();
    expect((await suite.run([vitest ? '--changed' : '--onlyChanged'])).code).toBe(1);
    expect(suite.outcomes()).toEqual({ 'a.test.js > known': 'FAIL' });
    commit();
    expect((await suite.cli(['run', '--', vitest ? '--changed=main' : '--changedSince=main'])).code).toBe(1);
    expect(suite.outcomes()).toEqual({ 'a.test.js > known': 'FAIL' });
  });

  if (!vitest) {
    test('the plain reporter, which cannot add those files, says so', async () => {
      const { suite } = committed({ gate: false, config: { reporters: ['qmexpect/jest'] } });
      const { code, output } = await suite.write({ 'c.test.js': passes('changed') }).run(['--onlyChanged']);
      expect(code).toBe(1);
      expect(output).toContain('Jest did not run it, such as a.test.js');
    });
  }

  test('in watch mode the verdict covers the files that were not run again', async () => {
    const { suite } = committed();
    suite.write({ [EXPECTATIONS]: 'FAIL b.test.js > known\n' });
    const watching = suite.exec([suite.bin, '--watch']);
    try {
      await watching.printed('RED: 1 unexpected failure');
      // Jest picks files by git, where the entry is now back.
      if (!vitest) execFileSync('git', ['update-index', '--assume-unchanged', EXPECTATIONS], { cwd: suite.dir });
      await new Promise((resolve) => setTimeout(resolve, 500));
      suite.write({ 'c.test.js': passes('changed') });
      const output = await watching.printed('STATISTICS', 2);
      await watching.printed('RED: 1 unexpected failure', 2);
      expect(output).not.toContain('GREEN');
      expect(suite.outcomes()).toMatchObject({ 'a.test.js > known': 'FAIL', 'c.test.js > changed': 'PASS' });
    } finally {
      watching.child.kill();
    }
  });
});

test('a run in which no file loads is red for that reason alone, though each is listed', async () => {
  const suite = project('jest30', { 'a.test.js': 'const = 1;', [EXPECTATIONS]: 'ERROR a.test.js > <load>\n' });
  const { code, output } = await suite.cli(['run']);
  expect(code).toBe(1);
  expect(output.match(/^RED: .{11}/gm)).toEqual(['RED: No test ran']);
});
