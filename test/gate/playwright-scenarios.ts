import { expect } from 'vitest';
import { KNOWN } from './scenarios.js';

const beside = (source) => ({ 'a.test.js': KNOWN + source });
const other = (source) => ({ 'b.test.js': source });
const pause = `await new Promise((resolve) => setTimeout(resolve, 50));`;
const unlessMended = `expect(process.env.CONTROL ? 1 : 2).toBe(1);`;
const ANYTHING = 'FAIL|ERROR|PASS *';

/** A listed test with a fixture. */
const withFixture = (fixture, options = '{}') => ({
  red: true,
  listed: ANYTHING,
  files: other(`const own = test.extend({ thing: [async ({}, use, info) => { ${fixture} }, ${options}] });
    own('t', ({ thing }) => { ${unlessMended} });`),
});
const withHook = (source) => ({ red: true, listed: ANYTHING, files: beside(source) });
const globalHook = (name, body) => ({
  files: { 'global.js': `module.exports = () => { ${body} };` },
  config: { [name]: './global.js' },
});
const reporter = (members) => ({
  files: { 'reporter.js': `module.exports = class { ${members} };` },
  config: { reporter: [['list'], ['./reporter.js']] },
});
const withSetup = {
  projects: [
    { name: 'setup', testMatch: '*.setup.js' },
    { name: 'main', dependencies: ['setup'] },
  ],
};

