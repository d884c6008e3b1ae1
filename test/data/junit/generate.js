// Writes the reports in this folder with their real producers: node test/data/junit/generate.js
// It needs the runners under test/runners, and pytest for /usr/bin/python3 (Debian's python3-pytest). Bun and
// gotestsum are taken from the path.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';

const NODE_22 = resolve('test/runners/vitest5/node_modules/node/bin/node');
const boom = (message) => `() => { throw new Error('${message}'); }`;
const known = `test('known', ${boom('known')});`;

const nodeTest = (binary) => (files) => ({
  command: [binary, '--test', '--test-reporter=junit', '--test-reporter-destination=report.xml', ...Object.keys(files)],
  files: Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name,
      `import { after, before, beforeEach, describe, test } from 'node:test';\n${text}`,
    ]),
  ),
});
const [node20, node22] = [process.execPath, NODE_22].map(nodeTest);
const vitest = (runner, files, ...args) => ({
  runner,
  files,
  command: [NODE_22, 'node_modules/vitest/vitest.mjs', 'run', '--globals', '--reporter=junit', '--outputFile=report.xml', ...args],
});
const jest = (files, env) => ({
  runner: 'jest30',
  files,
  env: { JEST_JUNIT_OUTPUT_NAME: 'report.xml', ...env },
  command: [process.execPath, 'node_modules/jest/bin/jest.js', '-i', '--reporters=jest-junit'],
});
const pytest = (files) => ({
  files,
  command: ['/usr/bin/python3', '-m', 'pytest', '--junitxml=report.xml', '--tb=line'],
});

const NODE_RESOURCES = {
  'test/hooks.test.mjs': `${known}
    describe('each', () => { beforeEach(${boom('each')}); test('a', () => {}); });
    describe('all', () => { before(${boom('all')}); test('a', () => {}); });
    test('parent', (t) => t.test('child', ${boom('child')}));
    test('later', { todo: true }, ${boom('later')});`,
  'test/load.test.mjs': `throw new Error('load');`,
};
const HOOKS = {
  'hooks.test.js': `${known}
    describe('outer', () => {
      describe('setup', () => { beforeAll(${boom('setup')}); test('a', () => {}); });
      describe('cleanup', () => { afterAll(${boom('cleanup')}); test('a', () => {}); });
    });
    describe('twin', () => { test('a', () => {}); });
    test('twin', ${boom('twin')});
    test('last', () => {});`,
  'top.test.js': `afterAll(${boom('top')}); test('a', () => {});`,
  'load.test.js': `throw new Error('load');`,
};
const PYTHON = 'import pytest\ndef test_known():\n    assert 1 == 2\n';

