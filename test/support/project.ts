import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { inject } from 'vitest';
import { callMain, fitsInProcess } from './in-process.js';
import { QUICK_RUNNERS } from './lanes.js';
import { ALL_RUNNERS, NODE_22, PLAYWRIGHTS, start } from './start.js';

export { NODE_22, start };

// `describeOn` and `testOn` take these lists.
export { ALL_RUNNERS, PLAYWRIGHTS };
export const BOTH_RUNNERS = QUICK_RUNNERS;
export const VITESTS = ALL_RUNNERS.filter((runner) => runner.startsWith('vitest'));
export const JESTS = ALL_RUNNERS.filter((runner) => runner.startsWith('jest'));

export const EXPECTATIONS = 'test-expectations.txt';

/**
 * The config of an inline project. `config` holds the runner's own options, as an object or as source
 * text. `gate` holds qmexpect's, or is false for a config that has never heard of it.
 */
export function configFile(runner, { config = {}, gate = {} } = {}) {
  const own = typeof config === 'string' ? config : JSON.stringify(config);
  if (runner.startsWith('vitest')) {
    const head = gate ? `import { qmexpect } from 'qmexpect/vitest';\n` : '';
    const plugins = gate ? `[qmexpect(${JSON.stringify(gate)})]` : '[]';
    return {
      'vitest.config.mjs': `${head}export default { plugins: ${plugins}, test: { globals: true, ...${own} } };\n`,
    };
  }
  if (runner.startsWith('playwright')) {
    const ours = gate ? JSON.stringify([['qmexpect/playwright', gate]]) : '[]';
    return {
      'playwright.config.cjs': `const own = { workers: 1, reporter: [['list']], ...${own} };
        module.exports = { ...own, reporter: [...${ours}, ...own.reporter] };\n`,
    };
  }
  const base = `{ transform: {}, watchman: false, cacheDirectory: '<rootDir>/.cache', ...${own} }`;
  const gated = gate ? `require('qmexpect/jest').withQmexpect(${base}, ${JSON.stringify(gate)})` : base;
  return { 'jest.config.cjs': `module.exports = ${gated};\n` };
}

/** For a test that is not about workers: the files share one, which under Vitest 4 is a thread and saves a start each. */
export const oneWorker = (runner) => ({
  maxWorkers: 1,
  ...(runner === 'vitest4' && { pool: 'threads', isolate: false }),
});

export const fails = (title) => `test('${title}', () => { expect(1).toBe(2); });\n`;
export const passes = (title) => `test('${title}', () => {});\n`;

/** For tests that look at the same run: the first that asks starts it. */
export function once(make) {
  let started;
  return () => (started ??= make());
}

/** Reads and writes the files of a project. `commands` are added to it. */
export function folder(dir, commands) {
  const self = {
    dir,
    ...commands,
    path: (name) => join(dir, name),
    exists: (name) => existsSync(join(dir, name)),
    read: (name = EXPECTATIONS) => readFileSync(join(dir, name), 'utf8'),
    /** Writes files by name. `null` removes one. */
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(join(dir, name)), { recursive: true });
        if (content === null) rmSync(join(dir, name), { recursive: true });
        else writeFileSync(join(dir, name), content);
      }
      return self;
    },
    /** The records of a results file: header, results, footer. */
    records: (name = '.qmexpect/results.jsonl') =>
      self
        .read(name)
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    /** Its results by id. */
    results: (name) =>
      Object.fromEntries(
        self
          .records(name)
          .filter(({ id }) => id)
          .map((result) => [result.id, result]),
      ),
    /** Its outcomes by id. */
    outcomes: (name) => Object.fromEntries(Object.values(self.results(name)).map(({ id, outcome }) => [id, outcome])),
  };
  return self;
}

/** Playwright has no globals. These stand on the first line, so that the others keep their numbers. */
const AS_GLOBALS = `const { test, expect } = require('@playwright/test'); const { describe, beforeAll, afterAll, beforeEach, afterEach } = test; `;

function withGlobals([name, content]) {
  const bare = /\.(?:test|setup)\.js$/.test(name) && content?.includes('@playwright/test') === false;
  return [name, bare ? AS_GLOBALS + content : content];
}

/** Each runner's command, and what makes it run the tests once. */
const COMMANDS = {
  vitest: ['vitest/vitest.mjs', 'run'],
  jest: ['jest/bin/jest.js'],
  playwright: ['@playwright/test/cli.js', 'test'],
};

/** A small project on disk, with a real runner and the built package installed. Tests use the runner's globals. */
export function project(runner, files = {}, options = {}) {
  const modules = join(inject('stage'), runner, 'node_modules');
  if (!existsSync(modules)) {
    throw new Error(`${runner} is not in this lane, or not installed. Give the test that runner's tag.`);
  }
  const dir = mkdtempSync(join(dirname(modules), 'project-'));
  const isVitest = runner.startsWith('vitest');
  const node = runner === 'vitest5' ? NODE_22 : process.execPath;
  const [command, ...runOnce] = COMMANDS[runner.replace(/\d+$/, '')];
  const bin = join(modules, command);
  const cliPath = join(modules, 'qmexpect/dist/esm/cli.js');
  const exec = (args, { cwd = '.', node: binary = node, ...rest } = {}) =>
    start(binary, args, { cwd: resolve(dir, cwd), ...rest });

  const self = folder(dir, {
    isVitest,
    node,
    bin,
    cliPath,
    exec,
    /** Plain `vitest run`, `jest` or `playwright test`. */
    run: (args = [], how) => exec([bin, ...runOnce, ...args], how),
    /** The `qmexpect` command. With `how`, if only `{}`, it always has a process of its own. */
    cli: (args, how) =>
      inject('isQuickLane') && !how && fitsInProcess(args)
        ? callMain(join(dirname(cliPath), 'main.js'), args, dir)
        : exec([cliPath, ...args], how),
  });
  const { write } = self;
  if (runner.startsWith('playwright'))
    self.write = (more) => write(Object.fromEntries(Object.entries(more).map(withGlobals)));
  return self.write({ 'package.json': '{ "private": true }\n', ...configFile(runner, options), ...files });
}
