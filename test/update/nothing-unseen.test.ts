/** Law 10: the list never excuses more without saying so, and never loses a reason, an expiry or a signature unasked. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeUpdate } from '../../src/cli/update-report.js';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { folderWith } from './stored.js';

const TESTS = ['a.js > s > one', 'a.js > s > two', 'a.js > three', 'b.js > four'];
const SYSTEMS = ['linux', 'win32'];
const [TODAY, LATER] = [new Date().toISOString().slice(0, 10), '2095-01-01'];
const oneOf = (...values) => fc.constantFrom(...values);

const line = fc.record({
  outcomes: oneOf('FAIL', 'FAIL', 'ERROR', 'FAIL|PASS', 'PASS', 'SKIP'),
  id: oneOf(...TESTS, ...TESTS, 'a.js > s > *', 'a.js > *', '* > four'),
  os: oneOf('', '', 'os=linux', 'os=win32'),
  sig: oneOf('', 'sig=t000001', 'sig=t000002'),
  until: oneOf('', '', 'until=2001-01-01', 'until=2090-01-01'),
  reason: fc.boolean(),
});
// Ties have no one owner of their words, and `lint` reports them.
const list = fc.uniqueArray(line, { maxLength: 6, selector: ({ id, os }) => id + os }).map((lines) =>
  lines
    .map(({ outcomes, id, os, sig, until, reason }, index) => {
      const attributes = [os, /FAIL|ERROR/.test(outcomes) && sig, until].filter(Boolean).join(', ');
      return `${outcomes}(${attributes}) ${id}${reason && outcomes !== 'PASS' ? `  # reason ${index}` : ''}\n`;
    })
    .join(''),
);
const outcome = oneOf('PASS', 'PASS', 'FAIL t000001', 'FAIL t000002', 'ERROR t000003');
const run = fc.tuple(
  fc.record(Object.fromEntries(TESTS.map((id) => [id, outcome]))),
  oneOf(...SYSTEMS).map((os) => ({ facts: { os } })),
);
const command = fc.oneof(
  fc.constant(['prune', {}]),
  ...Array.from({ length: 4 }, () =>
    fc.tuple(
      fc.constant('accept'),
      fc.record({
        known: fc.boolean(),
        reason: oneOf(undefined, 'given'),
        until: oneOf(undefined, undefined, '2099-01-01', 'never'),
        only: oneOf([], [], ['a.js > s']),
      }),
    ),
  ),
);

const failing = ({ outcomes }) => outcomes.some((each) => each === 'FAIL' || each === 'ERROR');
const silences = (expectation) => failing(expectation) || expectation.outcomes.includes('SKIP');
const lookIn = (text) => {
  const entries = new EntrySet(parseEntries(text, ''));
  return (id, os, today) => entries.lookup(id, { facts: new Map([['os', os]]), project: '', today });
};

test('no write excuses a test that its output does not name, or loses what a person wrote unasked', async () => {
  const met = { listed: 0, words: 0 };
  const property = fc.asyncProperty(
    list,
    fc.array(run, { minLength: 1, maxLength: 2 }),
    command,
    async (text, runs, [name, options]) => {
      const folder = folderWith(text, { 'a.js': '', 'b.js': '' });
      const update = await folder[name](runs, options);
      const [head] = describeUpdate({ ...update, notes: [] }, false, []).split(/^[-+] /m);
      const [before, after] = [lookIn(text), lookIn(folder.read())];
      for (const [id, os] of TESTS.flatMap((each) => SYSTEMS.map((system) => [each, system]))) {
        for (const day of [TODAY, LATER]) {
          const [was, is] = [before(id, os, day), after(id, os, day)];
          if (silences(was) || !silences(is)) continue;
          met.listed++;
          expect(
            [id, ...is.entries.map((entry) => entry.id)].some((each) => head.includes(each)),
            head,
          ).toBe(true);
          const wasListed = silences(before(id, os, TODAY)) || was.expired.some(silences);
          if (options.known || name === 'prune') expect(wasListed).toBe(true);
        }
        const [was, is] = [before(id, os, TODAY), after(id, os, TODAY)];
        const [old] = was.entries.length > 0 ? was.entries : was.expired;
        const heirs = [...is.entries, ...is.expired];
        // A wider entry that was there all along has its own words.
        const written = heirs.filter((entry) => failing(entry) && (entry.id === id || entry.id === old?.id));
        const ran = runs.some(([tests, { facts }]) => facts.os === os && tests[id] !== 'PASS');
        if (!old || !failing(old) || was.expired.length + was.entries.length > 1 || !ran) continue;
        met.words++;
        const replacing = options.only?.length > 0 && id.startsWith('a.js > s');
        expect(written).not.toEqual([]);
        if (old.reason && !(replacing && options.reason))
          expect(written.map(({ reason }) => reason)).toContain(old.reason);
        if (old.until && !(options.until && (replacing || old.until < TODAY)))
          expect(written.map(({ until }) => until)).toContain(old.until);
        if (old.signatures.length > 0) expect(written.some(({ signatures }) => signatures.length > 0)).toBe(true);
      }
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 10), numRuns: Number(process.env.RUNS ?? 400) });
  expect(Math.min(met.listed, met.words)).toBeGreaterThan(100);
});
