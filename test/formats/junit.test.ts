import { expect, test } from 'vitest';
import { folder, read, readContent } from './files.js';

const FAILURE = '<failure message="no"/>';
const testcase = (name, body = '', classname = '') =>
  `<testcase classname="${classname}" name="${name}">${body}</testcase>`;
const suite = (name, ...cases) => `<testsuite name="${name}">${cases.join('\n')}</testsuite>`;
const suites = (...members) => `<testsuites>${members.join('\n')}</testsuites>`;
const outcomesOf = async (xml) => (await readContent(xml)).outcomes;

const SHAPES = {
  'nested suites, with a class that repeats none of them': [
    suite('all', suite('inner', testcase('a', FAILURE, 'Klass'), testcase('b', '', 'inner')), testcase('c')),
    { 'all > inner > Klass > a': 'FAIL', 'all > inner > b': 'PASS', 'all > c': 'PASS' },
  ],
  'several outcomes in one case, of which the worst counts': [
    suite(
      's',
      testcase('a', `<skipped/>${FAILURE}<error/>`),
      testcase('b', `<skipped/>${FAILURE}`),
      testcase('c', '<skipped/>'),
    ),
    { 's > a': 'ERROR', 's > b': 'FAIL', 's > c': 'UNTESTED' },
  ],
  'a repeated name, in either order': [
    suite('s', testcase('a'), testcase('a', FAILURE), testcase('b', FAILURE), testcase('b')),
    { 's > a': 'PASS', 's > a <2>': 'FAIL', 's > b': 'FAIL', 's > b <2>': 'PASS' },
  ],
  'an outcome that is only an attribute': [
    suite(
      's',
      '<testcase name="a" status="fail"/><testcase name="b" status="notrun"/><testcase name="c" status="run"/>',
    ),
    { 's > a': 'FAIL', 's > b': 'UNTESTED', 's > c': 'PASS' },
  ],
  'failures that pose as tests': [
    suites(
      suite('go/pkg', testcase('[build failed]', '<error message="Build error">x.go:1: oops</error>', 'go/pkg')),
      suite('a.test.ts', testcase('a.test.ts', FAILURE, 'a.test.ts')),
      suite('b', testcase('src\\b.test.js', '<error/>', 'Test suite failed to run')),
      suite('pytest', testcase('tests.test_c', '<error message="collection failure"/>')),
      suite('org.D', testcase('', '<error/>', 'org.D')),
      suite('E', '<error message="crashed"/>'),
      suite('F', testcase('runs')),
    ),
    {
      'go/pkg > <load>': 'ERROR',
      'a.test.ts > <load>': 'ERROR',
      'src/b.test.js > <load>': 'ERROR',
      'pytest > tests.test_c > <load>': 'ERROR',
      'org.D > <beforeAll>': 'ERROR',
      'E > <load>': 'ERROR',
      'F > runs': 'PASS',
    },
  ],
  "Playwright's projects": [
    `<testsuites id="" name="">
      <testsuite name="a.spec.ts" hostname="webkit">${testcase('cart › adds', FAILURE, 'a.spec.ts')}</testsuite>
      <testsuite name="a.spec.ts" hostname="firefox">${testcase('cart › adds', '', 'a.spec.ts')}</testsuite>
    </testsuites>`,
    { '[webkit] a.spec.ts > cart > adds': 'FAIL', '[firefox] a.spec.ts > cart > adds': 'PASS' },
  ],
  "names that look like an entry's syntax": [
    suite('[x] (os=y)', testcase('a * b # c&#10;&#27;[31m &lt;2>', FAILURE)),
    { '\\[x] (os=y) > a \\* b \\# c\\n\\x1b[31m \\<2>': 'FAIL' },
  ],
};

test.each(Object.entries(SHAPES))('%s: read, red, accepted, green', async (_, [xml, outcomes]) => {
  expect(await outcomesOf(xml)).toEqual(outcomes);
  const place = folder({ report: xml });
  const codes = [];
  for (const command of ['summarize', 'accept', 'summarize']) codes.push((await place.cli([command, 'report'])).code);
  expect(codes).toEqual([1, 0, 0]);
});

test("Surefire's reruns are one flaky pass, or one failure", async () => {
  const attempt = (tag) => `<${tag} message="first" type="T"><stackTrace>at A.a(A.java:1)</stackTrace></${tag}>`;
  const { outcomes, notes, end } = await readContent(
    `<testsuite name="A" failures="4">${testcase('a', attempt('flakyFailure').repeat(2))}
    ${testcase('b', FAILURE + attempt('rerunFailure'))}</testsuite>`,
  );
  expect(outcomes).toEqual({ 'A > a': 'PASS', 'A > b': 'FAIL' });
  expect(notes['A > a']).toMatchObject({ 'qmexpect.flaky': '2', 'qmtest.traceback': 'at A.a(A.java:1)' });
  expect(end.problems).toEqual([]);
});

