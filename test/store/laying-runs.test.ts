import { describe, expect, test } from 'vitest';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { JsonlParser } from '../../src/formats/jsonl.js';
import { withLayer } from '../../src/project/merged-runs.js';

import { judgeRuns } from '../../src/report/run.js';
import { runInMemory } from '../../src/result/run.js';
import { EXPECTATIONS, fails, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

/** A run, as a layer. */
function run(tests, options) {
  const parser = new JsonlParser('results');
  const results = resultsFile(tests, options)
    .split('\n')
    .flatMap((line, index) => parser.push(line, index + 1) ?? []);
  return [{ source: 'results', header: parser.header, results, end: parser.end }];
}

async function after(layers, { entries = '', named = false } = {}) {
  const merged = layers.reduce((before, layer) => withLayer(before, layer, named), []);
  const expectations = new EntrySet(parseEntries(entries, 'entries'));
  const { reasons } = await judgeRuns(merged.map(runInMemory), { root: '.', expectations });
  const results = merged.flatMap((part) => part.results.map(({ id, outcome }) => `${outcome} ${id}`));
  return {
    results: results.sort(),
    red: reasons.map(({ message }) => message).join(' '),
    whole: merged === layers.at(-1),
  };
}

const filtered = { end: { filtered: true } };
const BASE = run({ 'a > 1': 'FAIL', 'a > 2': 'FAIL', 'b > 1': 'FAIL' });
const GREEN = run({ 'a > 1': 'PASS', 'a > 2': 'PASS', 'b > 1': 'PASS' });

test.each([
  ['a name filter', run({ 'a > 1': 'PASS', 'a > 2': 'UNTESTED', 'b > 1': 'UNTESTED' }, filtered)],
  ['one file', run({ 'a > 1': 'PASS', 'a > 2': 'FAIL' }, { end: { someFiles: true } })],
])('a later run of %s leaves the other failures in view', async (_, later) => {
  expect(await after([BASE, later])).toEqual({
    results: ['FAIL a > 2', 'FAIL b > 1', 'PASS a > 1'],
    red: '2 unexpected failures.',
    whole: false,
  });
});

describe('where a script runs a test more than once', () => {
  /** A run of some files, with the outcome of one test in each of these steps. */
  const inSteps = (outcomes) => {
    const steps = Object.entries(outcomes).map(([step, outcome]) => {
      const origin = JSON.stringify({ 'qmexpect.step': step });
      return run({ 'a > 1': { outcome, 'qmexpect.origin': origin } }, { end: { someFiles: true } })[0];
    });
    return [{ ...steps[0], results: steps.flatMap(({ results }) => results) }];
  };
  const inParisOnly = () => inSteps({ paris: 'FAIL', utc: 'PASS' });

  test.each([
    ['a pass in a later step does not hide a failure', [run({ 'a > 1': 'PASS' }), inParisOnly()], ['FAIL', 'PASS']],
    ['one step does not speak for another', [inParisOnly(), inSteps({ utc: 'PASS' })], ['FAIL', 'PASS']],
    ['each step replaces its own result', [inParisOnly(), inSteps({ paris: 'PASS', utc: 'PASS' })], ['PASS', 'PASS']],
    ['so does a step with a new name', [inParisOnly(), inSteps({ france: 'PASS', utc: 'PASS' })], ['PASS', 'PASS']],
    ['a run outside the script replaces them all', [inParisOnly(), run({ 'a > 1': 'PASS' }, filtered)], ['PASS']],
  ])('%s', async (_, layers, outcomes) => {
    expect((await after(layers)).results).toEqual(outcomes.map((outcome) => `${outcome} a > 1`));
  });
});

test('a later whole run replaces all that was in view', async () => {
  expect(await after([BASE, run({ 'a > 3': 'PASS' })])).toEqual({ results: ['PASS a > 3'], red: '', whole: true });
});

test('a file that stops loading stands in for its tests, and gives way to them when it loads again', async () => {
  const broken = run({ 'a > <load>': 'ERROR' }, filtered);
  expect((await after([GREEN, broken])).results).toEqual(['ERROR a > <load>', 'PASS b > 1']);
  expect((await after([GREEN, broken, run({ 'a > 1': 'PASS' }, filtered)])).results).toEqual([
    'PASS a > 1',
    'PASS b > 1',
  ]);
});

test("a failed hook goes once its suite's tests have run without it", async () => {
  const base = run({ 'a > s > <beforeAll>': 'ERROR', 'a > s > 1': 'UNTESTED', 'a > 2': 'PASS' });
  expect((await after([base, run({ 'a > 2': 'PASS' }, filtered)])).red).not.toBe('');
  expect((await after([base, run({ 'a > s > 1': 'PASS' }, filtered)])).red).toBe('');
});

test.each([
  ['was cut short', { end: false }, 'was cut short'],
  ['missed its coverage', { end: { problems: ['Coverage.'] } }, 'Coverage.'],
])('a run that %s is not made green by a few tests that pass', async (_, how, reason) => {
  expect((await after([run({ 'a > 1': 'FAIL' }, how), run({ 'a > 1': 'PASS' }, filtered)])).red).toContain(reason);
});

test.each([filtered, {}])('a pass here does not undo a failure on another system (%j)', async (how) => {
  const layers = [run({ 'a > 1': 'FAIL' }, { facts: { os: 'win32' } }), run({ 'a > 1': 'PASS' }, how)];
  expect(await after(layers, { named: true })).toMatchObject({
    results: ['FAIL a > 1', 'PASS a > 1'],
    red: '1 unexpected failure.',
  });
});

test.each([
  [{ db: 'mysql' }, { db: 'pg' }, ['FAIL a > 1', 'PASS a > 1']],
  [{ db: 'pg' }, { db: 'pg' }, ['PASS a > 1']],
  [{ build: '41' }, { build: '42' }, ['PASS a > 1']],
  [{ db: 'pg' }, {}, ['PASS a > 1']],
])('a failure under %j and then a pass under %j come to %j', async (before, now, results) => {
  const layers = [run({ 'a > 1': 'FAIL' }, { facts: before }), run({ 'a > 1': 'PASS' }, { ...filtered, facts: now })];
  expect((await after(layers)).results).toEqual(results);
});

test('an entry that the whole run proved stale stays stale after a run that skipped its suite', async () => {
  const base = run({ 'a > s > 1': 'PASS', 'a > 2': 'PASS' }, { header: { failOn: ['stale'] } });
  const later = run({ 'a > 2': 'PASS' }, { end: { filtered: true, skipped: ['a > s'] } });
  expect((await after([base, later], { entries: 'FAIL  a > s > gone' })).red).toContain(
    '1 entry names a test that is gone',
  );
});

test('results that two runs wrote at once are not kept for the backlog, as those of one run are', async () => {
  const backlogAfter = async (more) => {
    const p = project('jest30', {
      'a.test.js': fails('one'),
      'b.test.js': fails('two'),
      [EXPECTATIONS]: 'FAIL  a.test.js > one\nFAIL  b.test.js > two\n',
      '.qmexpect/results.jsonl': resultsFile(
        { 'a.test.js > one': 'FAIL', 'b.test.js > two': 'FAIL' },
        {
          facts: {
            os: process.platform,
            arch: process.arch,
            node: process.versions.node.split('.')[0],
            runner: 'jest',
          },
        },
      ),
      ...more,
    });
    await p.run(['a.test.js']);
    return (await p.cli(['summarize', '--known'])).stdout;
  };
  expect(await backlogAfter({})).toContain('b.test.js > two');
  expect(await backlogAfter({ '.qmexpect/results.jsonl.contested': '' })).not.toContain('b.test.js');
});
