import { faultSource } from './faults.js';

const plain = (name) => (code) => `${name}(async () => { ${code} });`;
const cleanup = (name) => (code) => `${name}(() => async () => { ${code} });`;

const SUITE_HOOKS = {
  beforeAll: plain('beforeAll'),
  afterAll: plain('afterAll'),
  beforeEach: plain('beforeEach'),
  afterEach: plain('afterEach'),
  beforeAllCleanup: cleanup('beforeAll'),
  beforeEachCleanup: cleanup('beforeEach'),
  aroundAllSetup: (code) => `aroundAll(async (run) => { ${code} await run(); });`,
  aroundAllTeardown: (code) => `aroundAll(async (run) => { await run(); ${code} });`,
  aroundEachSetup: (code) => `aroundEach(async (run) => { ${code} await run(); });`,
  aroundEachTeardown: (code) => `aroundEach(async (run) => { await run(); ${code} });`,
};

export const suiteHookSource = ({ kind, fault }, key) => SUITE_HOOKS[kind](faultSource(fault, key));

const STRAYS = {
  lateSoft: 'late.push(() => expect.soft(1).toBe(2));',
  rejection: "Promise.reject(new Error('stray')); await pause(5);",
  uncaught: "setTimeout(() => { throw new Error('stray'); }); await pause(20);",
};

/** What a test's hook adds to it: a `fixture` for `test.extend`, a `parameter` of its context, a first `statement`. */
export function testHookParts({ kind, fault }, key, name) {
  if (kind in STRAYS) return { statement: faultSource(fault, key, STRAYS[kind]) };
  const code = faultSource(fault, key);
  if (kind.startsWith('onTest')) return { parameter: kind, statement: plain(kind)(code) };
  const body = kind.endsWith('Setup') ? `${code} await use(1);` : `await use(1); ${code}`;
  const auto = kind.startsWith('auto');
  const options = auto ? '{ auto: true }' : kind.startsWith('file') ? "{ scope: 'file' }" : undefined;
  const fixture = `async ({}, use) => { ${body} }`;
  return { fixture: `${name}: ${options ? `[${fixture}, ${options}]` : fixture}`, parameter: auto ? undefined : name };
}
