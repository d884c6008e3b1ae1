import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { QUICK_RUNNERS } from './lanes.js';

/**
 * Makes a folder for each runner outside the checkout, whose node_modules holds that runner and a copy of
 * the built package. Test projects are made inside, so they resolve both as a user's project would.
 */
export default function stage(project) {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'qmexpect-test-')));
  const quick = project.config?.provide?.isQuickLane;
  for (const runner of quick ? QUICK_RUNNERS : readdirSync('test/runners')) {
    const modules = join(base, runner, 'node_modules');
    const installed = resolve('test/runners', runner, 'node_modules');
    if (!existsSync(installed)) continue;
    mkdirSync(modules, { recursive: true });
    const packages = new Map(readdirSync(installed).map((name) => [name, join(installed, name)]));
    for (const name of Object.keys(manifest.dependencies)) packages.set(name, resolve('node_modules', name));
    for (const [name, path] of packages) if (!name.startsWith('.')) symlinkSync(path, join(modules, name), 'junction');
    for (const name of ['dist', 'package.json']) cpSync(name, join(modules, 'qmexpect', name), { recursive: true });
  }
  project.provide('stage', base);
  return () => rmSync(base, { recursive: true, force: true });
}
