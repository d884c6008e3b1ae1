import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { childId, fileId } from '../../src/result/id.js';
import { Result } from '../../src/result/result.js';

const fresh = () => new Result('test', 'a.js > t');

test('a result starts as a pass, and fails with a cause and annotations', () => {
  expect(fresh()).toMatchObject({ outcome: 'PASS', cause: '' });
  const result = fresh().fail('It broke.', { 'shop.total': '3' });
  expect(result.outcome).toBe('FAIL');
  expect(result.cause).toBe('It broke.');
  expect(result.get('shop.total')).toBe('3');
  expect(result.setOutcome('UNTESTED').cause).toBe('It broke.');
});

test('annotations behave as a map, whatever their names', () => {
  const result = fresh().set('__proto__', 'a').set('b', '\u001b[31mred\u001b[39m');
  expect([...result]).toEqual([
    ['__proto__', 'a'],
    ['b', 'red'],
  ]);
  expect(result.has('toString')).toBe(false);
  expect(result.get('constructor')).toBeUndefined();
  expect(result.delete('b')).toBe(true);
  expect(result.delete('b')).toBe(false);
  expect(result.keys()).toEqual(['__proto__']);
});

test('a long annotation keeps its head and its tail', () => {
  expect(
    fresh()
      .set('log', `head${'x'.repeat(1e6)}tail`)
      .get('log'),
  ).toMatch(/^headx{30000,32000}\n\[\d+ characters left out\]\nx{30000,32000}tail$/);
});

test('a noted exception is an ERROR with its cause, exception and traceback', () => {
  const result = fresh().noteException(new RangeError('too far'));
  expect(result.outcome).toBe('ERROR');
  expect(result.cause).toBe('An exception occurred.');
  expect(result.get(Result.EXCEPTION)).toBe('RangeError: too far');
  expect(result.get(Result.TRACEBACK)).toMatch(/^at .*result\.test\.ts/);
  expect(fresh().noteException('text', { outcome: 'FAIL', cause: 'Mine.' })).toMatchObject({
    outcome: 'FAIL',
    cause: 'Mine.',
  });
});

test('an exit status fails the result by code or by signal, unless non-zero is allowed', () => {
  const [exited, killed] = ['process.exit(3)', 'process.kill(process.pid, "SIGKILL")'].map((code) =>
    spawnSync(process.execPath, ['-e', code]),
  );
  const check = (status, nonZeroOk) => {
    const result = fresh();
    const isOk = result.checkExitStatus('cc.', 'the compiler', status, nonZeroOk);
    return { isOk, outcome: result.outcome, annotations: result.annotations };
  };
  expect(check(exited)).toEqual({
    isOk: false,
    outcome: 'FAIL',
    annotations: { 'qmtest.cause': 'The compiler exited with code 3.', 'cc.exit_code': '3' },
  });
  expect(check(exited, true)).toEqual({ isOk: true, outcome: 'PASS', annotations: {} });
  expect(check(killed, true)).toEqual({
    isOk: false,
    outcome: 'FAIL',
    annotations: { 'qmtest.cause': 'The compiler was ended by the signal SIGKILL.', 'cc.signal': 'SIGKILL' },
  });
});

test('the stored form is plain data, and text stays text in HTML and XML', () => {
  const result = fresh().fail('a < b');
  expect(Result.fromJSON(JSON.parse(JSON.stringify(result)))).toEqual(result);
  expect(Result.quote('<b> & c')).toBe('<pre>&lt;b&gt; &amp; c</pre>');
  expect(result.toXML()).toContain('<annotation name="qmtest.cause">&quot;a &amp;lt; b&quot;</annotation>');
});

test.each([
  ['Array#map', 'Array#map'],
  ['a < b, a => b, see #412', 'a < b, a => b, see #412'],
  ['café', 'café'],
  ['a > b', 'a \\> b'],
  ['2 * 3 # six', '2 \\* 3 \\# six'],
  ['<load>', '\\<load>'],
  ['again <2>', 'again \\<2>'],
  [' two\nlines\\ ', '\\x20two\\nlines\\\\\\x20'],
  ['cafe\u0301', 'cafe\\u0301'],
])('the title %j is written %s', (title, written) => {
  expect(childId(fileId('[id]/a.js', 'web'), title)).toBe(`[web] [id]/a.js > ${written}`);
});
