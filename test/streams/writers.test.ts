import { gunzipSync } from 'node:zlib';
import { validate } from 'ctrf';
import { describe, expect, test } from 'vitest';
import { parseXml } from '../../src/formats/xml.js';
import { childId } from '../../src/result/id.js';
import { folder, read } from '../formats/files.js';
import { resultsFile } from '../support/runs.js';

const EVIDENCE = {
  'qmtest.cause': 'Too <big>.',
  'qmtest.traceback': 'at a.test.js:3:1',
  'qmexpect.location': 'a.test.js:3:1',
};
const RUN = resultsFile({
  'a.test.js > passes': { outcome: 'PASS', 'qmexpect.duration': '1500' },
  'a.test.js > known': { outcome: 'FAIL', ...EVIDENCE },
  'a.test.js > new': { outcome: 'FAIL', ...EVIDENCE },
  'a.test.js > throws': 'ERROR',
  'a.test.js > fixed': 'PASS',
  'a.test.js > skipped': 'UNTESTED',
});
const ENTRIES = 'FAIL a.test.js > known  # see #12\nFAIL a.test.js > fixed\n';

/** Writes every format, and returns what each holds. */
async function convert(run, entries = '', args = []) {
  const place = folder({ run, 'test-expectations.txt': entries });
  const streams = ['junit', 'ctrf', 'markdown'].flatMap((name) => ['--result-stream', name]);
  const { code } = await place.cli(['summarize', 'run', '-o', "it's.qmr", ...streams, ...args]);
  const junit = parseXml(place.read('junit.xml'), 'junit.xml');
  const cases = junit.children.flatMap(({ children }) => children);
  const ctrf = JSON.parse(place.read('ctrf-report.json'));
  expect(validate(ctrf)).toMatchObject({ valid: true });
  return {
    place,
    code,
    junit,
    cases: Object.fromEntries(cases.map(({ attributes, children }) => [attributes.name, children[0]])),
    ctrf: ctrf.results,
    markdown: place.read('qmexpect.md'),
  };
}

test('a known failure is skipped with its reason and evidence, and only what is red has failed', async () => {
  const { junit, cases, ctrf } = await convert(RUN, ENTRIES);
  expect(junit.attributes).toMatchObject({ tests: '6', failures: '1', errors: '1', skipped: '2', time: '1.5' });
  expect(cases).toMatchObject({
    passes: undefined,
    known: {
      name: 'skipped',
      attributes: { message: 'Known FAIL: see #12' },
      text: 'Known FAIL: see #12\n\nToo <big>.\n\nat a.test.js:3:1',
    },
    new: { name: 'failure', attributes: { message: 'FAIL, expected PASS: Too <big>.' } },
    throws: { name: 'error' },
    fixed: { name: 'system-out' },
    skipped: { name: 'skipped' },
  });
  expect(ctrf.summary).toMatchObject({ tests: 6, passed: 2, failed: 2, skipped: 2 });
  expect(ctrf.tests[1]).toMatchObject({
    status: 'skipped',
    message: 'Known FAIL: see #12',
    filePath: 'a.test.js',
  });
  expect(ctrf.tests[1]).not.toHaveProperty('line');
});

test("CTRF has a flaky test's earlier attempts, and the line of its failure there", async () => {
  const flaky = { outcome: 'PASS', 'qmexpect.flaky': '2', 'qmtest.cause': 'No.', 'qmexpect.location': 'helper.js:3:1' };
  const { ctrf } = await convert(resultsFile({ 'a.test.js > a': flaky }), '');
  expect(ctrf.tests[0]).toMatchObject({
    filePath: 'a.test.js',
    retries: 2,
    retryAttempts: [
      { attempt: 1, status: 'failed', message: 'No.', line: 3 },
      { attempt: 2, status: 'failed' },
    ],
  });
});

test('a QMTest file keeps the true outcomes, the ids, the annotations and the shard', async () => {
  const values = { a: 'x < y && "z"', b: ' two\r\n\tlines ', c: '<pre>&amp;</pre>', d: 'café ≠ cafe', e: '' };
  const run = resultsFile(
    { '[web] a.test.js > a \\* b <2>': { outcome: 'FAIL', ...values }, 'b.test.js > <load>': 'ERROR' },
    { facts: { note: ' <a>\n& b' }, header: { shard: { index: 1, count: 1 }, failOn: ['fixed'] } },
  );
  const { place } = await convert(run, 'FAIL a.test.js > *\n');
  const [before, after] = [await read(place, 'run'), await read(place, "it's.qmr")];
  expect(after.results).toEqual(before.results);
  expect(after.header).toEqual(before.header);
  expect(place.read("it's.qmr")).toMatch(/^<\?xml [^]*<annotation name="a">&quot;x &amp;lt; y/);
});

