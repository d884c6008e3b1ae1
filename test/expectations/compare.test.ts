import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareLists } from '../../src/expectations/compare.js';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';

const TODAY = '2030-01-01';
const parse = (text) => parseEntries(text.replaceAll('; ', '\n'), 'list');
const compare = (before, after) => compareLists(parse(before), parse(after), TODAY);

test.each([
  ['', 'FAIL a > x', 'excused'],
  ['FAIL a > x', 'FAIL a > y', 'excused'],
  ['FAIL a > x', 'FAIL a > x*', 'excused'],
  ['', 'UNTESTED a > x', 'excused'],
  ['UNTESTED a > x', 'FAIL a > x', 'excused'],
  ['FAIL(os=linux) a > x', 'FAIL a > x', 'excused'],
  ['FAIL(node<22) a > x', 'FAIL(node<=22) a > x', 'excused'],
  ['FAIL(db!=pg) a > x', 'FAIL a > x', 'excused'],
  ['FAIL a > *; PASS a > x', 'FAIL a > *', 'excused'],
  ['FAIL * > x; PASS a > b > *', 'FAIL * > x', 'excused'],
  ['FAIL a > *; PASS a > * > x', 'FAIL a > *; PASS a > * > x; FAIL a > long suite > *', 'excused'],
  ['FAIL a > x', 'SKIP a > x', 'widened'],
  ['FAIL a > x', 'FAIL|PASS a > x', 'widened'],
  ['FAIL a > x', 'FAIL|UNTESTED a > x', 'widened'],
  ['FAIL a > x', 'FAIL a > x; ERROR a > x', 'widened'],
  ['FAIL(sig=t000001) a > x', 'FAIL a > x', 'widened'],
  ['FAIL(sig=t000001) a > x', 'FAIL(sig=z000001) a > x', 'widened'],
  ['FAIL(until=2030-02-01) a > x', 'FAIL(until=2030-02-02) a > x', 'postponed'],
  ['FAIL(until=2030-02-01) a > x', 'FAIL a > x', 'postponed'],
  ['FAIL(until=2029-02-01) a > x', 'FAIL(until=2030-02-01) a > x', 'postponed'],
  ['FAIL(until=2030-02-01) a > *', 'FAIL(until=2030-02-01) a > *; FAIL a > x', 'postponed'],
  ['FAIL a > *; PASS a > x', 'FAIL a > *; PASS(until=2029-01-01) a > x', 'excused'],
])('from %j to %j is growth: %s', (before, after, kind) => {
  expect([...new Set(compare(before, after).growth.map((each) => each.kind))]).toEqual([kind]);
});

test.each([
  ['ERROR(sig=t000001) a > x', 'FAIL(sig=t000002) a > x'],
  ['FAIL(sig=v000001) a > x', 'FAIL(sig=t000002) a > x'],
  ['FAIL a > x  # one', 'FAIL a > x  # two'],
  ['FAIL a > *', 'FAIL a > x; FAIL a > s > *'],
  ['FAIL a > *', 'FAIL a > *; PASS a > x'],
  ['SKIP a > x', 'FAIL a > x'],
  ['FAIL|PASS a > x', 'FAIL a > x'],
  ['FAIL(os=linux) a > x; FAIL(os=win32) a > x', 'FAIL(os=linux|win32) a > x'],
  ['FAIL a > x', 'FAIL(os=linux, until=2030-02-01) a > x'],
  ['FAIL a > x; FAIL a > y', 'FAIL a > y; FAIL a > y'],
])('from %j to %j is none', (before, after) => {
  expect(compare(before, after).growth).toEqual([]);
});

test('what is lost is told from what is removed', () => {
  const { losses, removed } = compare(
    'FAIL(sig=t000001, until=2030-02-01) a > x  # why; FAIL a > y  # too',
    'FAIL a > x',
  );
  expect(losses.map(({ what }) => what)).toEqual(['reason', 'until', 'signature']);
  expect(removed.map(({ id }) => id)).toEqual(['a > y']);
});

test('it finds growth wherever trying every case does', () => {
  const oneOf = (...values) => fc.constantFrom(...values);
  const line = fc
    .tuple(
      oneOf('FAIL', 'FAIL', 'PASS', 'SKIP'),
      oneOf('', '', 'os=linux', 'os!=linux', 'node>20', 'until=2030-02-01'),
      oneOf('a > s > x', 'a > y', 'a > *', 'a > s > *', '* > x', '*', 'b > *x'),
    )
    .map(([outcome, attributes, id]) => `${outcome}(${attributes}) ${id}`);
  const ids = [
    'a > s > x',
    'a > s > z > x',
    'a > z',
    'a > s > z',
    'a > x',
    'a > y',
    'b > x',
    'b > zx',
    'c > x',
    'c > z',
  ];
  const places = ['linux', 'win32'].flatMap((os) =>
    ['20', '22'].flatMap((node) =>
      [TODAY, '2031-01-01'].map((today) => ({ facts: new Map(Object.entries({ os, node })), project: '', today })),
    ),
  );
  const property = fc.property(
    fc.array(line, { maxLength: 5 }),
    fc.array(line, { maxLength: 2 }),
    fc.nat(2),
    (lines, more, dropped) => {
      const [before, after] = [lines, [...lines.slice(dropped), ...more]].map((each) => each.join('; '));
      const [was, is] = [before, after].map((text) => new EntrySet(parse(text)));
      const silent = (list, id, place) => list.lookup(id, place).outcomes.join() !== 'PASS';
      const grows = ids.some((id) => places.some((place) => silent(is, id, place) && !silent(was, id, place)));
      const { growth } = compare(before, after);
      if (grows) expect(growth).not.toEqual([]);
      else expect(growth.filter(({ kind }) => kind === 'excused')).toEqual([]);
    },
  );
  fc.assert(property, { seed: 21, numRuns: 3000 });
});