test('a failure keeps its evidence, and a long one its head and tail', async () => {
  const { notes } = await readContent(
    `<testsuite><testcase name="a" file="t/a.py" line="3" time="1.5"><failure message="1 &lt; 2" type="T">t/a.py:7: oops</failure>
    <system-out><![CDATA[head &amp;${'x'.repeat(200_000)}tail]]></system-out></testcase></testsuite>`,
  );
  expect(notes.a).toMatchObject({
    'qmtest.cause': '1 < 2.',
    'qmtest.exception': 'T: 1 < 2',
    'qmexpect.location': 't/a.py:7',
    'qmexpect.duration': '1500',
    'qmexpect.stdout': expect.stringMatching(/^head &amp;x+\n.+\nx+tail$/),
  });
});

test("a signature follows the message, and not an object's address", async () => {
  const failing = (message) => testcase('a', `<failure message="${message}"/>`);
  const { results } = await readContent(suite('s', ...['no A@1b6d3586', 'no A@4554617c', 'other'].map(failing)));
  const [first, second, third] = results.map(({ annotations }) => annotations['qmexpect.signature']);
  expect(first === second).toBe(true);
  expect(first === third).toBe(false);
});

test('a failure that a suite counts and no case shows is a problem', async () => {
  const { end } = await readContent(
    `<testsuite name="s" failures="1" errors="1">${testcase('a', FAILURE)}</testsuite>`,
  );
  expect(end.problems).toEqual(["The suite 's' counts 2 failures but shows 1."]);
});

test('a pattern does not excuse a build failure', async () => {
  const place = folder({
    report: suite('pkg', testcase('[build failed]', '<error/>')),
    'test-expectations.txt': 'ERROR pkg > *\n',
  });
  expect((await place.cli(['summarize', 'report'])).code).toBe(1);
});

test('a cut file keeps its whole cases and is cut short', async () => {
  const xml = suites(suite('s', testcase('a', FAILURE), testcase('b', '<failure><![CDATA[é]]></failure>')));
  const bytes = Buffer.from(xml);
  for (let size = 0; size < bytes.length; size++) {
    expect((await readContent(bytes.subarray(0, size))).end.complete, `at ${size}`).toBe(false);
  }
  expect(await outcomesOf(xml.slice(0, xml.indexOf('é')))).toEqual({ 's > a': 'FAIL' });
});

test('a folder is searched by content, and serves as expectations too', async () => {
  const place = folder({
    'reports/TEST-A.xml': suite('A', testcase('a', FAILURE)),
    'reports/deep/B.out': suite('B', testcase('b')),
    'reports/TEST-Outer.xml': suite('Outer'),
    'reports/A.txt': 'Tests run: 1',
    'reports/failsafe-summary.xml': '<failsafe-summary/>',
    'reports/coverage.json': '{"total":{}}',
  });
  expect((await read(place, 'reports', 'reports/TEST-A.xml')).outcomes).toEqual({ 'A > a': 'FAIL', 'B > b': 'PASS' });
  expect((await place.cli(['summarize', 'reports', '-O', 'reports'])).code).toBe(0);
});

test.each([
  ['', 'cut short'],
  ['<?xml version="1.0"?>\n<testsu', 'cut short'],
  ['<testsuites/>', 'holds no tests'],
])('a file of %j turns a folder of passes red', async (content, why) => {
  const place = folder({ 'reports/a.xml': suite('A', testcase('a')), 'reports/b.xml': content });
  expect(await place.cli(['summarize', 'reports'])).toMatchObject({ code: 1, stdout: expect.stringContaining(why) });
});

test('an empty suite alone is red, and a folder without results is an error', async () => {
  const place = folder({ 'a.xml': suite('A'), 'none/notes.txt': 'x' });
  expect((await place.cli(['summarize', 'a.xml'])).code).toBe(1);
  expect(await place.cli(['summarize', 'none'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('holds no results'),
  });
});

test("the entry of one file's test never excuses its namesake in another", async () => {
  const [failing, passing] = [FAILURE, ''].map((body) => suite('App', testcase('renders', body)));
  const place = folder({ 'r/api.xml': failing, 'r/web.xml': passing });
  await place.cli(['accept', 'r']);
  expect(place.read()).toContain('api.xml > App > renders');
  expect((await place.cli(['summarize', 'r/web.xml', 'r/api.xml'])).code).toBe(0);
  expect((await place.write({ 'r/api.xml': passing, 'r/web.xml': failing }).cli(['summarize', 'r'])).code).toBe(1);
  expect((await place.write({ 'r/api.xml': null }).cli(['summarize', 'r'])).code).toBe(1);
});
