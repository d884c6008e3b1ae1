import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import manifest from '../package.json' with { type: 'json' };

// Few files, or starting their workers would hide what a reporter costs.
const PER_FILE = 1000;

/** Writes a project of `count` tests, a fifth of them known failures, with the runner and the built package installed. */
export function writeSuite(folder, runner, count) {
  const modules = join(folder, 'node_modules');
  const installed = resolve('test/runners', runner, 'node_modules');
  mkdirSync(modules, { recursive: true });
  const own = Object.keys(manifest.dependencies);
  for (const name of readdirSync(installed).filter((other) => !other.startsWith('.') && !own.includes(other)))
    symlinkSync(join(installed, name), join(modules, name));
  for (const name of own) symlinkSync(resolve('node_modules', name), join(modules, name));
  for (const name of ['dist', 'package.json']) cpSync(name, join(modules, 'qmexpect', name), { recursive: true });

  const entries = [];
  for (let file = 0; file < count / PER_FILE; file++) {
    const tests = Array.from({ length: PER_FILE }, (_, index) => {
      if (index % 5 === 0) entries.push(`FAIL f${file}.test.js > suite > case ${index}\n`);
      return `test('case ${index}', () => { expect(${index}).toBe(${index % 5 ? index : -1}); });`;
    });
    writeFileSync(join(folder, `f${file}.test.js`), `describe('suite', () => {\n${tests.join('\n')}\n});\n`);
  }
  const files = {
    'package.json': '{}',
    'test-expectations.txt': entries.join(''),
    'vitest.config.mjs': `const side = process.env.SIDE;
      const gate = side && (await timed(() => import('qmexpect/vitest')));
      export default { plugins: side === 'gate' ? [gate.qmexpect()] : [], test: { globals: true } };`,
    'jest.config.cjs': `const side = process.env.SIDE;
      const gate = side && timed(() => require('qmexpect/jest'));
      const config = { transform: {}, cacheDirectory: '<rootDir>/.cache' };
      module.exports = side === 'gate' ? gate.withQmexpect(config) : config;`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return runner.startsWith('vitest') ? ['node_modules/vitest/vitest.mjs', 'run'] : ['node_modules/jest/bin/jest.js'];
}

/** Commits the project to main with one entry more, and leaves it on a branch that has pruned that entry. */
export function branchOff(cwd) {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=b', '-c', 'user.email=b@example.com', ...args], { cwd });
  writeFileSync(join(cwd, '.gitignore'), 'node_modules\n.cache\n');
  git('init', '-q', '-b', 'main');
  git('add', '.');
  git('commit', '-qm', 'Start');
  appendFileSync(join(cwd, 'test-expectations.txt'), 'FAIL f0.test.js > suite > case 1\n');
  git('commit', '-qam', 'List one more');
  git('checkout', '-qb', 'topic');
  git('revert', '--no-edit', 'HEAD');
}
