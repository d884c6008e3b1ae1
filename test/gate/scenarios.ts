import { expect } from 'vitest';

/**
 * Each scenario is a suite with one listed failure and one other thing. `red` says what the runner alone makes
 * of that thing, in a control run where the listed test passes. The gated run must agree. `accept` is how
 * that command then refuses.
 */
export const KNOWN = `test('known', () => { expect(process.env.CONTROL ? 1 : 2).toBe(1); });\n`;

const beside = (source) => ({ 'a.test.js': KNOWN + source });
const other = (source) => ({ 'b.test.js': source });
const pause = `await new Promise((resolve) => setTimeout(resolve, 50));`;
const CI = { CI: 'true' };

export function snapshotFile(runner, snapshots) {
  const link = runner === 'jest29' ? 'https://goo.gl/fbAQLP' : 'https://jestjs.io/docs/snapshot-testing';
  const head = runner.startsWith('jest')
    ? `// Jest Snapshot v1, ${link}`
    : '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html';
  return `${head}\n${Object.entries(snapshots)
    .map(([key, value]) => `\nexports[\`${key}\`] = \`${String(value)}\`;\n`)
    .join('')}`;
}

export function scenarios(runner) {
  const vitest = runner.startsWith('vitest');
  const moduleOf = (body) => (vitest ? `export default ${body};` : `module.exports = ${body};`);
  const coverage = (lines) => ({
    files: {
      'lib.js': vitest
        ? 'export const used = () => 1;\nexport function unused() {\n  return 2;\n}\n'
        : 'exports.used = () => 1;\nexports.unused = function () {\n  return 2;\n};\n',
      ...other(`test('t', async () => { (${vitest ? `await import('./lib.js')` : `require('./lib.js')`}).used(); });`),
    },
    config: vitest
      ? { coverage: { enabled: true, include: ['lib.js'], reporter: ['text'], thresholds: { lines } } }
      : {
          collectCoverage: true,
          coverageProvider: 'v8',
          coverageReporters: ['text'],
          coverageThreshold: { global: { lines } },
        },
  });
  const reporter = (members) => ({
    files: { 'reporter.js': moduleOf(`class { ${members} }`) },
    config: { reporters: ['default', vitest ? './reporter.js' : '<rootDir>/reporter.js'] },
  });
  const globalHook = (name, body) => ({
    files: { 'global.js': vitest ? `export function ${name}() { ${body} }` : moduleOf(`() => { ${body} }`) },
    config: { [vitest || name === 'setup' ? 'globalSetup' : 'globalTeardown']: './global.js' },
  });
  const twoWorkers = ['--maxWorkers=2'];

  const both = {
    'nothing else': { red: false, says: ['1 known failure, 1 without a reason'] },
    'a new failure in the same file': {
      red: true,
      files: beside(`test('new', () => { expect(1).toBe(2); });`),
      says: ['a.test.js > new', 'RED: 1 unexpected failure.'],
    },
    'a new failure in another worker': { red: true, files: other(`test('new', () => { null.x; });`), args: twoWorkers },
    'a sibling row of a listed test.each': {
      red: true,
      files: other(`test.each([1, 2])('row %i', (n) => { expect(process.env.CONTROL && n === 1).toBe(true); });`),
      listed: 'FAIL b.test.js > row 1',
      says: ['b.test.js > row 2'],
    },
    'a namesake that fails after the listed one': {
      red: true,
      files: beside(`test('known', () => { expect(1).toBe(2); });`),
      says: ['known <2>'],
    },
    'a namesake that fails before the listed one': {
      red: true,
      files: { 'a.test.js': `test('known', () => { expect(1).toBe(2); });\n${KNOWN}` },
    },
    'a syntax error in another file': { red: true, files: other('const = 1;'), says: ['b.test.js > <load>'] },
    'a file that does not load, under a pattern': {
      red: true,
      files: other('throw new Error("no");'),
      listed: 'ERROR b.test.js > *\nERROR *',
    },
    'an empty test file': { red: true, files: other('') },
    'a failing beforeAll around the listed test': {
      red: true,
      files: beside(`beforeAll(() => { throw new Error('no'); });`),
    },
    'a failing beforeEach around the listed test': {
      red: true,
      files: beside(`beforeEach(async () => { ${pause} expect(1).toBe(2); });`),
    },
    'a failing afterEach around the listed test': {
      red: true,
      files: beside(`afterEach(async () => { ${pause} expect(1).toBe(2); });`),
    },
    'a failing afterAll around the listed test': {
      red: true,
      files: beside(`afterAll(() => { throw new Error('no'); });`),
    },
    'a stray promise rejection': {
      red: true,
      files: beside(`test('t', async () => { Promise.reject(new Error('stray')); ${pause} });`),
      accept: { stdout: expect.stringMatching(/no entry can excuse:[^]*Unhandled error.*Stray/) },
    },
    'an uncaught error during a test that is listed as ERROR': {
      red: true,
      files: other(`test('leaks', () => { setTimeout(() => { throw new Error('stray'); }, 20); });
        test('erring', async () => { ${pause} ${pause} if (!process.env.CONTROL) null.x; });`),
      listed: 'ERROR b.test.js > erring',
    },
    'an uncaught error beside a listed afterAll': {
      red: true,
      files: other(`test('t', () => {});
        afterAll(async () => {
          setTimeout(() => { throw new Error('stray'); });
          ${pause}
          if (!process.env.CONTROL) throw new Error('listed');
        });`),
      listed: 'ERROR b.test.js > <afterAll>',
    },
    'a killed worker': {
      red: true,
      files: other(`test('dies', async () => { process.kill(process.pid, 'SIGKILL'); ${pause} });`),
      args: twoWorkers,
      accept: { stderr: expect.stringContaining('cut short') },
    },
    'a killed worker in a test and file that are listed': {
      red: true,
      files: other(`test('dies', async () => { process.kill(process.pid, 'SIGKILL'); ${pause} });`),
      listed: 'ERROR b.test.js > dies\nERROR b.test.js > <load>',
      args: twoWorkers,
    },
    'a missed coverage threshold': { red: true, ...coverage(100), says: ['no test result'] },
    'a coverage threshold that is met': { red: false, ...coverage(10), says: ['lib.js'] },
    'a global setup that throws': { red: true, ...globalHook('setup', 'throw new Error("no");') },
    'a global setup that sets the exit code': { red: true, ...globalHook('setup', 'process.exitCode = 3;') },
    'a global teardown that throws': { ...globalHook('teardown', 'throw new Error("no");') },
    'another reporter that fails the run': {
      red: true,
      ...reporter(vitest ? 'onTestRunEnd() { process.exitCode = 1; }' : 'getLastError() { return new Error("no"); }'),
    },
    'another reporter that throws': {
      red: true,
      ...reporter(`${vitest ? 'onTestModuleEnd' : 'onRunComplete'}() { throw new Error("no"); }`),
    },
    'a snapshot mismatch beside a listed one': {
      red: true,
      files: {
        ...other(
          `test('listed', () => { expect(process.env.CONTROL ? 1 : 2).toMatchSnapshot(); });\ntest('new', () => { expect(2).toMatchSnapshot(); });`,
        ),
        '__snapshots__/b.test.js.snap': snapshotFile(runner, { 'listed 1': 1, 'new 1': 1 }),
      },
      listed: 'FAIL b.test.js > listed',
    },
    'snapshots that a listed test mismatched or never reached': {
      red: false,
      files: {
        ...other(
          `test('listed', () => { expect(process.env.CONTROL ? 1 : 2).toMatchSnapshot(); expect(Boolean(process.env.CONTROL)).toBe(true); expect(1).toMatchSnapshot(); });`,
        ),
        '__snapshots__/b.test.js.snap': snapshotFile(runner, { 'listed 1': 1, 'listed 2': 1 }),
      },
      listed: 'FAIL b.test.js > listed',
      env: CI,
    },
    'an obsolete snapshot in CI': {
      files: {
        ...beside(`test('t', () => { expect(1).toMatchSnapshot(); });`),
        '__snapshots__/a.test.js.snap': snapshotFile(runner, { 't 1': 1, 'gone 1': 1 }),
      },
      env: CI,
    },
    'a snapshot that is not written in CI': {
      red: true,
      files: beside(`test('t', () => { expect(1).toMatchSnapshot(); });`),
      env: CI,
    },
    'bail, with the listed failure first': {
      red: false,
      files: {
        ...beside(`test('later', async () => { ${pause} ${pause} ${pause} });`),
        ...other(`test('t', () => {});`),
      },
      args: ['--bail=1', '--maxWorkers=1'],
      says: ['2 passed. 1 known failure'],
    },
    'bail, with a new failure': {
      red: true,
      files: other(`test('new', () => { expect(1).toBe(2); });`),
      args: ['--bail=1'],
      says: ['b.test.js > new'],
    },
    'a filter that finds no file': { red: true, args: ['no-such-file'] },
  };

  const vitestOnly = {
    '.only on the listed test in CI': {
      red: true,
      files: { 'a.test.js': KNOWN.replace('test(', 'test.only(') },
      listed: 'FAIL|ERROR a.test.js > *',
      env: CI,
      says: ["'.only'"],
    },
    '.only on a listed suite in CI': {
      red: true,
      files: other(`describe.only('s', () => { test('t', () => {}); });`),
      listed:
        'ERROR b.test.js > s > <load>\nERROR b.test.js > s > <beforeAll>\nERROR b.test.js > <load>\nERROR b.test.js > *',
      env: CI,
    },
    'an empty suite': { red: true, files: beside(`describe('empty', () => {});`) },
    'a test that calls process.exit(0)': { red: true, files: other(`test('t', () => { process.exit(0); });`) },
    'unhandled errors that the config ignores': {
      red: false,
      files: beside(`test('t', async () => { Promise.reject(new Error('stray')); ${pause} });`),
      config: { dangerouslyIgnoreUnhandledErrors: true },
    },
    'reporters named on the command line': { red: false, args: ['--reporter=dot'], says: ['1 known failure'] },
  };

  const jestOnly = {
    'a new failure under --forceExit': {
      red: true,
      files: other(`test('new', () => { null.x; });`),
      args: ['--forceExit'],
    },
    'an obsolete snapshot file': {
      files: { '__snapshots__/gone.test.js.snap': snapshotFile(runner, { 'gone 1': 1 }) },
    },
    'an environment whose teardown throws, in a file listed as not loading': {
      red: true,
      files: {
        'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment { async teardown() { throw new Error('no'); } };`,
        ...other(`/** @jest-environment ./environment.js */\ntest('t', () => {});`),
      },
      listed: 'ERROR b.test.js > <load>',
    },
    'a hook in a describe without tests': {
      red: true,
      files: beside(`describe('empty', () => { beforeEach(() => {}); });`),
    },
  };

  return Object.entries({ ...both, ...(vitest ? vitestOnly : jestOnly) });
}
