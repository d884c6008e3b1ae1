import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { configFile, fails, folder, passes, project, start } from '../support/project.js';

const source = join(inject('stage'), 'source');
const run = async (command, args, cwd) => {
  const outcome = await start(command, args, { cwd, env: process.env });
  expect(outcome.code, outcome.output).toBe(0);
  return outcome;
};
let tarball;

beforeAll(async () => {
  // What a fresh clone would hold if everything here were committed.
  mkdirSync(source);
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).toString();
  for (const name of files.split('\0').filter((path) => existsSync(path))) cpSync(name, join(source, name));
  for (const args of [
    ['init'],
    ['add', '-A'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'all'],
  ]) {
    await run('git', args, source);
  }
  symlinkSync(resolve('node_modules'), join(source, 'node_modules'), 'junction');
  await run('npm', ['pack'], source);
  unlinkSync(join(source, 'node_modules'));
  tarball = join(
    source,
    readdirSync(source).find((name) => name.endsWith('.tgz')),
  );
});

test('the package passes publint and @arethetypeswrong/cli', { tags: ['more'] }, async () => {
  expect((await run('node_modules/.bin/publint', ['run', '--strict', tarball], '.')).output).toContain('All good');
  expect((await run('node_modules/.bin/attw', [tarball], '.')).output).toContain('No problems found');
});

describe.each([
  ['npm pack', () => tarball],
  ['a git URL', () => `git+file://${source}`],
])('installed from %s', { tags: ['more'] }, (_, spec) => {
  test('it gates Vitest and Jest, in CommonJS and ES module projects', { timeout: 600_000 }, async () => {
    const installed = project('vitest4', {}, { gate: false });
    await run('npm', ['install', '--save-dev', '--prefer-offline', '--no-audit', spec()], installed.dir);
    expect(readdirSync(installed.path('node_modules'))).not.toEqual(expect.arrayContaining(['vitest']));

    const configs = {
      vitest4: {
        'vitest.config.ts': `import { qmexpect } from 'qmexpect/vitest';\nexport default { plugins: [qmexpect()], test: { globals: true } };`,
      },
      jest30: { 'jest.config.json': JSON.stringify({ transform: {}, reporters: [['qmexpect/jest', {}], 'default'] }) },
    };
    for (const [runner, config] of Object.entries(configs)) {
      for (const type of ['commonjs', 'module']) {
        const suite = project(
          runner,
          { 'package.json': JSON.stringify({ type }), 'a.test.cjs': fails('known'), ...config },
          { gate: false },
        );
        suite.write({ [suite.isVitest ? 'vitest.config.mjs' : 'jest.config.cjs']: null });
        cpSync(installed.path('node_modules'), suite.path('node_modules'), { recursive: true, verbatimSymlinks: true });
        expect((await suite.run()).output).toContain('RED: 1 unexpected failure');
        await run(suite.path('node_modules/.bin/qmexpect'), ['accept'], suite.dir);
        expect(await suite.run()).toMatchObject({ code: 0, output: expect.stringContaining('1 known failure') });
      }
    }
  });
});

testOn([
  ['jest30', 'jest', 'jest'],
  ['vitest4', 'vitest', 'vitest run'],
  ['playwright66', '@playwright/test', 'playwright test'],
])(
  "%s: under Yarn's Plug'n'Play, where it and qmexpect are in zips",
  { tags: ['more'] },
  async (runner, name, script) => {
    const { version } = JSON.parse(readFileSync(`test/runners/${runner}/node_modules/${name}/package.json`, 'utf8'));
    const registry = (await run('npm', ['config', 'get', 'registry'], '.')).stdout.trim();
    const imports = name === '@playwright/test' ? `const { test, expect } = require('${name}');\n` : '';
    const p = folder(mkdtempSync(join(inject('stage'), 'pnp-'))).write({
      'package.json': JSON.stringify({
        scripts: { test: script },
        devDependencies: { [name]: version, qmexpect: `file:${tarball}` },
      }),
      'yarn.lock': '',
      '.yarnrc.yml': JSON.stringify({
        enableTelemetry: false,
        enableImmutableInstalls: false,
        npmRegistryServer: registry,
        unsafeHttpWhitelist: [new URL(registry).hostname],
      }),
      'a.test.js': imports + passes('works') + fails('known'),
      ...configFile(runner, { gate: false }),
    });
    const bin = resolve('test/launch/managers/node_modules/@yarnpkg/cli-dist/bin/yarn.js');
    const yarn = (...args) => start(process.execPath, [bin, ...args], { cwd: p.dir });
    await run(process.execPath, [bin, 'install'], p.dir);
    expect((await yarn('node', '-p', `require.resolve('${name}/package.json')`)).stdout).toContain('.zip/');

    const red = { code: 1, output: expect.stringContaining('RED: 1 unexpected failure') };
    const green = { code: 0, output: expect.stringContaining('1 known failure') };
    expect(await yarn('qmexpect', 'run')).toMatchObject(red);
    expect(await yarn('qmexpect', 'accept')).toMatchObject({ code: 0 });
    expect(await yarn('qmexpect', 'run', '--script', 'test')).toMatchObject(green);
    p.write(configFile(runner));
    expect(await yarn('test')).toMatchObject(green);
    p.write({ 'a.test.js': imports + fails('works') + fails('known') });
    expect(await yarn('test')).toMatchObject(red);
  },
);