/** As in scenarios.ts: each is a suite with one listed failure and one other thing. */
export function playwrightScenarios() {
  return Object.entries({
    'nothing else': { red: false, says: ['1 known failure, 1 without a reason'] },
    'a new failure in the same file': {
      red: true,
      files: beside(`test('new', () => { expect(1).toBe(2); });`),
      says: ['a.test.js > new', 'RED: 1 unexpected failure.'],
    },
    'a listed timeout': {
      red: false,
      files: other(
        `test('slow', async () => { if (!process.env.CONTROL) { test.setTimeout(100); await new Promise(() => {}); } });`,
      ),
      listed: 'ERROR b.test.js > slow',
    },
    'a namesake': { red: true, files: beside(KNOWN), says: ['Duplicate test title'] },
    'a file that does not load': {
      red: true,
      files: other('throw new Error("no");'),
      listed: `ERROR b.test.js > <load>\n${ANYTHING}`,
      says: ['No (b.test.js:1)'],
      accept: { stderr: expect.stringContaining('cut short') },
    },
    'a failing beforeAll': withHook(`beforeAll(() => { throw new Error('no'); });`),
    'a failing beforeEach': withHook(`beforeEach(() => { expect(1).toBe(2); });`),
    'a failing afterEach': {
      ...withHook(`afterEach(() => { expect(1).toBe(2); });`),
      says: ['The afterEach hook failed'],
    },
    'a failing afterAll': withHook(`afterAll(() => { throw new Error('no'); });`),
    'a soft assertion in beforeEach': withHook(`beforeEach(() => { expect.soft(1).toBe(2); });`),
    'an afterEach that adds an error without throwing': withHook(
      `afterEach(({}, info) => { info.errors.push({ message: 'no' }); info.status = 'failed'; });`,
    ),
    'a fixture that fails to set up': withFixture(`throw new Error('no');`),
    'a boxed fixture that fails to tear down': withFixture(`await use(1); throw new Error('no');`, `{ box: 'self' }`),
    "a worker's fixture that fails to tear down": withFixture(
      `await use(1); throw new Error('no');`,
      `{ scope: 'worker' }`,
    ),
    'a stray rejection in a listed test': {
      red: true,
      files: other(`test('t', async () => { Promise.reject(new Error('stray')); ${pause} ${unlessMended} });`),
      listed: ANYTHING,
      says: ['An uncaught error'],
    },
    "a neighbour's uncaught error during a listed test": {
      red: true,
      files: other(`let leak;
        test('leaks', () => { leak = () => setTimeout(() => { throw new Error('stray'); }); });
        test('t', async () => { leak(); ${pause} ${unlessMended} });`),
      listed: ANYTHING,
    },
    'a killed worker in a listed test': {
      red: true,
      files: other(`test('dies', async () => { process.kill(process.pid, 'SIGKILL'); ${pause} });`),
      listed: ANYTHING,
      says: ['Its worker crashed'],
    },
    'a listed test that calls process.exit(0)': {
      red: true,
      files: other(`test('t', () => { process.exit(0); });`),
      listed: ANYTHING,
    },
    'an interruption': {
      red: true,
      files: other(`test('t', async () => { process.kill(process.ppid, 'SIGINT'); await new Promise(() => {}); });`),
      listed: ANYTHING,
      says: ['cut short'],
    },
    'a global timeout': {
      red: true,
      files: other(`test('t', async () => { await new Promise(() => {}); });`),
      listed: ANYTHING,
      config: { globalTimeout: 4000 },
    },
    'a global setup that throws': { red: true, ...globalHook('globalSetup', 'throw new Error("no");') },
    'a global teardown that throws': { red: true, ...globalHook('globalTeardown', 'throw new Error("no");') },
    'another reporter that fails the run': { red: true, ...reporter(`onEnd() { return { status: 'failed' }; }`) },
    'another reporter that throws': { red: true, ...reporter(`onTestEnd() { throw new Error('no'); }`) },
    'maxFailures, with the listed failure first': {
      red: false,
      files: other(`test('t', () => {});`),
      args: ['-x'],
    },
    'maxFailures, with a new failure': {
      red: true,
      files: other(`test('new', () => { expect(1).toBe(2); }); test('later', () => {});`),
      args: ['-x'],
      says: ['run --runner playwright -- --max-failures=0'],
    },
    retries: { red: false, config: { retries: 2 } },
    'retries, with a hook that fails only at first': {
      red: true,
      listed: ANYTHING,
      files: beside(`afterEach(({}, { retry }) => { expect(retry).toBe(1); });`),
      config: { retries: 1, failOnFlakyTests: true },
    },
    'failOnFlakyTests, with a listed flaky test': {
      red: false,
      files: other(`test('t', ({}, { retry }) => { expect(process.env.CONTROL ? 1 : retry).toBe(1); });`),
      listed: 'FAIL|PASS b.test.js > t',
      config: { retries: 1, failOnFlakyTests: true },
    },
    'failOnFlakyTests, with a new flaky test': {
      red: true,
      files: other(`test('t', ({}, { retry }) => { expect(retry).toBe(1); });`),
      config: { retries: 1, failOnFlakyTests: true },
    },
    'a new failure after a listed one in a serial group': {
      red: true,
      files: other(
        `describe.serial('s', () => { test('t', () => { ${unlessMended} }); test('new', () => { null.x; }); });`,
      ),
      listed: 'FAIL b.test.js > s > t',
      config: { retries: 1 },
      says: ['serial group'],
    },
    'a listed failure at the end of a serial group': {
      red: false,
      files: other(`describe.serial('s', () => { test('first', () => {}); test('t', () => { ${unlessMended} }); });`),
      listed: 'FAIL b.test.js > s > t',
      config: { retries: 1 },
    },
    'a new failure after a listed one in a setup project': {
      red: true,
      files: { 'login.setup.js': KNOWN, ...other(`test('new', () => { null.x; });`) },
      listed: 'FAIL login.setup.js > known',
      config: withSetup,
      says: ['b.test.js > new'],
    },
    'a new failure in a setup project': {
      red: true,
      files: { 'login.setup.js': `test('new', () => { null.x; });` },
      config: withSetup,
      accept: { stdout: expect.stringContaining('1 test did not run') },
    },
    'a listed test that is marked to fail, and passes': {
      red: true,
      files: other(`test.fail('t', () => {});`),
      listed: ANYTHING,
      says: ["Remove 'test.fail'"],
    },
    'a test that is marked to fail, and does': { red: false, files: other(`test.fail('t', () => { null.x; });`) },
    'a forbidden .only on the listed test': {
      red: true,
      files: { 'a.test.js': KNOWN.replace('test(', 'test.only(') },
      args: ['--forbid-only'],
    },
    'a filter that finds no file': { red: true, args: ['no-such-file'] },
  });
}
