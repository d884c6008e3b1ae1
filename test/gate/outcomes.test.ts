import { beforeAll, expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, oneWorker, project } from '../support/project.js';
import { snapshotFile } from './scenarios.js';

/** Source that differs between the runners only in what they call things. */
const prelude = `const vitest = typeof jest === 'undefined';
const fails = vitest ? test.fails : test.failing;
const assert = process.getBuiltinModule('node:assert');
const tick = () => new Promise((resolve) => setTimeout(resolve, 1));
`;

const files = {
  'kinds.test.js': `${prelude}
expect.extend({ toBeEven: (n) => ({ pass: n % 2 === 0, message: () => n + ' is odd' }) });
test('passes', () => {});
test('expect', () => { expect(1).toBe(2); });
test('objects', () => { expect({ a: 1, b: [1, 2], c: 'same' }).toEqual({ a: 1, b: [1, 3], c: 'same' }); });
test('truthy', () => { expect(0).toBeTruthy(); });
test('node:assert', () => { assert.strictEqual(1, 2); });
test('assert.ok', () => { assert.ok(false, 'not ok'); });
test('chai', () => { throw Object.assign(new Error('expected 1 to equal 2'), { name: 'AssertionError', actual: 1, expected: 2 }); });
test('custom matcher', () => { expect(3).toBeEven(); });
test('snapshot mismatch', () => { expect('new').toMatchSnapshot(); });
test('snapshot not written', () => { expect('new').toMatchSnapshot(); });
test('expect.assertions', () => { expect.assertions(1); });
test('hasAssertions', () => { expect.hasAssertions(); });
test('resolves', async () => { await expect(Promise.resolve(1)).resolves.toBe(2); });
test('rejects', async () => { await expect(Promise.resolve(1)).rejects.toThrow(); });
test('resolves a rejection', async () => { await expect(Promise.reject(new Error('no'))).resolves.toBe(1); });
test('poll', async () => { await (vitest ? expect.poll(() => 1, { timeout: 20, interval: 5 }) : expect(1)).toBe(2); });
test('bigint', () => { expect(1n).toBe(2n); });
test('circular', () => { const a = {}; a.a = a; expect(a).toEqual({}); });
test('TypeError', () => { null.x; });
test('timeout', () => new Promise(() => {}), 20);
test('string thrown', () => { throw 'boom'; });
test('object thrown', () => { throw { code: 7 }; });
test('aggregate', () => { throw new AggregateError([new TypeError('one')], 'many'); });
test('empty aggregate', () => { throw new AggregateError([], 'none'); });
test.skip('skip', () => {});
test.todo('todo');
fails('fails as declared', () => { expect(1).toBe(2); });
fails('passes though declared', () => {});
describe('twins', () => { test('one', () => {}); test('one', () => { expect(1).toBe(2); }); });
describe('twins', () => { test('one', () => {}); });
test('a > b * # <2>', () => {});
test('', () => {});
`,
  '__snapshots__/kinds.test.js.snap': (runner) => snapshotFile(runner, { 'snapshot mismatch 1': '"old"' }),
  'hooks.test.js': `${prelude}
describe('beforeAll', () => {
  beforeAll(async () => { await tick(); throw new Error('no database'); });
  test('t', () => {});
  describe('inner', () => { test('t', () => {}); });
});
describe('beforeEach', () => { beforeEach(async () => { await tick(); expect(1).toBe(2); }); test('t', () => {}); });
describe('afterEach', () => { afterEach(async () => { await tick(); expect(1).toBe(2); }); test('t', () => {}); });
describe('afterAll', () => { afterAll(async () => { await tick(); throw new Error('busy'); }); test('t', () => {}); });
describe('both', () => {
  beforeAll(() => { throw new Error('first'); });
  afterAll(() => { throw new Error('second'); });
  test('t', () => {});
});
describe('slow hook', () => { beforeEach(() => new Promise(() => {}), 20); test('t', () => {}); });
`,
  'top.test.js': `beforeAll(() => { throw new Error('top'); }); test('t', () => {});`,
  'retry.test.js': `${prelude}
if (!vitest) jest.retryTimes(2);
const retried = (name, body) => (vitest ? test(name, { retry: 2 }, body) : test(name, body));
let tries = 0;
retried('second time', () => { expect(++tries).toBe(2); });
let others = 0;
retried('never', () => { if (others++ === 0) null.x; expect(1).toBe(2); });
`,
  'syntax.test.js': `test('t', () => {});\nconst = 1;\n`,
  'throws.test.js': `test('t', () => {});\nthrow new RangeError('at import');\n`,
  'empty.test.js': '',
};

const OUTCOMES = {
  PASS: ['passes', 'fails as declared', 'twins > one', 'twins > one <3>', 'a \\> b \\* \\# \\<2>', '<empty>'],
  FAIL: [
    'expect',
    'objects',
    'truthy',
    'node:assert',
    'assert.ok',
    'chai',
    'custom matcher',
    'snapshot mismatch',
    'snapshot not written',
    'expect.assertions',
    'hasAssertions',
    'resolves',
    'rejects',
    'resolves a rejection',
    'poll',
    'bigint',
    'circular',
    'passes though declared',
    'twins > one <2>',
  ],
  ERROR: ['TypeError', 'timeout', 'string thrown', 'object thrown', 'aggregate', 'empty aggregate'],
  UNTESTED: ['skip', 'todo'],
};

