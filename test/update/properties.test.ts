import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { conditionsHold, factsOf, namesOf } from '../../src/expectations/conditions.js';
import { EntrySet } from '../../src/expectations/expectations.js';
import { formatEntry } from '../../src/expectations/format.js';
import { pinned, subtract } from '../../src/expectations/overlap.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { PatternIndex } from '../../src/expectations/indexes.js';
import { isPattern, literalsOf } from '../../src/expectations/pattern.js';
import { tidy } from '../../src/expectations/tidy.js';
import { judgeRuns } from '../../src/report/run.js';
import { childId, fileId, parseId, splitProject, withOrdinal } from '../../src/result/id.js';
import { Result } from '../../src/result/result.js';
import { planAccept, planPrune } from '../../src/project/update.js';

/** Each property is tried briefly in the quick lane, and at length in the other. */
function property(name, check) {
  test(name, () => check({ seed: 20261220, numRuns: 100 }));
  test(`${name}`, { tags: ['more'] }, () => check({ seed: 20261221, numRuns: 600 }));
}
const root = mkdtempSync(join(tmpdir(), 'qmexpect-properties-'));
const path = join(root, 'test-expectations.txt');
afterAll(() => rmSync(root, { recursive: true }));

const awkward = fc.constantFrom(
  ' ',
  ' > ',
  '>',
  '*',
  ' # ',
  '#',
  '\\',
  '\n',
  '\t',
  '\r',
  '<2>',
  ' <2>',
  '<load>',
  '<empty>',
  '[',
  '] ',
  '(',
  'a=',
  ')',
  '|',
  ',',
  'é',
  'e\u0301',
  '\u0301',
  '\u00a0',
  '\ufeff',
  '\u2028',
  '\ud800',
  '😀',
  '\u001b[31m',
  'n',
  'x20',
  'a',
);
const title = fc.oneof(
  fc.array(awkward, { maxLength: 5 }).map((parts) => parts.join('')),
  fc.string({ unit: 'binary' }),
);

property('any title round-trips through an id and through a line of the file', (settings) => {
  fc.assert(
    fc.property(
      title,
      title,
      fc.array(title, { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 1, max: 3 }),
      (project, name, titles, ordinal) => {
        const file = `${name}.js`.normalize();
        const id = withOrdinal(titles.reduce(childId, fileId(file, project)), ordinal);
        expect(parseId(id)).toEqual({ project, path: file, titles, ordinal, resource: undefined });
        const entry = {
          outcomes: ['FAIL'],
          id: splitProject(id)[1],
          conditions: [{ name: 'project', values: [project] }],
          signatures: [],
          reason: 'see # 4',
        };
        const bytes = Buffer.from(formatEntry(entry));
        expect(parseEntries(bytes.toString(), 'f')).toMatchObject([entry]);
        expect(isPattern(entry.id)).toBe(false);
      },
    ),
    { ...settings, numRuns: settings.numRuns * 5 },
  );
});

property('the index finds exactly the patterns that match', (settings) => {
  const words = ['a', 'a', 'aaaa', 'b', 'a > a', 'b > a'];
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(fc.uniqueArray(text([...words, '*']).filter(isPattern)), fc.array(text(words)), (patterns, ids) => {
      const index = new PatternIndex(patterns.map((value) => ({ literals: literalsOf(value), value })));
      for (const id of ids) {
        const matching = patterns.filter((pattern) => new RegExp(`^${pattern.replace(/\*+/g, '.*')}$`).test(id));
        expect(index.find(id).sort()).toEqual(matching.sort());
      }
    }),
    settings,
  );
});

const TESTS = ['a.js > s > one', 'a.js > s > two', 'a.js > three', 'b.js > one'];
const IDS = [...TESTS, 'a.js > gone', 'a.js > <afterAll>'];
const PLACES = ['linux', 'win32'].flatMap((os) =>
  ['20', '22', '24'].flatMap((node) => ['', 'web'].map((project) => ({ os, node, project }))),
);

const line = fc
  .tuple(
    fc.constantFrom('FAIL', 'FAIL', 'ERROR', 'PASS', 'FAIL|PASS', 'ERROR|FAIL'),
    fc.subarray([0, 1, 2, 3, 4]).chain((kinds) =>
      fc.tuple(
        ...kinds.slice(0, 3).map((kind) =>
          fc.constantFrom(
            ...[
              ['os=linux', 'os=win32', 'os=linux|win32', 'os!=linux', 'os!=darwin'],
              ['node=20', 'node=20|22', 'node<22', 'node>=20, node<=24', 'node!=22', 'node>20'],
              ['sig=v000001', 'sig=j000001'],
              ['until=2000-01-01', 'until=2999-01-01'],
              ['project=web', 'project!=web'],
            ][kind],
          ),
        ),
      ),
    ),
    fc.constantFrom(...IDS, 'a.js > *', 'a.js > s > *', '* > one', '*'),
  )
  .map(([outcomes, attributes, id]) => `${outcomes}${attributes.length > 0 ? `(${attributes.join(', ')})` : ''} ${id}`);
const lines = fc.array(fc.oneof({ arbitrary: line, weight: 4 }, fc.constantFrom('# a note', '')), {
  maxLength: 9,
  size: 'max',
});

