import { describe, expect, test } from 'vitest';
import { writePickle, writeXml } from '../../bench/qmtest-files.js';
import { htmlToText } from '../../src/formats/qmtest/run.js';
import { resultsFile } from '../support/runs.js';
import { folder, read, readContent, sample, sampleBytes } from './files.js';

const verdictOf = async (place, args) => JSON.parse((await place.cli(['summarize', '--json', ...args])).stdout);

describe('results', () => {
  test.each([
    'today.qmr',
    'today.protocol0.qmr',
    'today.protocol2.qmr',
    'today.xml',
    'yesterday.qmr',
    'yesterday.xml',
    'extra-unicode.qmr',
  ])("%s reads as QMTest's own reader has it", async (name) => {
    const truth = JSON.parse(sampleBytes(`${name.split('.')[0]}.truth.json`).toString());
    const { results, header, end } = await readContent(sampleBytes(name));
    const plain = (values) => Object.fromEntries(Object.entries(values).map(([key, html]) => [key, htmlToText(html)]));
    expect(results).toEqual(truth.results.map((result) => ({ ...result, annotations: plain(result.annotations) })));
    expect({ ...header.annotations, ...end.annotations }).toEqual(truth.annotations);
    expect(end.complete).toBe(true);
  });

  test.each(['today.qmr', 'today.xml'])('the HTML values of %s become plain text', async (name) => {
    const { notes } = await readContent(sampleBytes(name));
    expect(notes['text.non_ascii']['qmtest.cause']).toBe('Label differs: café ≠ cafe.');
    expect(notes['text.html']).toMatchObject({
      'qmtest.cause': 'Markup has 2 differences & 1 warning.',
      'shop.html': 'See the diff (diff.html)\n- one\n- two',
      'shop.padded': '  two spaces each side  ',
      'shop.quoted': '"already quoted"',
      'shop.stdout': 'if (a < b && c > d) {\n    say("hi");\n}\n',
    });
  });

  test('what only looks like a tag stays', () => {
    expect(htmlToText("<type 'int'> and a<b and c>d")).toBe("<type 'int'> and a<b and c>d");
  });

  test.each(['qmr', 'xml'])("today.%s against yesterday gives QMTest's counts", async (type) => {
    const { statistics } = await verdictOf(folder(), [sample(`today.${type}`), '-O', sample(`yesterday.${type}`)]);
    expect(statistics).toMatchObject({
      total: 22,
      // QMTest counts the test that ran on neither day as expected too.
      expected: 9,
      notRun: 1,
      unexpected: { ERROR: 2, FAIL: 5, UNTESTED: 2, PASS: 3 },
    });
  });

  test.each([0, 1, 2])(
    'the oldest pickles, with no header and with contexts, read in protocol %d',
    async (protocol) => {
      const { results, notes, end } = await readContent(sampleBytes(`headerless.protocol${protocol}.qmr`));
      expect(results).toHaveLength(45);
      expect(end.complete).toBe(true);
      expect(notes['old.t44']).toEqual({
        'qmtest.cause': 'a late shared cause',
        long: 'x'.repeat(300),
        latin1: 'café',
        utf8: 'café \'"\\\n',
        unicode: 'café 日 🚀\\\n',
        count: '-70000',
        big: String(2 ** 40),
        ratio: '0.5',
        none: 'None',
        flag: 'True',
      });
    },
  );

  test('old XML reads: an outcome element, properties, indented text, true Latin-1', async () => {
    const xml = `<?xml version='1.0' encoding='ISO-8859-1'?>
      <results>
        <result id="new" kind="test" outcome="PASS"/>
        <result id="a" kind="test"><outcome>
          FAIL
        </outcome><annotation name="qmtest.cause">
          &quot;Caf\xe9.&quot;
        </annotation></result>
        <result id="b * c" kind="test"><outcome>ERROR</outcome><property name="qmtest.cause">
          Bare.
        </property></result>
      </results>`;
    const { outcomes, notes } = await readContent(Buffer.from(xml, 'latin1'));
    expect(outcomes).toEqual({ new: 'PASS', a: 'FAIL', 'b \\* c': 'ERROR' });
    expect(notes.a).toEqual({ 'qmtest.cause': 'Café.' });
    expect(notes['b \\* c']).toEqual({ 'qmtest.cause': 'Bare.' });
  });

  test('the quick path and the XML parser agree', async () => {
    const xml = sampleBytes('today.xml').toString();
    expect(await readContent(xml.replace('<results>', '<results >'))).toEqual(await readContent(xml));
  });

  test('large files of both formats hold the same results', async () => {
    const place = folder();
    writeXml(place.path('xml'), 0.5, 1);
    const { results } = await read(place, 'xml');
    writePickle(place.path('pickle'), results.length, 1);
    expect(results.length).toBeGreaterThan(1000);
    expect(await read(place, 'pickle')).toMatchObject({ results, end: { complete: true } });
  });

  test.each(['today.qmr', 'today.xml'])('%s is cut short wherever it is cut', async (name) => {
    const bytes = sampleBytes(name);
    const afterDots = [...bytes.keys()].filter((at) => at > 5 && (bytes[at - 1] === 0x2e || at % 97 === 0));
    for (const size of afterDots.filter((at) => at < bytes.length - 1)) {
      expect((await readContent(bytes.subarray(0, size))).end.complete, `at ${size}`).toBe(false);
    }
  });

  test.each([0, 2])('a pickle of protocol %d that is cut inside a result is cut short', async (protocol) => {
    const { results, end } = await readContent(sampleBytes(`today.protocol${protocol}.qmr`).subarray(0, -10));
    expect(results).toHaveLength(24);
    expect(end.complete).toBe(false);
  });

  test('a pickle that names a function is data that no results file holds', async () => {
    await expect(readContent("K\x01.\0\0\0\0cbuiltins\nlen\n(S'x'\ntR.")).rejects.toThrow(
      'input: The pickle is damaged',
    );
  });

  test('a result with an unknown outcome is an error at its line', async () => {
    const xml = '<results>\n<result id="a" kind="test" outcome="PASS"/>\n<result id="b" outcome="FINE"/></results>';
    await expect(readContent(xml)).rejects.toThrow('input:3: A result needs');
  });

  test('accepted results are green', async () => {
    const place = folder();
    expect((await place.cli(['accept', sample('today.qmr')])).code).toBe(0);
    expect((await place.cli(['summarize', sample('today.xml')])).code).toBe(0);
  });
});

