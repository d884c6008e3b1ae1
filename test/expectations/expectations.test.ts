import { expect, test } from 'vitest';
import { factsOf } from '../../src/expectations/conditions.js';
import { EntrySet } from '../../src/expectations/expectations.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { Result } from '../../src/result/result.js';
import { judge } from '../../src/verdict/judge.js';

const here = {
  facts: factsOf({ 'qmexpect.os': 'linux', 'qmexpect.node': '22', os: 'ignored', db: 'pg' }),
  project: 'web',
  target: 'local',
  today: '2027-03-01',
};
const lookup = (text, id = 'a > s > t') => new EntrySet(parseEntries(text, 'f')).lookup(id, here);

test.each([
  ['no entry', '', 'PASS'],
  ['an exact id beats a pattern', 'FAIL(os=linux, node=22) a > s > t*\nERROR a > s > t', 'ERROR'],
  ['the longer literal text wins', 'FAIL(os=linux) a > *\nERROR *s > t', 'ERROR'],
  ['then more conditions', 'FAIL a > *\nERROR(project=web) a > *', 'ERROR'],
  ['ties are united', 'FAIL(os=linux) a > *\nPASS(db=pg) * > t', 'FAIL|PASS'],
  ['PASS carves a test out', 'FAIL a > *\nPASS a > s > t', 'PASS'],
  ['all conditions must hold', 'FAIL(os=linux, node=20) a > s > t', 'PASS'],
  ['any value may', 'FAIL(node=20|22, target=local) a > s > t', 'FAIL'],
  ['an unknown condition matches nothing', 'FAIL(oss=linux) a > s > t', 'PASS'],
  ['an expired entry has no say', 'FAIL(until=2027-02-28) a > s > t', 'PASS'],
  ['pasted colour codes and no-break spaces are forgiven', '\u001b[32mFAIL\u00a0a\u00a0> s > t\u001b[39m', 'FAIL'],
  [
    'case, tabs and spaces are forgiven',
    '\tfail | Pass (OS = Linux,Until=2027-03-01)\ta\t>\ts > t\t#\twhy ',
    'FAIL|PASS',
  ],
])('%s', (_, text, outcomes) => {
  expect(lookup(text).outcomes.join('|')).toBe(outcomes);
});

test('only an exact entry excuses a resource, and an escaped star is no pattern', () => {
  expect(lookup('ERROR *', 'a > <load>').outcomes).toEqual(['PASS']);
  expect(lookup('FAIL a > \\*', 'a > t').outcomes).toEqual(['PASS']);
});

test.each([
  ['FAILS a > t', "Found 'FAILS' where an outcome belongs"],
  ['a.test.js > t', "Found 'a.test.js' where an outcome belongs"],
  ['FAIL  # only a reason', 'names no test'],
  ['SKIP|FAIL a > t', 'Write SKIP alone'],
  ['FAIL(os=linux a > t', 'attributes do not end'],
  ['FAIL(linux) a > t', "Found 'linux' where an attribute belongs"],
  ['FAIL(os=a, os=b) a > t', 'given twice'],
  ['FAIL(until=2027-02-30) a > t', 'YYYY-MM-DD'],
  ['FAIL(sig=abc) a > t', 'where a signature belongs'],
  ['FAIL [web] a > t', '(project=web)'],
  ['FAIL cart.js > in test\\cart', "Write '/' in a path"],
  ['>>>>>>> main', 'conflict marker'],
  ['# qmexpect 2', 'Upgrade qmexpect'],
])('the line %j is refused with its place and the way out', (line, message) => {
  expect(() => parseEntries(`\n${line}`, 'f.txt')).toThrow(/^f\.txt:2: /);
  expect(() => parseEntries(line, 'f.txt')).toThrow(message);
});

test.each([
  ['', 'PASS', {}, 'expected'],
  ['', 'UNTESTED', {}, 'expected'],
  ['', 'FAIL', {}, 'regression'],
  ['FAIL', 'FAIL', {}, 'expected'],
  ['FAIL', 'ERROR', {}, 'regression'],
  ['ERROR', 'FAIL', {}, 'regression'],
  ['FAIL', 'FAIL', { [Result.INEXCUSABLE]: 'No.' }, 'regression'],
  ['FAIL', 'PASS', {}, 'fixed'],
  ['FAIL', 'PASS', { [Result.FLAKY]: '1' }, 'flaky'],
  ['FAIL|PASS', 'PASS', { [Result.FLAKY]: '1' }, 'expected'],
  ['FAIL', 'UNTESTED', {}, 'untested'],
  ['SKIP', 'UNTESTED', {}, 'expected'],
  ['SKIP', 'FAIL', {}, 'regression'],
  ['FAIL(sig=v000001)', 'FAIL', { [Result.SIGNATURE]: 'v000001' }, 'expected'],
  ['FAIL(sig=v000001)', 'FAIL', { [Result.SIGNATURE]: 'v000002' }, 'changed'],
  ['FAIL(sig=v000001)', 'FAIL', { [Result.SIGNATURE]: 'j000002' }, 'expected'],
])('under the entry %j, %s with %j is %s', (entry, outcome, annotations, verdict) => {
  expect(judge(new Result('test', 'a > s > t', outcome, annotations), lookup(entry && `${entry} a > s > t`))).toBe(
    verdict,
  );
});