const outcome = fc.constantFrom('PASS', 'PASS', 'FAIL v000001', 'FAIL v000002', 'ERROR v000003', 'UNTESTED');
const run = fc
  .record({
    os: fc.constantFrom('linux', 'win32'),
    node: fc.constantFrom('20', '22'),
    projects: fc.constantFrom([''], [''], ['[web] ', '[api] ']),
    outcomes: fc.array(outcome, { minLength: 8, maxLength: 8 }),
    cleanupFails: fc.boolean(),
  })
  .map(({ os, node, projects, outcomes, cleanupFails }) => ({
    source: 'run',
    header: { annotations: { 'qmexpect.os': os, 'qmexpect.node': node } },
    read(each) {
      projects
        .flatMap((project) => TESTS.map((id) => project + id))
        .forEach((id, index) => {
          const [word, signature] = outcomes[index].split(' ');
          each(new Result('test', id, word).annotate({ [Result.SIGNATURE]: signature }));
        });
      if (cleanupFails) each(new Result('resource_cleanup', `${projects[0]}a.js > <afterAll>`, 'ERROR'));
      return {
        complete: true,
        problems: [],
        loaded: projects.flatMap((project) => [`${project}a.js`, `${project}b.js`]),
      };
    },
    [fc.toStringMethod]: () => JSON.stringify({ os, node, projects, outcomes, cleanupFails }),
  }));
const runs = fc.array(run, { minLength: 1, maxLength: 3 });

function apply(plan, text, stored, options) {
  writeFileSync(path, text);
  const [file] = plan({ root, outcomes: '' }, stored, options).files;
  return (file?.after ?? readFileSync(path)).toString();
}

/** What the text expects of every test in every place. */
function meaning(text) {
  const expectations = new EntrySet(parseEntries(text, 'f'));
  return PLACES.flatMap(({ project, ...facts }) =>
    IDS.map((id) => expectations.lookup(id, { facts: factsOf(facts), project, today: '2026-01-01' }).outcomes),
  );
}

property('after accept the same results are as expected, and a second accept changes nothing', async (settings) => {
  await fc.assert(
    fc.asyncProperty(lines, runs, async (before, stored) => {
      const accepted = apply(planAccept, before.join('\n'), stored, { until: 'never' });
      const { verdicts } = await judgeRuns(stored, { root, expectations: new EntrySet(parseEntries(accepted, 'f')) });
      expect(verdicts, accepted).toMatchObject({ regression: 0, fixed: 0, changed: 0, stale: 0 });
      expect(apply(planAccept, accepted, stored)).toBe(accepted);
    }),
    settings,
  );
});

property('accept keeps every line whose conditions no run met', (settings) => {
  fc.assert(
    fc.property(lines, runs, (before, stored) => {
      const elsewhere = before.filter(
        (text) =>
          stored.every(({ header }) => header.annotations['qmexpect.os'] === 'linux') && text.includes('os=win32'),
      );
      expect(apply(planAccept, before.join('\n'), stored).split('\n')).toEqual(expect.arrayContaining(elsewhere));
    }),
    settings,
  );
});

property('the order of lines never matters, and neither does tidying them', (settings) => {
  fc.assert(
    fc.property(
      lines.chain((some) =>
        fc.tuple(fc.constant(some.join('\n')), fc.shuffledSubarray(some, { minLength: some.length })),
      ),
      ([text, shuffled]) => {
        expect(meaning(shuffled.join('\n'))).toEqual(meaning(text));
        const tidied = tidy(text, parseEntries(text, 'f'));
        expect(meaning(tidied)).toEqual(meaning(text));
        expect(tidied.match(/# a note/g)).toEqual(text.match(/# a note/g));
      },
    ),
    settings,
  );
});

property(
  'prune never widens what is excused, adds no line, and turns no result into a regression',
  async (settings) => {
    const regressions = async (text, stored) =>
      (await judgeRuns(stored, { root, expectations: new EntrySet(parseEntries(text, 'f')) })).verdicts.regression;
    await fc.assert(
      fc.asyncProperty(lines, runs, fc.constantFrom(undefined, 1), async (before, stored, streak) => {
        const text = before.join('\n');
        const pruned = apply(planPrune, text, stored, { streak });
        const allowed = meaning(text);
        meaning(pruned).forEach((outcomes, index) =>
          expect(['PASS', ...allowed[index]], pruned).toEqual(expect.arrayContaining(outcomes)),
        );
        expect(parseEntries(pruned, 'f').length).toBeLessThanOrEqual(before.length);
        expect(await regressions(pruned, stored)).toBe(await regressions(text, stored));
      }),
      settings,
    );
  },
);

property('what is left of conditions without one place holds everywhere else that they did', (settings) => {
  const places = PLACES.map(({ project, ...facts }) => ({ facts: factsOf(facts), project, today: '' }));
  fc.assert(
    fc.property(line, fc.constantFrom(...places), (text, place) => {
      const [entry] = parseEntries(text, 'f');
      const cell = pinned(namesOf(entry.conditions), place);
      const written = subtract(entry.conditions, cell).map((conditions) => formatEntry({ ...entry, conditions }));
      const left = parseEntries(written.join('\n'), 'f');
      for (const other of places) {
        const due = conditionsHold(entry.conditions, other) && !conditionsHold(cell, other);
        expect(left.filter(({ conditions }) => conditionsHold(conditions, other))).toHaveLength(Number(due));
      }
    }),
    settings,
  );
});
