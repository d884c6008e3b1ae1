/** What a project can be made of, and which runner has what. */
export const isVitest = (runner) => runner.startsWith('vitest');
const isJest = (runner) => !isVitest(runner);
const hasAround = (runner) => isVitest(runner) && runner !== 'vitest3';

/** Titles, and how an id spells them. They are few, so that tests share them. */
export const TITLES = { adds: 'adds', 'adds tax': 'adds tax', rounds: 'rounds', '2 * 3 > 5': '2 \\* 3 \\> 5' };
export const SUITE_TITLES = ['cart', 'adds'];

/** How a test's own body fails, and the outcome that the docs promise for it. */
export const FAILURES = {
  assertion: { outcome: 'FAIL' },
  lateAssertion: { outcome: 'FAIL' },
  nodeAssert: { outcome: 'FAIL' },
  snapshot: { outcome: 'FAIL' },
  soft: { outcome: 'FAIL', on: isVitest },
  customSnapshot: { outcome: 'FAIL', on: isJest },
  exception: { outcome: 'ERROR' },
  notAnError: { outcome: 'ERROR' },
  emptyAggregate: { outcome: 'ERROR' },
  softThenException: { outcome: 'ERROR', on: isVitest },
  timeout: { outcome: 'ERROR' },
};
export const HOOK_FAILURES = ['assertion', 'assertion', 'lateAssertion', 'exception', 'emptyAggregate'];
export const LOAD_FAILURES = ['exception', 'syntax', 'missingImport'];

/**
 * Code that runs around a test. `of` is what holds it. `step` is what its failure belongs to: the tests that it wraps,
 * a suite's `beforeAll` or `afterAll`, or nothing that an entry can name. What is `after` follows the test's body.
 */
export const HOOKS = {
  beforeAll: { of: 'suite', step: 'beforeAll' },
  afterAll: { of: 'suite', step: 'afterAll' },
  beforeEach: { of: 'suite', step: 'test' },
  afterEach: { of: 'suite', step: 'test', after: true },
  beforeAllCleanup: { of: 'suite', step: 'afterAll', on: isVitest },
  beforeEachCleanup: { of: 'suite', step: 'test', after: true, on: isVitest },
  aroundAllSetup: { of: 'suite', step: 'beforeAll', on: hasAround },
  aroundAllTeardown: { of: 'suite', step: 'afterAll', on: hasAround },
  aroundEachSetup: { of: 'suite', step: 'test', on: hasAround },
  aroundEachTeardown: { of: 'suite', step: 'test', after: true, on: hasAround },
  fixtureSetup: { of: 'test', step: 'test', on: isVitest },
  fixtureTeardown: { of: 'test', step: 'test', after: true, on: isVitest },
  autoFixtureSetup: { of: 'test', step: 'test', on: isVitest },
  autoFixtureTeardown: { of: 'test', step: 'test', after: true, on: isVitest },
  fileFixtureSetup: { of: 'test', step: 'test', on: isVitest },
  fileFixtureTeardown: { of: 'test', step: 'afterAll', on: isVitest },
  onTestFinished: { of: 'test', step: 'test', after: true, on: isVitest },
  onTestFailed: { of: 'test', step: 'test', after: true, on: isVitest },
  lateSoft: { of: 'test', step: 'none', on: isVitest },
  rejection: { of: 'test', step: 'none', alone: true },
  uncaught: { of: 'test', step: 'none', alone: true },
};

/** The names in one of these tables that the trial can use. What is `alone` concerns the process, so no pack has it. */
export function available(table, { runner, packed }) {
  return Object.keys(table).filter((name) => (table[name].on?.(runner) ?? true) && !(packed && table[name].alone));
}

/** The runner's own projects, each of which runs every file. */
export const viewsOf = ({ views }) => (views ? ['one', 'two'] : ['one']);
