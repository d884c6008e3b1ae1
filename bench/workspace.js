import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { install } from './suites.js';

const TESTS = 20;

/** A package as teams write one: a config, and a dozen modules in TypeScript, each with its test file. */
function ordinaryPackage() {
  const files = { 'vitest.config.mts': `export default { test: { include: ['test/**/*.test.ts'] } };` };
  for (let file = 0; file < 12; file++) {
    const tests = Array.from(
      { length: TESTS },
      (_, index) => `test('case ${index}', () => expect(total([${index}, 1])).toEqual({ sum: ${index + 1} }));`,
    );
    files[`src/m${file}.ts`] = `export const total = (values: number[]) => ({ sum: values.reduce((a, b) => a + b) });`;
    files[`test/m${file}.test.ts`] = [`import { total } from '../src/m${file}';`, ...tests].join('\n');
  }
  return files;
}

/** Next to nothing, which shows what each start of a runner costs. */
function tinyPackage() {
  return { 'a.test.js': `test('case', () => expect(1).toBe(1));` };
}

/** Writes a green workspace of Vitest packages that have never heard of us. Returns the file of npm's command. */
export function writeWorkspace(folder, count, tiny = false) {
  install(folder, 'vitest4');
  mkdirSync(join(folder, 'node_modules/.bin'));
  symlinkSync('../vitest/vitest.mjs', join(folder, 'node_modules/.bin/vitest'));
  symlinkSync(resolve('test/launch/managers/node_modules/pnpm/bin/pnpm.cjs'), join(folder, 'node_modules/.bin/pnpm'));
  const scripts = { serial: 'npm test --workspaces', parallel: 'pnpm -r --workspace-concurrency=2 test' };
  const files = {
    'package.json': JSON.stringify({ workspaces: ['packages/*'], scripts }),
    'package-lock.json': '{}',
    'node_modules/.package-lock.json': '{}',
    'pnpm-workspace.yaml': "packages: ['packages/*']",
  };
  for (let index = 0; index < count; index++) {
    files[`packages/p${index}/package.json`] = JSON.stringify({
      name: `p${index}`,
      scripts: { test: 'vitest run --globals' },
    });
    for (const [name, text] of Object.entries(tiny ? tinyPackage() : ordinaryPackage()))
      files[`packages/p${index}/${name}`] = text;
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return realpathSync(join(dirname(process.execPath), 'npm'));
}
