// npm run test:newest [-- vitest jest playwright]
// Runs the gate's control tests against the newest release of each runner, in a copy of the checkout.
import { execSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { copyCheckout } from './copy-checkout.js';

/** The install in test/runners that is upgraded, and the packages in it that go together. */
const RUNNERS = {
  vitest: { install: 'vitest5', packages: ['vitest', '@vitest/coverage-v8'] },
  jest: { install: 'jest30', packages: ['jest', 'jest-environment-jsdom'] },
  playwright: { install: 'playwright66', packages: ['@playwright/test'] },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNNERS);
const unknown = names.find((name) => !Object.hasOwn(RUNNERS, name));
if (unknown) throw new Error(`There is no runner '${unknown}'. Name some of: ${Object.keys(RUNNERS).join(', ')}.`);

const chosen = names.map((name) => RUNNERS[name]);
const copy = copyCheckout(chosen.map(({ install }) => `test/runners/${install}`));
try {
  for (const { install, packages } of chosen) {
    const how = { cwd: join(copy, 'test/runners', install), stdio: 'inherit' };
    const newest = packages.map((name) => `${name}@latest`).join(' ');
    execSync(`npm install --no-audit --no-fund --loglevel=error --legacy-peer-deps ${newest}`, how);
    execSync(`npm ls --depth=0 --legacy-peer-deps ${packages[0]}`, how);
  }
  const tags = `--tags-filter=${chosen.map(({ install }) => install).join(' || ')}`;
  const run = (...args) => spawnSync(process.execPath, args, { cwd: copy, stdio: 'inherit' }).status ?? 1;
  process.exitCode =
    run('scripts/build.js') || run('node_modules/vitest/vitest.mjs', 'run', '--mode=all', tags, 'test/gate/law');
} finally {
  rmSync(copy, { recursive: true, force: true });
}