const expected = {
  ...Object.fromEntries(
    Object.entries(OUTCOMES).flatMap(([outcome, titles]) =>
      titles.map((title) => [`kinds.test.js > ${title}`, outcome]),
    ),
  ),
  'hooks.test.js > beforeAll > <beforeAll>': 'ERROR',
  'hooks.test.js > beforeAll > t': 'UNTESTED',
  'hooks.test.js > beforeAll > inner > t': 'UNTESTED',
  'hooks.test.js > beforeEach > t': 'ERROR',
  'hooks.test.js > afterEach > t': 'ERROR',
  'hooks.test.js > afterAll > t': 'PASS',
  'hooks.test.js > afterAll > <afterAll>': 'ERROR',
  'hooks.test.js > both > <beforeAll>': 'ERROR',
  'hooks.test.js > both > <afterAll>': 'ERROR',
  'hooks.test.js > both > t': 'UNTESTED',
  'hooks.test.js > slow hook > t': 'ERROR',
  'top.test.js > <beforeAll>': 'ERROR',
  'top.test.js > t': 'UNTESTED',
  'retry.test.js > second time': 'PASS',
  'retry.test.js > never': 'FAIL',
  'syntax.test.js > <load>': 'ERROR',
  'throws.test.js > <load>': 'ERROR',
  'empty.test.js > <load>': 'ERROR',
};

describeOn(ALL_RUNNERS)('%s', (runner) => {
  const env = { CI: 'true' };
  const make = (options) =>
    project(
      runner,
      Object.fromEntries(
        Object.entries(files).map(([name, text]) => [name, typeof text === 'string' ? text : text(runner)]),
      ),
      options,
    );
  let suite, first, results;
  const note = (id, name = 'qmtest.cause') => results[id].annotations[name];

  beforeAll(async () => {
    suite = make();
    first = await suite.run(['--maxWorkers=2'], { env });
    results = suite.results();
  });

  test('every kind of failure has the same id and outcome under every runner', () => {
    expect(suite.outcomes()).toEqual(expected);
    expect(first.code).toBe(1);
  });

  test('every failure has a cause, an exception, a traceback, a place and a target', () => {
    for (const { id, outcome, annotations } of Object.values(results)) {
      expect(annotations['qmtest.target'], id).toBe('local');
      if (outcome !== 'FAIL' && outcome !== 'ERROR') continue;
      expect(annotations['qmtest.cause'], id).toMatch(/^[^a-z\n][^\n]*[.{]$/);
      expect(annotations['qmtest.exception'], id).toMatch(/\w/);
      expect(annotations['qmtest.traceback'], id).toMatch(/^at /);
      expect(annotations['qmtest.traceback'], id).not.toMatch(/node_modules|node:/);
      expect(annotations['qmexpect.location'], id).toMatch(/^\w+\.test\.js(?::\d+|$)/);
      expect(JSON.stringify(annotations), id).not.toContain(suite.dir);
      expect(JSON.stringify(annotations), id).not.toContain('\\u001b');
    }
  });

  test('a cause says what went wrong', () => {
    expect(note('kinds.test.js > expect')).toBe(suite.isVitest ? 'Expected 1 to be 2.' : 'Expected 2, received 1.');
    expect(note('kinds.test.js > expect', 'qmexpect.location')).toMatch(/^kinds\.test\.js:8:/);
    expect(note('kinds.test.js > objects', 'qmexpect.diff')).toMatch(/^- +3,\n\+ +2,$/m);
    expect(note('kinds.test.js > snapshot mismatch')).toBe('Expected "old", received "new".');
    expect(note('kinds.test.js > custom matcher')).toBe('3 is odd.');
    expect(note('kinds.test.js > TypeError')).toMatch(/^TypeError: Cannot read properties of null/);
    expect(note('kinds.test.js > string thrown')).toContain('boom');
    expect(note('hooks.test.js > beforeEach > t')).toMatch(/^The beforeEach hook failed: Expected/);
    expect(note('hooks.test.js > both > <beforeAll>')).toBe('First.');
    expect(note('hooks.test.js > both > <afterAll>')).toBe('Second.');
    expect(note('throws.test.js > <load>')).toBe('RangeError: at import.');
  });

  test('a test that its beforeAll kept from running names that result', () => {
    expect(note('hooks.test.js > beforeAll > inner > t', 'qmtest.resource')).toBe(
      'hooks.test.js > beforeAll > <beforeAll>',
    );
    expect(results['hooks.test.js > beforeAll > <beforeAll>'].kind).toBe('resource_setup');
    expect(results['hooks.test.js > afterAll > <afterAll>'].kind).toBe('resource_cleanup');
  });

  test('a pass on a retry is flaky, and keeps its first failure', async () => {
    expect(note('retry.test.js > second time', 'qmexpect.flaky')).toBe('1');
    expect(note('retry.test.js > second time')).toMatch(/^Expected/);
    expect(first.output).toMatch(/ 1 \(.*\) passed only on a retry/);
    expect((await suite.cli(['summarize', '-f', 'full'])).stdout).toContain('PASS, flaky  retry.test.js > second time');
  });

  test('once accepted, all of it is green with the same signatures, in another folder and with one worker', async () => {
    // A test that is marked to fail and passes is the one thing here that no entry can excuse.
    const marked = 'kinds.test.js > passes though declared';
    expect(await suite.cli(['accept'])).toMatchObject({ code: 1, output: expect.stringContaining(marked) });
    const moved = make({ config: oneWorker(runner) }).write({
      'test-expectations.txt': `${suite.read()}SKIP ${marked}\n`,
    });
    const again = await moved.run([], {
      env: { ...env, NO_COLOR: undefined, FORCE_COLOR: '1', QMEXPECT_FAIL_ON: 'changed,fixed,stale' },
    });
    expect(again.code, again.output).toBe(0);
    expect(moved.outcomes()).toEqual({ ...expected, [marked]: 'UNTESTED' });
  });
});
