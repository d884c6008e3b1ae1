// The reports are those of real producers. test/data/junit/generate.js has the tests that they ran.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { readRuns } from '../../src/formats/read.js';
import { judgeRuns } from '../../src/report/run.js';
import { folder, read } from './files.js';

const CHECKOUT = { 'test/load.test.mjs': '', 'a.test.mjs': '', 'test_a.py': '' };
const EVERYTHING = 'FAIL|ERROR|PASS|UNTESTED *';
const report = (name) => readFileSync(`test/data/junit/${name}.xml`, 'utf8');
const stored = (name) => readFileSync(`test/data/releases/0.1/junit/${name}.txt`, 'utf8');

async function judge(xml, entries) {
  const place = folder({ ...CHECKOUT, xml });
  const runs = await readRuns([{ path: place.path('xml'), name: 'xml' }], place.dir);
  const expectations = new EntrySet(parseEntries(entries, 'list'));
  const { reasons, unexpected } = await judgeRuns(runs, { root: place.dir, expectations });
  return {
    kinds: reasons.map(({ kind }) => kind),
    said: reasons.map(({ message }) => message).join('\n'),
    unexpected: unexpected.map(({ result }) => result.id),
  };
}

test.each([
  ['pytest-interrupted', 'pytest was interrupted'],
  ['pytest-exit', 'pytest was interrupted'],
  ['pytest-internal', 'pytest was interrupted'],
  ['pytest-collection', '--continue-on-collection-errors'],
  ['node-exit', "'a.test.mjs' never finished"],
  ['node-killed', "'a.test.mjs' never finished"],
  ['node-pending', "'never' never finished"],
  ['vitest4-killed', "'a.test.js > dies' never finished"],
  ['vitest4-bail', "'a.test.js > next' never finished"],
])('%s was cut short, whatever is listed', async (name, why) => {
  const { kinds, said } = await judge(report(name), EVERYTHING);
  expect(kinds).toContain('incomplete');
  expect(said).toContain(why);
});

test.each([
  ['node-parent', 'counts 2 failures but shows 1', ''],
  ['node-late', 'generated asynchronous activity', ''],
  ['vitest5-unhandled', '1 unexpected failure', 'ERROR vitest unhandled errors > Unhandled Rejection: leak'],
  ['vitest4-only', '1 unexpected failure', 'FAIL a.test.js > a'],
])('%s has a failure that no entry excuses', async (name, why, entry) => {
  expect((await judge(report(name), `${EVERYTHING}\n${entry}`)).said).toContain(why);
});

test.each(['node-whole', 'vitest4-whole', 'pytest-fixtures', 'pytest-paths'])(
  '%s has only the failures of tests',
  async (name) => {
    expect(await judge(report(name), EVERYTHING)).toEqual({ kinds: [], said: '', unexpected: [] });
  },
);

const NODE = ['all > test > a > <beforeAll>', 'test/load.test.mjs > <load>'];
const RESOURCES = {
  'node20-resources': NODE,
  'node22-resources': NODE,
  'node-root-hook': ['a.test.mjs > <afterAll>'],
  'vitest4-resources': [
    'hooks.test.js > outer > cleanup > <afterAll>',
    'hooks.test.js > outer > setup > <beforeAll>',
    'load.test.js > <load>',
    'top.test.js > <load>',
  ],
  'vitest4-project': ['web/a.test.js > <load>', 'web/a.test.js > empty > <load>'],
  'jest-resources': [
    'load.test.js > <load>',
    'load.test.js > <load> <2>',
    'undefined > <afterAll>',
    'undefined > <afterAll> <2>',
    'undefined > outer setup a > <beforeAll>',
  ],
};

test.each([...Object.entries(RESOURCES), ['node-describe', ['test > broken > <load>']]])(
  '%s: only an exact entry excuses a hook or a load',
  async (name, ids) => {
    expect((await judge(report(name), EVERYTHING)).unexpected).toEqual(ids);
    const exact = ids.map((id) => `ERROR ${id}`).join('\n');
    expect((await judge(report(name), `${EVERYTHING}\n${exact}`)).said).toBe('');
  },
);

test('a file without tests may have crashed or be a placeholder, so it is red unless it is listed', async () => {
  const xml = report('vitest4-killed-loading');
  expect((await judge(xml, EVERYTHING)).unexpected).toEqual(['b.test.js > <load>']);
  expect((await judge(xml, `${EVERYTHING}\nERROR b.test.js > <load>`)).said).toBe('');
});

test.each([...Object.keys(RESOURCES), 'pytest-paths'])('%s: the list that 0.1 accepted still holds', async (name) => {
  expect(await judge(report(name), stored(name))).toEqual({ kinds: [], said: '', unexpected: [] });
});

