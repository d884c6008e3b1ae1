import { expect, test } from 'vitest';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { JsonlParser } from '../../src/formats/jsonl.js';
import { NO_RUNS, runsOf, withLayer } from '../../src/gui/merged-runs.js';
import { labelsFor } from '../../src/gui/rerun-args.js';
import { judgeRuns } from '../../src/output/run.js';
import { resultsFile } from '../support/runs.js';

/** A run, as a layer. `asked` is what the page asked for, if it was the page that ran it. */
function run(tests, { asked, ...options } = {}) {
  const parser = new JsonlParser('results');
  const results = resultsFile(tests, options)
    .split('\n')
    .flatMap((line, index) => parser.push(line, index + 1) ?? []);
  return { parts: [{ source: 'results', header: parser.header, results, end: parser.end }], asked };
}

async function after(layers, { entries = '', named = false, exists = () => true } = {}) {
  const merged = layers.reduce((before, layer) => withLayer(before, layer, { exists, named }), NO_RUNS);
  const expectations = new EntrySet(parseEntries(entries, 'entries'));
  const { reasons } = await judgeRuns(runsOf(merged), { root: '.', expectations });
  const results = merged.parts.flatMap((part) => part.results.map(({ id, outcome }) => `${outcome} ${id}`));
  return { results: results.sort(), red: reasons.map(({ message }) => message).join(' ') };
}

const filtered = { end: { filtered: true } };
const BASE = run({ 'a > 1': 'FAIL', 'a > 2': 'FAIL', 'b > 1': 'FAIL' });
const GREEN = run({ 'a > 1': 'PASS', 'a > 2': 'PASS', 'b > 1': 'PASS' });

test.each([
  ['chosen tests', run({ 'a > 1': 'PASS', 'a > 2': 'UNTESTED' }, { asked: ['a > 1'], ...filtered })],
  ['a name filter', run({ 'a > 1': 'PASS', 'a > 2': 'UNTESTED', 'b > 1': 'UNTESTED' }, filtered)],
  ['one file', run({ 'a > 1': 'PASS', 'a > 2': 'FAIL' })],
  ['a filter among the arguments', run({ 'a > 1': 'PASS', 'a > 2': 'UNTESTED' }, { asked: [], ...filtered })],
])('a later run of %s leaves the other failures in view', async (_, later) => {
  expect(await after([BASE, later])).toEqual({
    results: ['FAIL a > 2', 'FAIL b > 1', 'PASS a > 1'],
    red: '2 unexpected failures.',
  });
});

test('a later run of every file that is still there replaces the picture', async () => {
  const seen = await after([BASE, run({ 'a > 3': 'PASS' })], { exists: (path) => path !== 'b' });
  expect(seen).toEqual({ results: ['PASS a > 3'], red: '' });
});

test('a test that was asked for is taken at its word when it is skipped or gone', async () => {
  const later = run({ 'a > 1': 'UNTESTED' }, { asked: ['a > 1', 'a > 2'], ...filtered });
  expect((await after([BASE, later])).results).toEqual(['FAIL b > 1', 'UNTESTED a > 1']);
});

test('a file that stops loading stands in for its tests, and gives way to them when it loads again', async () => {
  const broken = run({ 'a > <load>': 'ERROR' }, { asked: ['a > 1'], ...filtered });
  const mended = run({ 'a > 1': 'PASS' }, { asked: labelsFor(['a > <load>']) });
  expect((await after([GREEN, broken])).results).toEqual(['ERROR a > <load>', 'PASS b > 1']);
  expect(await after([GREEN, broken, mended])).toEqual({ results: ['PASS a > 1', 'PASS b > 1'], red: '' });
});

test.each([
  ['was cut short', { end: false }, 'has not finished'],
  ['had an unhandled error', { end: { filtered: true, problems: ['Unhandled.'] } }, 'In a later run: Unhandled.'],
])('a later run that %s keeps the picture red until all its tests have run again', async (_, how, reason) => {
  const bad = run({ 'a > 1': 'PASS' }, { asked: ['a > 1', 'a > 2'], ...how });
  const again = (id) => run({ [id]: 'PASS' }, { asked: [id], ...filtered });
  expect((await after([GREEN, bad, again('b > 1'), again('a > 1')])).red).toContain(reason);
  expect((await after([GREEN, bad, again('a > 1'), again('a > 2')])).red).toBe('');
  expect((await after([GREEN, bad, GREEN])).red).toBe('');
});

test.each([
  ['was cut short', { end: false }, 'was cut short'],
  ['missed its coverage', { end: { problems: ['Coverage.'] } }, 'Coverage.'],
])('a run that %s is not made green by a few tests that pass', async (_, how, reason) => {
  const layers = [run({ 'a > 1': 'FAIL' }, how), run({ 'a > 1': 'PASS' }, { asked: ['a > 1'], ...filtered })];
  expect((await after(layers)).red).toContain(reason);
});

test('one shard of a later run is red for want of the others', async () => {
  const shard = run({ 'a > 1': 'PASS', 'a > 2': 'PASS' }, { header: { shard: { index: 1, count: 2 } } });
  expect((await after([GREEN, shard])).red).toContain('Shard 2/2 is missing.');
});

test.each([[['a > 1']], [[]]])(
  'a pass here does not undo a failure on another system (asked for %j)',
  async (asked) => {
    const layers = [run({ 'a > 1': 'FAIL' }, { facts: { os: 'win32' } }), run({ 'a > 1': 'PASS' }, { asked })];
    expect(await after(layers, { named: true })).toEqual({
      results: ['FAIL a > 1', 'PASS a > 1'],
      red: '1 unexpected failure.',
    });
  },
);

test('an entry that the whole run proved stale stays stale after a run that skipped its suite', async () => {
  const base = run({ 'a > s > 1': 'PASS', 'a > 2': 'PASS' }, { header: { failOn: ['stale'] } });
  const later = run({ 'a > 2': 'PASS' }, { asked: ['a > 2'], end: { filtered: true, skipped: ['a > s'] } });
  expect((await after([base, later], { entries: 'FAIL  a > s > gone' })).red).toContain('1 entry is stale');
});

test('more tests than a command line holds are asked for by file, and more files than that as everything', () => {
  const ids = (files) => Array.from({ length: 5000 }, (_, index) => `f${index % files}.test.js > test ${index}`);
  expect(labelsFor(ids(2))).toEqual(['f0.test.js', 'f1.test.js']);
  expect(labelsFor(ids(5000))).toEqual([]);
  expect(labelsFor(['--output=x > a'])).toEqual([]);
});
