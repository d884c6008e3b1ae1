import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  ABSENT,
  compareSearches,
  FAIL,
  failing,
  PASS,
  simulate,
  straightHistory,
  UNFIT,
} from '../../bench/why-simulation.js';
import { investigate } from '../../src/why/search/investigate.js';
import { mainLine } from '../../src/why/search/trial.js';
import { WORKING_TREE } from '../../src/why/search/trial.js';

const ID = 'a > t';
const OTHER = failing('Something else.');
const SIGHTS = { '.': PASS, x: FAIL, o: OTHER, '-': ABSENT, '?': UNFIT };
const ask = (world) => simulate(investigate, { ids: [ID], ...world });
const finding = async (world) => (await ask(world)).findings[0];

/** One letter a commit, the oldest first. Today the test fails. */
const drawn = (letters, more) => ({
  history: straightHistory(letters.length - 1, more),
  behave: (_, { commit }) => SIGHTS[letters[commit] ?? 'x'],
});

describe('in a history', () => {
  test.for([
    ['....xxx', { kind: 'commit', commit: '4', parent: '3', there: { failed: 5 }, before: { passed: 5 } }],
    ['.???????..xx', { kind: 'commit', commit: '10' }],
    ['..x??oo??x', { kind: 'commit', commit: '2' }],
    ['.???.x???x', { kind: 'commit', commit: '5' }],
    ['-----..xxx', { kind: 'commit', commit: '7' }],
    ['oo..xxxxxx', { kind: 'commit', commit: '4' }],
    ['??..xxxxxx', { kind: 'commit', commit: '4' }],
    ['-xxxxxx.xx', { kind: 'commit', commit: '8' }],
    ['xxxx', { kind: 'older', commit: '0' }],
    ['x', { kind: 'older', commit: '0' }],
    ['ooxx', { kind: 'older', otherwise: OTHER.failure }],
    ['---xxxx', { kind: 'new', commit: '3', tried: 4, count: 4 }],
    ['---ooxx', { kind: 'new', commit: '3' }],
    ['..??xx', { kind: 'unknown', why: 'stepped-over', range: { from: '1', to: '4', count: 3 } }],
    ['..oxx', { kind: 'unknown', range: { from: '1', to: '3' }, obstacles: [{ commit: '2', outcome: OTHER }] }],
    ['..--xx', { kind: 'unknown', why: 'stepped-over' }],
    ['--?xx', { kind: 'unknown', why: 'stepped-over' }],
    ['??xx', { kind: 'unknown', why: 'stepped-over' }],
    ['....', { kind: 'unknown', why: 'not-in-copy' }],
  ])('%s', async ([letters, expected]) => {
    expect(await finding(drawn(letters))).toMatchObject(expected);
  });

  test('a commit is blamed only if it fails in the same way, and its parent passes', () =>
    fc.assert(
      fc.asyncProperty(fc.stringMatching(/^[.xo?-]{1,40}$/), async (start) => {
        const letters = `${start}x`;
        const { kind, commit, why, range } = await finding(drawn(letters));
        expect(['commit', 'new', 'older', 'unknown']).toContain(kind);
        if (kind === 'unknown') {
          // It gives up only on a range that ends in today's failure, and has a commit that cannot answer before that.
          expect(why).toBe('stepped-over');
          expect(letters[range.to]).toBe('x');
          expect(letters.slice(range.from, range.to)).toMatch(/[o?-]/);
        }
        if (kind === 'commit') expect(letters.slice(commit - 1, +commit + 1)).toBe('.x');
        if (kind === 'new') expect(letters.slice(commit - 1, +commit + 1)).toMatch(/^-[xo]$/);
        if (kind === 'older') expect(letters).toMatch(/^[xo]/);
      }),
      { seed: 1, numRuns: 300 },
    ));

  test('100 commits take at most 20 runs, whichever is the culprit', async () => {
    for (let culprit = 1; culprit <= 100; culprit++) {
      const { findings, runs } = await ask(drawn('.'.repeat(culprit).padEnd(101, 'x')));
      expect(findings[0].commit).toBe(String(culprit));
      expect(runs).toBeLessThanOrEqual(20);
    }
  });

  test('fifty regressions from one commit cost four runs more than one, at most', async () => {
    const world = drawn('.'.repeat(37).padEnd(101, 'x'));
    const ids = Array.from({ length: 50 }, (_, index) => `f${index % 7} > t${index}`);
    const { findings, runs } = await ask({ ...world, ids });
    expect(findings.map(({ commit }) => commit)).toEqual(ids.map(() => '37'));
    expect(runs).toBeLessThanOrEqual((await ask(world)).runs + 4);
  });

  test('where the test was flaky before it broke, the commit is still found and seldom a wrong one', async () => {
    const { why, bisection } = await compareSearches(investigate, { count: 100, rate: 0.4, broken: true, rounds: 200 });
    expect(why.wrong).toBeLessThan(2);
    expect(why.right).toBeGreaterThan(180);
    expect(bisection.wrong).toBeGreaterThan(100);
  });

  test('uncommitted changes are a commit on top of HEAD', async () => {
    expect(await finding(drawn('...', { dirty: true }))).toMatchObject({ kind: 'commit', commit: WORKING_TREE });
    expect(await finding(drawn('---', { dirty: true }))).toMatchObject({ kind: 'new', commit: WORKING_TREE });
    expect(await finding(drawn('..o', { dirty: true }))).toMatchObject({ kind: 'unknown', why: 'not-at-head' });
    expect(await finding(drawn('.xx', { dirty: true }))).toMatchObject({ kind: 'commit', commit: '1' });
  });

  test('changes are not blamed for what only fails in the checkout of the user', async () => {
    const world = { ...drawn('...', { dirty: true }), behave: (_, { commit }) => (commit ? PASS : FAIL) };
    expect(await finding(world)).toMatchObject({ kind: 'unknown', why: 'not-in-copy' });
  });

  test('a test that git ignores is not new', async () => {
    const world = { ...drawn('---', { dirty: true }), behave: (_, { commit }) => (commit ? ABSENT : FAIL) };
    expect(await finding(world)).toMatchObject({ kind: 'unknown', why: 'not-in-copy' });
  });

  test("a commit borrows only what it must, and today's build proves nothing older", async () => {
    const needing = (needed, letters) => ({
      history: straightHistory(letters.length - 1, { borrowings: ['data', 'untracked', 'built'] }),
      behave: (_, { commit, borrowing }) =>
        !commit ? FAIL : needed.includes(borrowing) ? SIGHTS[letters[commit]] : UNFIT,
    });
    expect(await finding(needing(['untracked', 'built'], 'xx'))).toMatchObject({
      kind: 'older',
      borrowing: 'untracked',
    });
    expect(await finding(needing(['built'], '.xx'))).toMatchObject({ kind: 'commit', commit: '1' });
    expect(await finding(needing(['built'], 'xx'))).toMatchObject({ kind: 'unknown', why: 'built' });
  });

  test('a shallow clone can name a commit, but cannot say that the failure is older', async () => {
    expect(await finding(drawn('.xx', { cut: true }))).toMatchObject({ kind: 'commit' });
    expect(await finding(drawn('xxx', { cut: true }))).toEqual({ kind: 'unknown', why: 'shallow' });
  });

  test('an interrupted search gives the range that is left', async () => {
    const { why, range } = await finding({ ...drawn('.'.repeat(30).padEnd(101, 'x')), stopAfter: 7 });
    expect(why).toBe('interrupted');
    expect(range).toEqual({ from: '25', to: '50', count: 25 });
  });
});

