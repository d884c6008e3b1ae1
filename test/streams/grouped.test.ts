import { expect, test, vi } from 'vitest';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { Result } from '../../src/result/result.js';
import github from '../../src/report/github.js';
import { markdownReport } from '../../src/report/markdown.js';
import { TextStream } from '../../src/report/text/text.js';
import { Tally } from '../../src/verdict/tally.js';
import { folder } from '../formats/files.js';
import { resultsFile } from '../support/runs.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const failure = (outcome, cause, place, more) => ({
  outcome,
  'qmtest.cause': cause,
  'qmexpect.location': place,
  ...more,
});

/** A shop after a bad merge. */
const SHOP = Object.fromEntries([
  ...times(40, (index) => {
    const file = `test/${['cart', 'checkout', 'invoice', 'refund', 'report'][index % 5]}.test.js`;
    const cause = `TypeError: ${['order', 'cart.total', 'price'][index % 3]}.toCents is not a function.`;
    return [`${file} > case ${index}`, failure('ERROR', cause, `src/money.js:${12 + (index % 3)}:9`)];
  }),
  ...times(4, (index) => [
    `test/tax.test.js > rate ${index}`,
    failure(
      'FAIL',
      `Expected { tax: ${index + 20} } to deeply equal { tax: ${index + 19} }.`,
      'test/tax.test.js:8:20',
      {
        'qmexpect.diff': `- Expected\n+ Received\n\n  {\n-   "tax": ${index + 19},\n+   "tax": ${index + 20},\n  }`,
      },
    ),
  ]),
  ['test/mail.test.js > <load>', failure('ERROR', "Cannot find module './smtp.js'.", 'test/mail.test.js:1')],
  ...times(50, (index) => [`test/legacy.test.js > old ${index}`, 'PASS']),
  ['test/legacy.test.js > known', failure('FAIL', 'Expected 1 to be 2.')],
]);
const LIST =
  'FAIL test/legacy.test.js > old *  # v1 API\nFAIL test/legacy.test.js > known\nFAIL test/tax.test.js > gone\n';
const shop = () => folder({ 'run.jsonl': resultsFile(SHOP), 'known list.txt': LIST });