describe.each([
  ['was cut short', { end: false }, '', []],
  ['lacks a shard', { header: { shard: { index: 1, count: 2 } } }, '', []],
  ['has a problem', { end: { problems: ['An unhandled error.'] } }, '', []],
  ['has a stale entry', {}, 'FAIL a.test.js > gone\n', ['--fail-on', 'stale']],
  ['has a fixed test', {}, 'FAIL a.test.js > passes\n', ['--fail-on', 'fixed']],
  ['has a file that loads again', {}, 'ERROR a.test.js > <load>\n', ['--fail-on', 'fixed']],
])('a run of passes that %s', (_, shape, entries, args) => {
  test('is red in every format, and stays red when that is read', async () => {
    const { place, code, junit, ctrf, markdown } = await convert(
      resultsFile({ 'a.test.js > passes': 'PASS' }, shape),
      entries,
      args,
    );
    expect(code).toBe(1);
    expect(junit.attributes.failures).toBe('1');
    expect(ctrf.summary.failed).toBe(1);
    expect(markdown).toContain('## qmexpect: red');
    expect(place.read("it's.qmr")).toContain('outcome="ERROR"');
    for (const name of ['junit.xml', "it's.qmr"]) expect((await place.cli(['summarize', name])).code).toBe(1);
  });
});

test('a run that was cut short cannot be accepted by way of another format', async () => {
  const { place } = await convert(resultsFile({ 'a.test.js > a': 'FAIL' }, { end: false }));
  for (const name of ['junit.xml', "it's.qmr"]) expect((await place.cli(['accept', name])).code).toBe(1);
  expect(place.read()).toBe('');
});

test("users' text stays text", async () => {
  const text = '\u001b[31mred\u0000 ]]> </details> `` @all\n```\n::error::x \ud800';
  const id = childId('a.test.js', text);
  const { place, cases, markdown } = await convert(
    resultsFile({ [id]: { outcome: 'FAIL', 'qmtest.cause': text, 'qmtest.traceback': text } }),
  );
  expect(Object.keys(cases)).toEqual([id.slice('a.test.js > '.length)]);
  expect((await read(place, "it's.qmr")).outcomes).toEqual({ [id]: 'FAIL' });
  for (const name of ['junit.xml', "it's.qmr", 'qmexpect.md']) expect(place.read(name)).not.toMatch(/(?!\n)\p{Cc}/u);
  const outsideCode = markdown.replace(/(`+)(?!`)[^]*?(?<!`)\1(?!`)/g, '');
  expect(outsideCode).not.toMatch(/@all|]]>|::error/);
  expect(outsideCode.match(/<\/details>/g)).toHaveLength(1);
});

test('the Markdown fits a comment, with what is red first', async () => {
  const long = '日本語'.repeat(1000);
  const tests = Array.from({ length: 200 }, (_, index) => [
    `z.test.js > ${long} ${index}`,
    { outcome: 'FAIL', 'qmtest.cause': `Expected ${index} ${long}`, 'qmtest.traceback': long },
  ]);
  const { markdown } = await convert(
    resultsFile({ 'a.test.js > fixed': 'PASS', ...Object.fromEntries(tests) }),
    'FAIL a.test.js > fixed\n',
  );
  expect(Buffer.byteLength(markdown)).toBeLessThan(65_536);
  expect(markdown).toContain(`And ${201 - markdown.match(/^- Group \d+: \*\*1 x FAIL/gm).length} more groups`);
  expect(markdown).toContain('npx qmexpect accept run');
});

test('every format has the notices, and a bounded number of them', async () => {
  const notices = Array.from({ length: 300 }, (_, index) => `Notice <${index}>.`);
  const { place, code, junit, ctrf, markdown } = await convert(
    resultsFile({ 'a.test.js > a': 'PASS' }, { end: { notices } }),
    '',
    ['--result-stream', 'html'],
  );
  const { annotations } = (await read(place, "it's.qmr")).end;
  const [packed] = place.read('qmexpect-report.html').match(/H4sI[\w+/=]+/);
  const page = gunzipSync(Buffer.from(packed, 'base64')).toString();
  for (const text of [
    junit.children.at(-1).children[0].text,
    ctrf.extra.notices.join(),
    markdown,
    annotations['qmexpect.notices'],
    page,
  ]) {
    expect(text.match(/Notice <\d+>/g)?.length).toBe(20);
    expect(text.includes('280 more notices')).toBe(true);
  }
  expect(code).toBe(0);
  expect((await place.cli(['summarize', 'junit.xml'])).code).toBe(0);
  expect(JSON.parse((await place.cli(['summarize', 'run', '--json'])).stdout).notices).toHaveLength(300);
});