describe('through a merge', () => {
  const graph = new Map(
    Object.entries({ tip: ['merge'], merge: ['main', 's2'], s2: ['s1'], s1: ['base'], main: ['base'] }),
  );
  const merged = (sights, base = 'base') => ({
    history: { ...straightHistory(0), graph, line: mainLine(graph, base, 'tip') },
    behave: (_, { commit = 'tip' }) => ({ tip: FAIL, merge: FAIL, ...sights })[commit] ?? PASS,
  });

  test.for([
    ['a commit of the branch', { s1: FAIL, s2: FAIL }, { kind: 'commit', commit: 's1', parent: 'base' }],
    ['a commit of the trunk', { main: FAIL }, { kind: 'commit', commit: 'main' }],
    ['the merge, where both sides pass', {}, { kind: 'commit', commit: 'merge', parent: 'main' }],
    ['the merge, where the branch lacks the test', { s2: ABSENT }, { kind: 'commit', commit: 'merge' }],
    ['no commit, where the branch cannot tell', { s1: UNFIT, s2: FAIL }, { kind: 'unknown', range: { to: 's2' } }],
    ['where it was added', { base: ABSENT, main: ABSENT, s1: ABSENT, s2: FAIL }, { kind: 'new', commit: 's2' }],
  ])('names %s', async ([, sights, expected]) => {
    expect(await finding(merged(sights))).toMatchObject(expected);
  });

  test('a branch that has merged the trunk is searched from before that', async () => {
    expect(await finding(merged({ main: FAIL }, 's2'))).toMatchObject({ kind: 'commit', commit: 'main' });
  });
});

