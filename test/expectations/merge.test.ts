import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EntrySet } from '../../src/expectations/expectations.js';
import { formatEntry } from '../../src/expectations/format.js';
import { mergeLists } from '../../src/expectations/merge.js';
import { parseEntries } from '../../src/expectations/parse.js';

const merge = (...texts) => mergeLists(...texts.map((text) => ({ text, name: 'list' })));
const linesOf = (text) => parseEntries(text, '').map((entry) => formatEntry(entry).replace(/ +/g, ' '));

test.each([
  [
    'each side removes one',
    'FAIL a > 1\nFAIL a > 2\nFAIL a > 3',
    'FAIL a > 2\nFAIL a > 3',
    'FAIL a > 1\nFAIL a > 3',
    ['FAIL a > 3'],
  ],
  [
    'each adds one',
    'FAIL a > 1',
    'FAIL a > 1\nFAIL a > 3',
    'FAIL a > 1\nFAIL a > 2',
    ['FAIL a > 1', 'FAIL a > 2', 'FAIL a > 3'],
  ],
  [
    'a reason and an expiry',
    'FAIL a > 1',
    'FAIL a > 1 # why',
    'FAIL(until=2090-01-01) a > 1',
    ['FAIL(until=2090-01-01) a > 1 # why'],
  ],
  ['two reasons', 'FAIL a > 1', 'FAIL a > 1 # one', 'FAIL a > 1 # two', ['FAIL a > 1 # one; two']],
  [
    'two days',
    'FAIL a > 1',
    'FAIL(until=2091-01-01) a > 1',
    'FAIL(until=2090-01-01) a > 1',
    ['FAIL(until=2090-01-01) a > 1'],
  ],
  ['each fixes one system', 'FAIL(os=linux|win32) a > 1', 'FAIL(os=linux) a > 1', 'FAIL(os=win32) a > 1', []],
  ['one narrows what the other removes', 'FAIL(os=linux|win32) a > 1', 'FAIL(os=linux) a > 1', '', []],
  ['one moves the file of what the other fixes', 'FAIL(sig=t000001) a > 1', 'FAIL(sig=t000001) b > 1', '', []],
  [
    'one moves the file of what the other explains',
    'FAIL(sig=t000001) a > 1',
    'FAIL(sig=t000001) b > 1',
    'FAIL(sig=t000001) a > 1 # why',
    ['FAIL(sig=t000001) b > 1 # why'],
  ],
  [
    'one has seen a pass where the other saw an error',
    'FAIL a > *',
    'FAIL a > *\nPASS a > 1',
    'FAIL a > *\nERROR a > 1',
    ['FAIL a > *', 'PASS a > 1'],
  ],
  [
    'a new pattern needs a PASS that the other removed',
    'PASS a > 1',
    '',
    'FAIL a > *\nPASS a > 1',
    ['FAIL a > *', 'PASS a > 1'],
  ],
])('%s', (_, base, ours, theirs, expected) => {
  expect(linesOf(merge(base, ours, theirs).text)).toEqual(expected);
  expect(linesOf(merge(base, theirs, ours).text)).toEqual(expected);
});

test('comments, blank lines, spacing and line ends stay', () => {
  const list = (...lines) => `${lines.join('\r\n')}\r\n`;
  const base = list('# qmexpect 1', '', '# Dates', 'FAIL\ta > 1', 'FAIL a > 2', '', '# Money', 'FAIL b > 1');
  const ours = list('# qmexpect 1', '', '# Dates, by @kim', 'FAIL\ta > 1', '', '# Money', 'FAIL b > 1');
  const theirs = list('# qmexpect 1', '', '# Dates', 'FAIL\ta > 1', 'FAIL a > 2', '', '# Net', 'SKIP   c > 1');
  expect(merge(base, ours, theirs).text).toBe(
    list('# qmexpect 1', '', '# Dates, by @kim', 'FAIL\ta > 1', '', '# Net', 'SKIP   c > 1'),
  );
});

test('it says where both sides changed the same thing, and nothing where they did not', () => {
  expect(merge('FAIL a > 1', 'FAIL a > 1 # why', 'FAIL(until=2090-01-01) a > 1').clashes).toEqual([]);
  expect(merge('FAIL a > 1', 'FAIL a > 1 # one', 'FAIL a > 1 # two').clashes).toMatchObject([{ kind: 'bothChanged' }]);
  expect(merge('FAIL a > 1', 'FAIL a > 1 # one', '').clashes).toMatchObject([
    { kind: 'removedAndChanged', lines: [expect.stringContaining('# one')] },
  ]);
});

