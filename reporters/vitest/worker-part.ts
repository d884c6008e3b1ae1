/** How the in-worker part gets into a project's workers. */
import { join } from 'node:path';
import type { TestModule, TestProject } from 'vitest/node';
import { DIST } from '../../src/project/root.js';
import { isBefore, RUNNERS } from '../../src/runners/registry.js';
import { unknown, wasObserved } from './internals.js';
import { SETUP_NAME } from './trace.js';
import { isTypeTest } from './type-tests.js';

const SETUPS = ['', 'plain'].map((folder) => join(DIST, folder, SETUP_NAME).replaceAll('\\', '/'));
const [FULL_SETUP, PLAIN_SETUP] = SETUPS as [string, string];
const PRELOAD = `--require=${join(DIST, 'vitest-worker.cjs')}`;

/**
 * Whether Node can load the in-worker part ahead of the project's workers. That needs a pool without a VM, and Vitest
 * 4.1.
 */
function canPreload({ config, vitest }: TestProject): boolean {
  const isKnown = !isBefore(vitest.version, [4, 1]) && parseInt(vitest.version, 10) <= RUNNERS.vitest.versions.newest;
  return isKnown && /^(?:forks|threads)$/.test(config.pool) && !config.browser.enabled && !config.runner;
}

function isPreloaded({ config }: TestProject): boolean {
  // Vitest 3 has no such option.
  return config.execArgv?.includes(PRELOAD);
}

/**
 * Throws if a preloaded part has not started. Nothing else would say so, and a hook's failure could then be excused as
 * its test's.
 */
export function requireWorkerPart(module: TestModule): void {
  if (isPreloaded(module.project) && !wasObserved(module) && !isTypeTest(module)) unknown('worker');
}

/** `planned` says that it must be able to skip tests and to keep snapshots. */
export function addWorkerPart(project: TestProject, planned: boolean): void {
  const { config } = project;
  config.setupFiles = config.setupFiles.filter((file) => !SETUPS.includes(file));
  if (isPreloaded(project)) config.execArgv = config.execArgv.filter((arg) => arg !== PRELOAD);
  if (!planned && canPreload(project)) return void (config.execArgv = [...config.execArgv, PRELOAD]);

  const setup = planned ? FULL_SETUP : PLAIN_SETUP;
  config.setupFiles.unshift(setup);
  // Vite serves a file to a DOM environment or a browser only from the folders that it allows.
  for (const { config: served } of [project.vite, project.browser?.vite ?? project.vite])
    if (!served.server.fs.allow.includes(setup)) served.server.fs.allow.push(setup);
}