describe('XML expectations', () => {
  const rules = (body) => `<expectations>\n${body}\n</expectations>`;

  test('a rule is anchored at the start, filtered by annotations, and the last one wins', async () => {
    const { unexpected, known } = await verdictOf(folder(), [sample('today.qmr'), '-O', sample('expectations.xml')]);
    const verdicts = Object.fromEntries(unexpected.map(({ id, verdict }) => [id, verdict]));
    expect(verdicts).toMatchObject({ 'auth.login': 'regression', 'text.html': 'regression', 'cart.empty': 'fixed' });
    for (const id of ['cart.rounding', 'proc.signal', 'proc.exit_code', 'text.non_ascii'])
      expect(verdicts[id]).toBeUndefined();
    expect(known).toEqual({ count: 4, unexplained: 2 });
  });

  test("Python's syntax is understood, a runaway expression ends, and no rule excuses a resource", async () => {
    const runaway = `${'a'.repeat(60)}!`;
    const place = folder({
      run: resultsFile({ AB: 'FAIL', ABC: 'FAIL', xab: 'FAIL', [runaway]: 'FAIL', 'z > <load>': 'FAIL' }),
      rules: rules(
        ['(?i)(?P&lt;x>a)b\\Z', '(a+)+b', 'z'].map((id) => `<expectation outcome="FAIL" test_id="${id}"/>`).join(''),
      ),
    });
    const { unexpected } = await verdictOf(place, ['run', '-O', 'rules']);
    expect(unexpected.map(({ id }) => id)).toEqual(['ABC', runaway, 'xab', 'z > <load>']);
  });

  test.each([
    ['<expectation outcome="maybe" test_id="a"/>', "An expectation needs a 'test_id'"],
    ['<expectation outcome="fail" test_id="("/>', "Cannot read '('"],
    ['<expectation outcome="fail" test_id="a"><anotation name="a" value="b"/></expectation>', 'Found <anotation>'],
  ])('%s is refused at its line', async (body, message) => {
    const place = folder({ rules: rules(body) });
    const { code, stderr } = await place.cli(['summarize', sample('today.qmr'), '-O', 'rules']);
    expect(code).toBe(2);
    expect(stderr).toContain(`rules:2: ${message}`);
  });
});