const REPORTS = {
  'node20-resources': node20(NODE_RESOURCES),
  'node22-resources': node22(NODE_RESOURCES),
  'node-parent': node20({
    'a.test.mjs': `${known} test('parent', async (t) => { await t.test('child', () => {}); throw new Error('parent'); });`,
  }),
  'node-whole': node22({
    'a.test.mjs': `describe.skip('s', () => {}); test.skip('t', () => {}); test('fine.js', ${boom('named as a file')});
      test('outer', (t) => t.test('inner', (u) => u.test('child', ${boom('child')})));`,
  }),
  'node-describe': node22({ 'a.test.mjs': `${known} describe('broken', ${boom('body')});` }),
  'node-late': node22({ 'a.test.mjs': `${known} test('late', () => { setTimeout(${boom('late')}, 5); });` }),
  'node-pending': node22({ 'a.test.mjs': `test('never', () => new Promise(() => {})); test('next', () => {});` }),
  'node-root-hook': node22({ 'a.test.mjs': `after(${boom('root')}); test('a', () => {});` }),
  'node-exit': node22({
    'a.test.mjs': `test('a', () => {}); test('exits', () => new Promise(() => setTimeout(() => process.exit(3), 50)));`,
  }),
  'node-killed': node22({ 'a.test.mjs': `test('dies', () => process.kill(process.pid, 'SIGKILL'));` }),

  'vitest4-resources': vitest('vitest4', HOOKS),
  'vitest5-unhandled': vitest('vitest5', {
    'a.test.js': `${known} test('leaks', async () => { Promise.reject(new Error('leak')); await new Promise((done) => setTimeout(done, 20)); });`,
  }),
  'vitest4-killed': vitest('vitest4', {
    'a.test.js': `${known} test('dies', async () => { await new Promise((done) => setTimeout(done, 300)); process.kill(process.pid, 'SIGKILL'); }); test('next', () => {});`,
  }),
  'vitest4-killed-loading': vitest('vitest4', { 'a.test.js': known, 'b.test.js': `await new Promise((done) => setTimeout(done, 300)); process.kill(process.pid, 'SIGKILL');` }),
  'vitest4-whole': vitest('vitest4', {
    'a.test.js': `${known} test('leaves', (context) => context.skip()); test.todo('later'); describe.skip('s', () => test('a', () => {}));`,
    'b.test.js': `test.skip('a', () => {});`,
    'c.test-d.ts': `import { test } from 'vitest'; test('typed', () => {});`,
    'tsconfig.json': '{ "compilerOptions": { "skipLibCheck": true, "module": "nodenext", "types": [] }, "include": ["*.ts"] }',
  }, '--typecheck'),
  'vitest4-project': vitest('vitest4', {
    'vitest.config.mjs': `export default { test: { projects: ['web'] } };`,
    'web/a.test.js': `import { afterAll, describe, test } from 'vitest'; afterAll(${boom('top')}); test('a', () => {}); describe('empty', () => {});`,
  }),
  'vitest4-bail': vitest('vitest4', { 'a.test.js': `${known} test('next', ${boom('next')});` }, '--bail=1'),
  'vitest4-only': vitest('vitest4', { 'a.test.js': `test.only('a', () => {}); test('b', () => {});` }, '--allowOnly=false'),

  'jest-resources': jest(HOOKS, { JEST_JUNIT_REPORT_TEST_SUITE_ERRORS: 'true' }),

  'pytest-interrupted': pytest({
    'test_a.py': `${PYTHON}def test_stops():\n    raise KeyboardInterrupt\ndef test_next():\n    pass\n`,
  }),
  'pytest-exit': pytest({ 'test_a.py': `${PYTHON}def test_stops():\n    pytest.exit('no')\n` }),
  'pytest-internal': pytest({
    'test_a.py': PYTHON,
    'conftest.py': `import pytest\n@pytest.hookimpl(trylast=True)\ndef pytest_runtest_logfinish():\n    raise ValueError('plugin')\n`,
  }),
  'pytest-collection': pytest({ 'test_a.py': PYTHON, 'test_b.py': 'raise ValueError("load")\n' }),
  'pytest-fixtures': pytest({
    'test_a.py': `${PYTHON}@pytest.fixture\ndef up():\n    raise ValueError('up')\n@pytest.fixture\ndef down():\n    yield\n    raise ValueError('down')
def test_up(up):\n    pass\ndef test_down(down):\n    pass\ndef test_both(down):\n    assert 1 == 2\n`,
  }),
  'pytest-paths': pytest({
    'test_a.py': `import pytest\n@pytest.mark.parametrize('path', [__file__])\ndef test_file(path):\n    assert 1 == 2
def test_temporary(tmp_path):\n    (tmp_path / 'x').read_text()\n`,
  }),
bun: {
    command: ['bun', 'test', '--reporter=junit', '--reporter-outfile=report.xml'],
    files: {
      'cart.test.js': `import { afterAll, beforeAll, describe, test } from 'bun:test';
        describe('cart', () => { describe('totals', () => { test('rounds', ${boom('off by one')}); }); test('adds', () => {}); });
        describe('setup', () => { beforeAll(${boom('no database')}); test('reads', () => {}); });
        describe('cleanup', () => { afterAll(${boom('still open')}); test('writes', () => {}); });`,
      'load.test.js': "throw new Error('broken');",
    },
  },
  gotestsum: {
    command: ['gotestsum', '--junitfile=report.xml', '--rerun-fails=2', '--packages=./...'],
    env: { GOCACHE: join(tmpdir(), 'go-cache'), GOPATH: join(tmpdir(), 'go-path') },
    files: {
      'go.mod': 'module shop\ngo 1.19\n',
      'shop_test.go': `package shop
        import ("os"; "testing")
        func TestEcho(t *testing.T) { t.Run("rounds", func(t *testing.T) { t.Error("off by one") }) }
        func TestOwn(t *testing.T) { t.Run("rounds", func(t *testing.T) { t.Error("off by two") }); t.Error("not empty") }
        func TestDial(t *testing.T) {
          tries, _ := os.ReadFile("tries")
          os.WriteFile("tries", append(tries, 'x'), 0o644)
          if len(tries) < 2 { t.Fatal("connection refused") }
        }`,
    },
  },
};

for (const [name, { files, command, runner, env }] of Object.entries(REPORTS)) {
  if (process.argv.length > 2 && !process.argv.includes(name)) continue;
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'junit-')));
  for (const [path, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const modules = resolve('test/runners', runner ?? '', 'node_modules');
  if (runner) symlinkSync(modules, join(cwd, 'node_modules'));
  const { status } = spawnSync(command[0], command.slice(1), {
    cwd,
    env: { PATH: join(modules, '.bin') + delimiter + process.env.PATH, NO_COLOR: '1', LOGNAME: 'ci', NODE_OPTIONS: '--stack-trace-limit=2', ...env },
  });
  const xml = readFileSync(join(cwd, 'report.xml'), 'utf8')
    .replaceAll(modules, '/ci/app/node_modules')
    .replace(/(?:\.\.\/)+[\w/.-]*?node_modules/g, 'node_modules')
    .replace(/^ *File "\/usr\/.*\n(?: {4}.*\n)*/gm, '')
    .replaceAll(cwd, '/ci/app')
    .replace(/ hostname="[^"]*"/g, ' hostname="ci"');
  writeFileSync(new URL(`${name}.xml`, import.meta.url), xml);
  rmSync(cwd, { recursive: true });
  console.log(`${name}.xml: exit ${status}`);
}
