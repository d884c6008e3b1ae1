import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import manifest from '../package.json' with { type: 'json' };

/** What most teams have: many small files, and a few known failures. `every` tests, one fails. */
export const ORDINARY = { files: 120, tests: 8, every: 200 };
export const LONG_LIST = { files: 10, tests: 1000, every: 5 };

const RUNNERS = {
  vitest4: {
    args: ['node_modules/vitest/vitest.mjs', 'run'],
    head: (name) => `import { describe, expect, test } from 'vitest';\nimport { same } from './${name}.js';`,
    exported: 'export const same',
    'vitest.config.mjs': `const side = process.env.SIDE;
      const gate = side && (await timed(() => import('qmexpect/vitest')));
      export default { plugins: side === 'gate' ? [gate.qmexpect()] : [] };`,
  },
  jest30: {
    args: ['node_modules/jest/bin/jest.js'],
    head: (name) => `const { same } = require('./${name}.js');`,
    exported: 'exports.same',
    'jest.config.cjs': `const side = process.env.SIDE;
      const gate = side && timed(() => require('qmexpect/jest'));
      const config = { cacheDirectory: '<rootDir>/.cache' };
      module.exports = side === 'gate' ? gate.withQmexpect(config) : config;`,
  },
  playwright66: {
    args: ['node_modules/@playwright/test/cli.js', 'test'],
    head: (name) =>
      `const { expect, test } = require('@playwright/test');\nconst { describe } = test;\nconst { same } = require('./${name}.js');`,
    exported: 'exports.same',
    'playwright.config.cjs': `module.exports = { reporter: [...(process.env.SIDE ? [['qmexpect/playwright']] : []), ['dot']] };`,
  },
};

/** Gives a folder the runner and the built package. */
export function install(folder, runner) {
  const modules = join(folder, 'node_modules');
  const installed = resolve('test/runners', runner, 'node_modules');
  mkdirSync(modules, { recursive: true });
  const own = Object.keys(manifest.dependencies);
  for (const name of readdirSync(installed).filter((other) => !other.startsWith('.') && !own.includes(other)))
    symlinkSync(join(installed, name), join(modules, name));
  for (const name of own) symlinkSync(resolve('node_modules', name), join(modules, name));
  for (const name of ['dist', 'package.json']) cpSync(name, join(modules, 'qmexpect', name), { recursive: true });
}

/** A project without tests. Those that it is given may use the runner's globals. */
export function writeEmptySuite(folder, runner) {
  install(folder, runner);
  const files = {
    'package.json': '{}',
    'vitest.config.mjs': 'export default { test: { globals: true } };',
    'jest.config.cjs': `module.exports = { transform: {}, cacheDirectory: '<rootDir>/.cache' };`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Writes a project in which each test file has a module of its own. Returns the arguments that start its runner. */
export function writeSuite(folder, runner, { files, tests, every }) {
  install(folder, runner);
  const { args, head, exported, ...config } = RUNNERS[runner];
  const entries = [];
  for (let file = 0; file < files; file++) {
    const cases = Array.from({ length: tests }, (_, index) => {
      const fails = (file * tests + index) % every === 0;
      if (fails) entries.push(`FAIL f${file}.test.js > suite > case ${index}\n`);
      return `test('case ${index}', () => { expect(same(${index})).toBe(${fails ? -1 : index}); });`;
    });
    const source = `${head(`f${file}`)}\ndescribe('suite', () => {\n${cases.join('\n')}\n});\n`;
    writeFileSync(join(folder, `f${file}.js`), `${exported} = (value) => value;\n`);
    writeFileSync(join(folder, `f${file}.test.js`), source);
  }
  const rest = { 'package.json': '{}', 'test-expectations.txt': entries.join(''), ...config };
  for (const [name, text] of Object.entries(rest)) writeFileSync(join(folder, name), text);
  return args;
}

/** Makes the project a repository. Returns a function that runs git there. */
export function commitAll(cwd) {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=b', '-c', 'user.email=b@example.com', ...args], { cwd });
  writeFileSync(join(cwd, '.gitignore'), 'node_modules\n.cache\ntest-results\n');
  git('init', '-q', '-b', 'main');
  git('add', '.');
  git('commit', '-qm', 'Start');
  return git;
}

/** Commits the project to main with one entry more, and leaves it on a branch that has pruned that entry. */
export function branchOff(cwd) {
  const git = commitAll(cwd);
  appendFileSync(join(cwd, 'test-expectations.txt'), 'FAIL f0.test.js > suite > case 1\n');
  git('commit', '-qam', 'List one more');
  git('checkout', '-qb', 'topic');
  git('revert', '--no-edit', 'HEAD');
}