test('many results read as their transcripts, and the printed commands work', async () => {
  const place = shop();
  const args = ['summarize', 'run.jsonl', '-O', 'known list.txt'];
  const { code, stdout } = await place.cli([...args, '--result-stream', 'markdown']);
  expect(code).toBe(1);
  await expect(stdout).toMatchFileSnapshot('transcripts/grouped.txt');
  await expect(place.read('qmexpect.md')).toMatchFileSnapshot('transcripts/grouped-markdown.txt');
  expect((await place.cli([...args, '-f', 'brief'])).stdout).toBe(stdout);

  const [group, , accept] = [...stdout.matchAll(/npx qmexpect (.*)/g)].map(([, line]) =>
    line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')),
  );
  const shown = await place.cli(group);
  expect(shown.code).toBe(1);
  expect(shown.stdout.match(/toCents/g), 'the error, once').toHaveLength(1);
  expect(shown.stdout).toContain('40 x');
  expect(await place.cli([...args, '--group', '6'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('from 1 to 5'),
  });
  expect((await place.cli(accept)).code).toBe(0);
  expect((await place.cli(args)).code).toBe(0);
});

test('a printed command has those of the flags that it takes', async () => {
  const place = folder({
    run: resultsFile({ 'a.js > a': 'PASS' }),
    base: resultsFile({ 'a.js > a': 'PASS' }),
    list: 'FAIL a.js > a\n',
  });
  const { stdout } = await place.cli(
    'summarize run -O list -a db=pg --fail-on fixed --baseline base -f stats'.split(' '),
  );
  expect(stdout).toMatch(/\n {2}npx qmexpect prune run -O list -a db=pg\n$/);
});

/** Judges in this process. `more` is laid over the report. */
function judged(tests, list, { end, failOn, more, annotations = { 'qmexpect.runner': 'vitest' } } = {}) {
  const tally = new Tally(new EntrySet(parseEntries(list, 'list.txt')), { failOn });
  tally.open({ annotations });
  const results = tests.map(([id, { outcome, ...notes }]) => tally.add(new Result('test', id, outcome, notes)));
  tally.close({ complete: true, problems: [], ...end });
  const report = { ...tally.report(), ...more };
  const text = (format = 'auto', terminal = false) => {
    let written = '';
    const stream = new TextStream({ terminal, write: (part) => (written += part) }, format, 'alone', process.cwd());
    for (const result of results) stream.result(result);
    stream.end(report);
    return written;
  };
  return { report, text };
}
const linesIn = (text) => text.split('\n').length - 1;
const distinct = (count) =>
  times(count, (index) => [
    `t${index % 50}.test.js > case ${index}`,
    failure('FAIL', `Expected ${index} to be 0.`, 'a.js:1', { 'qmexpect.diff': `- ${index}\n+ 0\n`.repeat(40) }),
  ]);

test.each([6, 200, 20_000])('%i failures take at most 60 lines, however much else there is to say', (count) => {
  const end = {
    problems: times(30, (index) => `Problem ${index}\nat length`),
    notices: times(30, (index) => `Notice\n${index}`),
  };
  for (const { text } of [judged(distinct(count), ''), judged(distinct(count), '', { end })]) {
    for (const written of [text(), text('batch'), text('auto', true)]) {
      expect(written).toMatch(/ {3}1\. .*1 x FAIL[^]*--group 1[^]*STATISTICS[^]*RED: \d+ unexpected failures/);
      expect(linesIn(written)).toBeLessThanOrEqual(60);
    }
  }
});

test('five are shown one by one, and the full format shows any number', () => {
  expect(
    judged(distinct(5), '')
      .text()
      .match(/^ {2}FAIL, expected PASS/gm),
  ).toHaveLength(5);
  expect(
    judged(distinct(200), '')
      .text('full')
      .split('UNEXPECTED')[1]
      .match(/^ {2}FAIL, expected PASS/gm),
  ).toHaveLength(200);
});

test('a regression in the last run comes with the offer of why, which names a few tests for a reader elsewhere', () => {
  const offers = (count, options) => {
    const { report, text } = judged(distinct(count), '', options);
    return [text(), markdownReport(report, '.')].map((written) => /qmexpect why[^`\n]*/.exec(written)?.[0]);
  };
  expect(offers(1)).toEqual(['qmexpect why', 'qmexpect why "t0.test.js > case 0"']);
  expect(offers(4)).toEqual(['qmexpect why', undefined]);
  for (const options of [{ more: { args: ['r.xml'] } }, { annotations: {} }]) {
    expect(offers(1, options)).toEqual([undefined, undefined]);
  }
});

test('what failOn makes red comes first, and keeps its number', () => {
  const tests = [
    ...times(9, (index) => [`a.js > worse ${index}`, failure('FAIL', 'No.', '', { 'qmexpect.signature': 'v000002' })]),
    ['a.js > mended', { outcome: 'PASS' }],
  ];
  const titles = (failOn) =>
    judged(tests, 'FAIL(sig=v000001) a.js > *', { failOn })
      .text()
      .match(/\d\. \d x \w+/g);
  expect(titles([])).toEqual(['1. 9 x XFAIL', '2. 1 x XPASS']);
  expect(titles(['fixed'])).toEqual(['2. 1 x XPASS', '1. 9 x XFAIL']);
});

test.each([0, 1, 3, 500])('a green run with %i notices adds under 15 lines', (count) => {
  const tests = [...distinct(223), ['t0.test.js > hangs', { outcome: 'UNTESTED' }]];
  const notices = times(count, (index) => `Notice ${index}.`);
  const written = judged(tests, 'FAIL *\nSKIP t0.test.js > hangs', { end: { notices } }).text();
  expect(written).toMatch(count > 3 ? /Notice 1\.\n.*498 more notices[^]*GREEN/ : /223 known failures[^]*GREEN/);
  expect(linesIn(written)).toBeLessThan(15);
});

test.each([1, 9])('a notice is shown with its result, one of %i, and at its line on GitHub', async (count) => {
  const [entry] = parseEntries('\n\nFAIL(os=windows) a.js > t', 'list.txt');
  const id = `a.js > case ${count - 1}`;
  const notices = [
    { id, entry, message: 'Not on this system.' },
    { entry, message: 'It expires soon.' },
    { message: 'On the run.' },
  ];
  const tests = times(count, (index) => [`a.js > case ${index}`, failure('FAIL', 'No.')]);
  const { report, text } = judged(tests, '', { more: { notices } });
  expect(text()).toMatch(
    new RegExp(`${id}\\n(?: +No\\.\\n)? +Not on this system\\.\\n[^]*On the run\\.\\n +It expires soon\\.\\n\\nRED`),
  );
  expect(markdownReport(report, '.')).toMatch(
    new RegExp(`On the run[^]*${id}.*\\n(?:.*No\\..*\\n)?.*Not on this system`),
  );

  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  github.open({ annotations: true, summary: false }, { root: process.cwd() }).end(report);
  const [[commands]] = write.mock.calls;
  write.mockRestore();
  expect(commands.match(/^::(?:warning|notice).*/gm)).toEqual([
    '::warning title=qmexpect,file=list.txt,line=3::Not on this system.',
    '::warning title=qmexpect,file=list.txt,line=3::It expires soon.',
    '::notice title=qmexpect::On the run.',
  ]);
  expect(commands.match(/^::error .*/gm)).toHaveLength(count);
});

test("GitHub's ten annotations show each cause before any twice", async () => {
  const { stderr } = await shop().cli(['summarize', 'run.jsonl'], { env: { GITHUB_ACTIONS: 'true' } });
  const errors = stderr.match(/^::error .*/gm);
  expect(errors).toHaveLength(10);
  expect(new Set(errors).size).toBe(10);
  expect(errors.slice(0, 4).join('\n')).toMatch(
    /toCents.*\n.*tax.*\n.*smtp.*\n.*to be 2|toCents.*\n.*tax.*\n.*to be 2.*\n.*smtp/,
  );
});
