import { chmodSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { inject } from 'vitest';
import { configFile, fails, oneWorker, passes, project } from '../support/project.js';

const binOf = (runner) =>
  join(inject('stage'), runner, 'node_modules', runner === 'jest30' ? 'jest/bin/jest.js' : 'vitest/vitest.mjs');

/** Each package ships after its tests, by leaving its name in shipped.txt at the top. */
const SHIP = `require('node:fs').appendFileSync(__dirname + '/shipped.txt', process.argv[2] + ' ');`;

/**
 * A workspace whose packages `a` and `c` run Jest and `b` runs Vitest. `a` and `b` have a test that fails.
 * `tools` are more commands for the path, each with its file.
 */
export function workspace(scripts, { manifest = {}, files = {}, tools = {}, gate = false } = {}) {
  const packages = { a: 'jest30', b: gate ? 'jest30' : 'vitest4', c: 'jest30' };
  const own = Object.entries(packages).flatMap(([name, runner]) =>
    Object.entries({
      'package.json': JSON.stringify({
        name,
        version: '1.0.0',
        scripts: { test: `${runner === 'jest30' ? 'jest' : 'vitest run'} && node ../../ship.cjs ${name}` },
      }),
      'x.test.js': passes('works') + (name === 'c' ? '' : fails('old')),
      ...configFile(runner, { gate, config: oneWorker(runner) }),
    }).map(([file, text]) => [`packages/${name}/${file}`, text]),
  );
  const p = project(gate ? 'jest30' : 'vitest4', {
    'package.json': JSON.stringify({
      name: 'top',
      private: true,
      workspaces: ['packages/[a-z]*'],
      scripts,
      ...manifest,
    }),
    'ship.cjs': SHIP,
    '.npmrc': 'update-notifier=false\n',
    '.gitignore': 'node_modules\n.cache\n.turbo\n.nx\nshipped.txt\nhome\ntools\n',
    ...Object.fromEntries(own),
    ...files,
  }).write({ [gate ? 'jest.config.cjs' : 'vitest.config.mjs']: null });
  mkdirSync(p.path('tools'));
  const commands = { jest: binOf('jest30'), vitest: binOf('vitest4'), qmexpect: p.cliPath, ...tools };
  for (const [name, file] of Object.entries(commands)) {
    if (!existsSync(file)) throw new Error(`${file} is not installed.`);
    symlinkSync(file, p.path(`tools/${name}`));
  }
  chmodSync(p.cliPath, 0o755);
  const env = {
    PATH: p.path('tools') + delimiter + process.env.PATH,
    HOME: p.path('home'),
    npm_config_update_notifier: 'false',
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
    NX_NO_CLOUD: 'true',
  };
  const cli = (args, how) => p.cli(args, { ...how, env: { ...env, ...how?.env } });
  return {
    ...p,
    env,
    cli,
    gated: (...more) => cli(['run', '--script', 'test', ...more]),
    /** Runs the first command of this name that a report prints. */
    follow: ({ stdout }, name) => cli(new RegExp(`^ +[a-z ]+ qmexpect (${name}.*)`, 'm').exec(stdout)[1].split(' ')),
    /** The packages that have shipped since the last call. */
    shipped() {
      const names = p.exists('shipped.txt') ? p.read('shipped.txt').trim().split(' ').sort() : [];
      if (names.length > 0) p.write({ 'shipped.txt': null });
      return names.join('');
    },
  };
}