describe('for any base and any edits on each side', () => {
  const IDS = ['a > 1', 'a > 2', 'a > 3', 'b > 4', 'b > 5'];
  const fields = (side) => ({
    outcomes: fc.constantFrom(['FAIL'], ['ERROR'], ['FAIL', 'PASS'], ['ERROR', 'FAIL'], ['SKIP'], ['PASS']),
    conditions: fc.constantFrom(
      [],
      ...[['linux'], ['win32'], ['linux', 'win32']].map((values) => [{ name: 'os', values }]),
    ),
    signatures: fc.constantFrom([], ['t000001'], ['t000002']),
    until: fc.constantFrom(undefined, '2090-01-01', '2091-01-01'),
    reason: fc.constantFrom(undefined, `${side}-one`, `${side}-two`),
  });
  const editOf = (side) =>
    fc.record({
      action: fc.constantFrom('keep', 'remove', 'change', 'change'),
      changed: fc.record(fields(side), { requiredKeys: [] }),
      comment: fc.boolean(),
    });
  const tests = fc.tuple(
    ...IDS.map((id) =>
      fc.record({
        id: fc.constant(id),
        base: fc.record(fields('base')),
        isListed: fc.boolean(),
        ours: editOf('ours'),
        theirs: editOf('theirs'),
      }),
    ),
  );
  const entryOn = (side, { id, base, isListed, [side]: edit }) => {
    if (side === 'base' || edit.action === 'keep') return isListed ? { ...base, id } : undefined;
    return edit.action === 'remove'
      ? undefined
      : { ...base, ...(!isListed && { reason: undefined }), ...edit.changed, id };
  };
  const textOn = (side, all) =>
    all
      .flatMap((each) =>
        [
          each[side].comment ? `# ${side} on ${each.id}` : [],
          entryOn(side, each) ? formatEntry(entryOn(side, each)) : [],
        ].flat(),
      )
      .join('\n');
  const holds = (check) =>
    fc.assert(
      fc.property(tests, (all) => {
        const [base, ours, theirs] = ['base', 'ours', 'theirs'].map((side) => textOn(side, all));
        check({ all, base, ours, theirs, ...merge(base, ours, theirs) });
      }),
      { seed: 33, numRuns: 600 },
    );
  const allowed = (text, id, os, today) =>
    new EntrySet(parseEntries(text, '')).lookup(id, { facts: new Map([['os', os]]), project: '', today }).outcomes;
  const everywhere = IDS.flatMap((id) =>
    ['linux', 'win32', 'darwin'].flatMap((os) =>
      ['2089-01-01', '2090-06-01', '2092-01-01'].map((day) => [id, os, day]),
    ),
  );

  test('the entries are the same whichever side is ours', () =>
    holds(({ base, ours, theirs, text }) =>
      expect(linesOf(merge(base, theirs, ours).text).sort()).toEqual(linesOf(text).sort()),
    ));

  test('no word that a side has written is lost: it is in the list, or is said to have gone with its entry', () =>
    holds(({ ours, theirs, text, clashes }) => {
      const gone = clashes.flatMap(({ lines, result }) => (result.length === 0 ? lines : []));
      for (const line of `${ours}\n${theirs}`.split('\n')) {
        const [, id, reason] = /(\w > \d) {2}# ((?:ours|theirs)-\w+)/.exec(line) ?? [];
        if (line.startsWith('#')) expect(text).toContain(line);
        else if (reason) expect([text, ...gone].join('\n')).toMatch(new RegExp(`${id} .*${reason}`));
      }
    }));

  test('what a side has removed is not brought back', () =>
    holds(({ all, text }) => {
      for (const each of all.filter(
        ({ isListed, ours, theirs }) => isListed && [ours, theirs].some(({ action }) => action === 'remove'),
      )) {
        const was = everywhere
          .filter(([id]) => id === each.id)
          .filter(([, os]) => each.base.conditions.every(({ values }) => values.includes(os)));
        for (const place of was) expect(allowed(text, ...place)).toEqual(['PASS']);
      }
    }));

  test('nothing is excused that neither side excuses', () =>
    holds(({ ours, theirs, text }) => {
      for (const place of everywhere)
        expect(['PASS', ...allowed(ours, ...place), ...allowed(theirs, ...place)]).toEqual(
          expect.arrayContaining(allowed(text, ...place)),
        );
    }));

  test("where only one side has changed, the result is that side's", () =>
    holds(({ base, ours }) => {
      expect(merge(base, ours, base).text.trim()).toBe(ours.trim());
      expect(linesOf(merge(base, base, ours).text).sort()).toEqual(linesOf(ours).sort());
    }));
});