test('prune leaves a list of 0.1 as it is, and accept only makes its signatures finer', async () => {
  const list = stored('vitest4-resources');
  const place = folder({ xml: report('vitest4-resources'), 'test-expectations.txt': list });
  expect((await place.cli(['prune', 'xml'])).code).toBe(0);
  expect(place.read()).toBe(list);
  expect((await place.cli(['accept', 'xml'])).code).toBe(0);
  expect(place.read()).toMatch(/^FAIL\(sig=y\w+\) +hooks.test.js > known$/m);
  const unsigned = (text) => text.replace(/sig=\w+/g, '');
  expect(unsigned(place.read())).toBe(unsigned(list));
});

test("an entry for a test's own failure does not excuse its hook's", async () => {
  const own = stored('node22-resources')
    .replace(/\(sig=\w+\)(?= +each)/, '')
    .replace(/(?<=sig=x)\w+(?=\) +all)/, '000000');
  expect((await judge(report('node22-resources'), own)).unexpected).toEqual([NODE[0], 'each > test > a']);
});

test("a fixture's other error is a regression, and not a change", async () => {
  const { unexpected, kinds } = await judge(
    report('pytest-fixtures'),
    `${EVERYTHING}\nERROR(sig=x000000) pytest > test_a > test_up`,
  );
  expect(unexpected).toEqual(['pytest > test_a > test_up']);
  expect(kinds).toEqual(['verdict']);
});

test("Vitest's file is known by its shape, and a browser's clock may show no time for a pass", async () => {
  const renamed = report('vitest4-bail').replace('vitest tests', 'unit');
  expect((await judge(renamed, EVERYTHING)).kinds).toContain('incomplete');
  expect((await judge(renamed.replace(/time="0\.\d+"/g, 'time="0.0039999999881"'), EVERYTHING)).kinds).toEqual([]);
});

test('a file that lists fewer tests than it counts was cut short, unless they were skipped', async () => {
  const xml = (more) =>
    `<testsuites tests="2" ${more}><testsuite tests="2"><testcase name="a"/></testsuite></testsuites>`;
  expect((await judge(xml(''), '')).said).toContain('counts 2 tests but lists 1');
  expect((await judge(xml('skipped="1"'), '')).said).toBe('');
});

test.each([
  ['Run 2026-03-01T10:15:00.123Z', 'c', 'a', 'Run > c > a'],
  ['tests.Cart-20260301101500', 'tests.Cart', 'a', 'tests.Cart > a'],
  ['2026-03-01 10:15:00 nightly (1772360100000)', '', 'a', 'nightly > a'],
  ['s', '', 'parses 2020-01-01T00:00:00Z', 's > parses 2020-01-01T00:00:00Z'],
  ['ROOT/test/load.test.mjs', '', 'reads ROOT/no/such.txt', 'test/load.test.mjs > reads no/such.txt'],
  ['D:\\a\\app\\test\\load.test.mjs', '', 'GET /api/package.json', 'test/load.test.mjs > GET /api/package.json'],
  ['s', '', 'test[/tmp/pytest-of-ci/pytest-12/popen-gw3/data0/x]', 's > test[<tmp>/data0/x]'],
])('the suite %s has an id that holds in the next run', async (suite, classname, name, id) => {
  const place = folder(CHECKOUT);
  const xml = `<testsuite name="${suite}"><testcase classname="${classname}" name="${name}"/></testsuite>`;
  expect((await read(place.write({ xml: xml.replaceAll('ROOT', place.dir) }), 'xml')).outcomes).toEqual({
    [id]: 'PASS',
  });
});

test('tests that only a time tells apart keep it, and a stored pattern for the time goes on matching', async () => {
  const suite = (day) =>
    `<testsuite name="at 2026-03-0${day}T10:15:00"><testcase name="a"><failure/></testcase></testsuite>`;
  expect((await judge(`<testsuites>${suite(1)}${suite(2)}</testsuites>`, '')).unexpected).toEqual([
    'at 2026-03-01T10:15:00 > a',
    'at 2026-03-02T10:15:00 > a',
  ]);
  expect((await judge(suite(1), 'FAIL at 2026-* > a')).said).toBe('');
});

test("a signature does not move with pytest's tmp_path", async () => {
  const later = report('pytest-paths').replaceAll('/pytest-0/', '/pytest-17/');
  expect(later).toContain('pytest-17');
  expect((await judge(later, stored('pytest-paths'))).unexpected).toEqual([]);
});

test("Bun's nested suites are named once, and its load errors and hooks are no tests", async () => {
  const { outcomes } = await read(folder({ xml: report('bun') }), 'xml');
  expect(outcomes).toEqual({
    'cart.test.js > cart > totals > rounds': 'FAIL',
    'cart.test.js > cart > adds': 'PASS',
    'cart.test.js > setup > <beforeAll>': 'ERROR',
    'cart.test.js > cleanup > writes': 'PASS',
    'cart.test.js > cleanup > <beforeAll>': 'ERROR',
    'load.test.js > <load>': 'ERROR',
  });
  expect((await judge(report('bun'), EVERYTHING)).unexpected).toHaveLength(3);
  const before = ['cart > totals > totals > cart > rounds', 'setup > (unnamed)', 'cleanup > (unnamed)'];
  const entries = [...before.map((id) => `FAIL cart.test.js > ${id}`), 'FAIL load.test.js > (unhandled error)'];
  expect((await judge(report('bun'), entries.join('\n'))).kinds).toEqual([]);
});