describe('among other tests', () => {
  const thousand = (files) => Array.from({ length: 1000 }, (_, n) => `f${Math.floor((n * files) / 1000)} > t${n}`);
  const after = (tests, id, polluters) => ({
    ids: [id],
    tests,
    behave: (_, { before }) => (polluters.every((polluter) => before.includes(polluter)) ? FAIL : PASS),
  });

  test.for([1, 50, 1000])('one polluter among 1,000 tests in %d files takes at most 25 runs', async (files) => {
    const tests = thousand(files);
    for (const [polluter, victim] of [[0, 999], [998, 999], [313, 700], ...(files > 1 ? [[900, 100]] : [])]) {
      if (files === 1000 && polluter !== 900) continue;
      const { findings, runs } = await ask(after(tests, tests[victim], [tests[polluter]]));
      expect(findings[0]).toMatchObject({ kind: 'order', polluters: [tests[polluter]] });
      expect(runs).toBeLessThanOrEqual(25);
    }
  });

  test('the smallest set is found, and a file that need only load', async () => {
    const tests = thousand(10);
    const polluters = [tests[5], 'f3', tests[950]];
    expect(await finding(after(tests, tests[999], polluters))).toMatchObject({ kind: 'order', polluters });
  });

  test('victims of one polluter share the search for it', async () => {
    const tests = thousand(1);
    const { findings, runs } = await ask({ ...after(tests, '', [tests[77]]), ids: tests.slice(-50) });
    expect(new Set(findings.flatMap(({ polluters }) => polluters))).toEqual(new Set([tests[77]]));
    expect(runs).toBeLessThan(50);
  });

  test('a flake is not taken for a victim', async () => {
    const sights = [FAIL, PASS, PASS, PASS, FAIL];
    const world = { tests: ['a > s', ID], behave: () => sights.shift() ?? PASS };
    expect(await finding(world)).toMatchObject({ kind: 'flaky', passed: 3, failed: 1 });
  });

  test.for([
    [{ kind: 'passes', passed: 10, otherFiles: 1 }, () => PASS],
    [{ kind: 'flaky', passed: 1, failed: 1 }, () => ({ ...FAIL, state: 'pass' })],
    [{ kind: 'unknown', why: 'no-history' }, () => FAIL],
    [{ kind: 'unknown', why: 'cannot-run' }, () => UNFIT],
    [{ kind: 'unknown', why: 'needs-others' }, (_, { before }) => (before.includes('a > s') ? PASS : FAIL)],
  ])('without git: %j', async ([expected, behave]) => {
    expect(await finding({ tests: ['b > u', 'a > s', ID], behave })).toMatchObject(expected);
  });
});
