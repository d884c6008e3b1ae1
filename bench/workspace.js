import { mkdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { writeSuite } from './suites.js';

const FILES = 5;
const TESTS = 20;

/** Writes a green workspace of Vitest packages that have never heard of us. Returns the file of npm's command. */
export function writeWorkspace(folder, count) {
  writeSuite(folder, 'vitest4', 0);
  for (const name of ['vitest.config.mjs', 'jest.config.cjs']) rmSync(join(folder, name));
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
  const tests = Array.from(
    { length: TESTS },
    (_, index) => `test('case ${index}', () => expect(${index}).toBe(${index}));`,
  );
  for (let index = 0; index < count; index++) {
    files[`packages/p${index}/package.json`] = JSON.stringify({
      name: `p${index}`,
      scripts: { test: 'vitest run --globals' },
    });
    for (let file = 0; file < FILES; file++) files[`packages/p${index}/f${file}.test.js`] = tests.join('\n');
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return realpathSync(join(dirname(process.execPath), 'npm'));
}