test("Go's parent that only echoes a subtest needs no entry, its own failure does, and reruns are one test", async () => {
  const subtests = 'FAIL shop > Test*/rounds\n';
  const { results } = await read(folder({ xml: report('gotestsum') }), 'xml');
  expect(results.find(({ id }) => id === 'shop > TestOwn').annotations['qmtest.cause']).toBe(
    'shop_test.go:4: not empty.',
  );
  expect((await judge(report('gotestsum'), `${subtests}FAIL|PASS shop > TestDial`)).unexpected).toEqual([
    'shop > TestOwn',
  ]);
  // A pass after a failure may be one of several runs, which Go finds red.
  expect((await judge(report('gotestsum'), `${subtests}FAIL shop > TestOwn`)).kinds).toEqual(['verdict']);

  const place = folder({ xml: report('gotestsum') });
  await place.cli(['accept', 'xml']);
  expect(
    place
      .read()
      .match(/^\w[\w|]*|Test\S+/gm)
      .join(' '),
  ).toBe('FAIL|PASS TestDial FAIL TestEcho/rounds FAIL TestOwn FAIL TestOwn/rounds');
  const { statistics } = JSON.parse((await place.cli(['summarize', 'xml', '--json'])).stdout);
  expect(statistics.outcomes).toMatchObject({ FAIL: 3, PASS: 2 });
});

const failing = (name, classname = '') =>
  `<testcase name="${name}" classname="${classname}"><failure message="no"/></testcase>`;

test("Karma's ids hold when the browser is updated, and so do entries that have an old version in them", async () => {
  const karma = (version) => {
    const browser = `Chrome Headless ${version} (Mac OS 10.15.7)`;
    return `<testsuite name="${browser}">${failing('cart adds', `${browser.replace(/[ .]/g, '_')}.cart`)}</testsuite>`;
  };
  const id = 'Chrome Headless (Mac OS) > cart > cart adds';
  const old =
    'Chrome Headless 120.0.6099.109 (Mac OS 10.15.7) > Chrome_Headless_120_0_6099_109_(Mac_OS_10_15_7).cart > cart adds';
  for (const version of ['120.0.6099.109', '121.0.0.0']) {
    expect((await judge(karma(version), '')).unexpected).toEqual([id]);
    for (const entry of [id, old]) expect((await judge(karma(version), `FAIL ${entry}`)).kinds).toEqual([]);
  }
});

test("Cypress's specs that share a title are told apart by the spec, whatever their reports are called", async () => {
  const spec = (name) =>
    `<testsuites><testsuite name="Root Suite" file="cypress/e2e/${name}.cy.js"/><testsuite name="page">${failing('page loads', 'loads')}</testsuite></testsuites>`;
  const place = folder({ 'out-1f.xml': spec('cart'), 'out-9c.xml': spec('login') });
  expect(Object.keys((await read(place, 'out-1f.xml', 'out-9c.xml')).outcomes)).toEqual([
    'cypress/e2e/cart.cy.js > page > loads > page loads',
    'cypress/e2e/login.cy.js > page > loads > page loads',
  ]);
  place.write({
    'test-expectations.txt':
      'FAIL out-1f.xml > page > loads > page loads\nFAIL out-9c.xml > page > loads > page loads\n',
  });
  expect((await place.cli(['summarize', 'out-1f.xml', 'out-9c.xml'])).code).toBe(0);
});

test('the identity of a Java object in a name is accepted as a pattern', async () => {
  const surefire = (hash) => ({ xml: `<testsuite name="CartTest">${failing(`total[Basket@${hash}]`)}</testsuite>` });
  const place = folder(surefire('5ca881b5'));
  await place.cli(['accept', 'xml']);
  expect(place.read()).toContain('CartTest > total[Basket@*]');
  expect((await place.write(surefire('1b6d3586')).cli(['summarize', 'xml'])).code).toBe(0);
});

test('nights of JUnit files make a streak', async () => {
  const night = (day) => [
    `nights/${day}/out.xml`,
    `<testsuite name="cart"><testcase name="adds" time="0.${day}"/></testsuite>`,
  ];
  const place = folder({
    ...Object.fromEntries([1, 2, 3].map(night)),
    'test-expectations.txt': 'FAIL|PASS cart > adds\n',
  });
  expect((await place.cli(['prune', '--streak=4', 'nights'])).stdout).toContain('latest 3 of the 4 runs');
  await place.cli(['prune', '--streak=3', 'nights']);
  expect(place.read()).not.toContain('adds');
});
