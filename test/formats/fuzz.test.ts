import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDescriptor } from '../../src/fields/descriptor.js';
import { parseJestFailure } from '../../src/formats/jest-failure.js';
import { isInputError } from '../../src/messages/error.js';
import { loadExpectations } from '../../src/project/rules.js';
import { resultsFile } from '../support/runs.js';
import { folder, readContent, sampleBytes } from './files.js';

const SETTINGS = { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
const TOKENS = [
  '<>&"\'\\/()[]{}|,=#*:\n\r\t\0. jb02\x85'.split(''),
  '<!-- <![CDATA[ ]]> <!DOCTYPE <? &#0; &#x110000; __proto__ constructor null 1e999'.split(' '),
  ['\xff\xff\xff\xff', '\x80\x02', 'h\x01', 'tR'],
].flat();

/** The original with a few spans replaced: by noise, by the format's own syntax, or by another of its spans. */
function damaged(original) {
  const text = Buffer.from(original).toString('latin1');
  const span = fc.tuple(fc.nat(text.length), fc.nat(60)).map(([at, size]) => text.slice(at, at + size));
  const noise = fc.uint8Array({ maxLength: 4 }).map((bytes) => String.fromCharCode(...bytes));
  const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(12), fc.oneof(fc.constantFrom(...TOKENS), noise, span));
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((rest, [at, size, part]) => rest.slice(0, at) + part + rest.slice(at + size), text))
    .map((latin1) => Buffer.from(latin1, 'latin1'));
}

/** Each input gives a value or a clean error, and the damage is mild enough for both to occur. */
async function survives(original, parse) {
  const seen = new Set();
  const attempt = async (bytes) => {
    try {
      await parse(bytes);
      seen.add('value');
    } catch (error) {
      if (!isInputError(error)) throw error;
      seen.add('error');
    }
  };
  await fc.assert(fc.asyncProperty(damaged(original), attempt), SETTINGS);
  expect([...seen].sort()).toEqual(['error', 'value']);
}

const STACK =
  'Error: expect(received).toBe(expected)\n\nExpected: 2\nReceived: 1\n    at f (/ci/node_modules/a.js:1:2)';
const RESULTS = {
  jsonl: resultsFile(
    { 'a.test.js > a': 'FAIL v123456', 'a.test.js > <load>': 'ERROR' },
    { header: { shard: { index: 1, count: 2 } } },
  ),
  junit: `<?xml version="1.0"?><testsuites failures="1"><testsuite name="s"><testcase name="a" file="a.py" time="1">
    <failure message="m &lt;"><![CDATA[a.py:1]]></failure></testcase><!-- c --><testcase name="b"><skipped/></testcase>
    <testcase name="c"><flakyError><stackTrace>x</stackTrace></flakyError></testcase></testsuite></testsuites>`,
  report: JSON.stringify({
    numRuntimeErrorTestSuites: 0,
    success: false,
    startTime: 1e12,
    testResults: [
      {
        name: '/ci/a.test.js',
        status: 'failed',
        message: '',
        assertionResults: [
          { ancestorTitles: ['s'], title: 't', status: 'failed', failureMessages: [STACK], failureDetails: [{}] },
        ],
      },
    ],
  }),
  ...Object.fromEntries(
    ['today.xml', 'today.qmr', 'today.protocol0.qmr', 'today.protocol2.qmr', 'headerless.protocol2.qmr'].map((name) => [
      name,
      sampleBytes(name),
    ]),
  ),
};

test.each(Object.keys(RESULTS))('damaged results (%s) give results or a clean error', (name) =>
  survives(RESULTS[name], async (bytes) => {
    const { results } = await readContent(bytes);
    const values = results.flatMap(({ id, annotations }) => [id, ...Object.values(annotations)]);
    expect(values.filter((value) => typeof value !== 'string')).toEqual([]);
  }),
);

test.each([
  [
    'entries',
    '# qmexpect 1\nFAIL|PASS(os=linux|win32, sig=v123456, until=2030-01-01) a.test.js > a \\* * <2>  # why\nSKIP b > \\x41\n',
  ],
  ['rules', sampleBytes('expectations.xml')],
])('damaged %s give expectations or a clean error', (_, original) => {
  const place = folder();
  return survives(original, async (bytes) => {
    const expectations = await loadExpectations(place.dir, place.write({ input: bytes }).path('input'));
    const { outcomes } = expectations.lookup('text.a > a', { facts: new Map(), project: '', today: '2030-01-01' });
    expect(outcomes.length).toBeGreaterThan(0);
  });
});

test('a damaged descriptor gives arguments or a clean error', () =>
  survives(`junit(filename="a \\" b", other='c', bare=d)`, (bytes) => parseDescriptor(bytes.toString())));

test("any text is one of Jest's failures", () => {
  const described = (bytes) => typeof parseJestFailure(bytes.toString()).message === 'string';
  fc.assert(fc.property(damaged(STACK), described), SETTINGS);
});
