import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findingOf } from '../../src/report/findings.js';
import { resultsFile } from '../support/runs.js';
import { folderWith } from '../update/stored.js';

const failure = (signature, former, more) => ({
  outcome: 'FAIL',
  'qmexpect.signature': signature,
  'qmexpect.signature.former': former,
  ...more,
});
const run = (test, id = 'a.js > t') => [{ [id]: test }];
const verdictOf = (report) => report.unexpected[0]?.verdict ?? 'expected';
const NOW = failure('t000001', 'v000001');

describe('signatures of version 0.1', () => {
  test.each([
    ['v000001', NOW, 'expected'],
    ['v000002', NOW, 'changed'],
    ['t000002|v000001', NOW, 'changed'],
    ['t000001|v000002', NOW, 'expected'],
    ['t000001', 'FAIL v000002', 'expected'],
    ['v000001', { ...NOW, 'qmexpect.around': 'also' }, 'expected'],
    ['v000002', { ...NOW, 'qmexpect.around': 'also' }, 'regression'],
    ['v000002', { ...NOW, 'qmexpect.around': 'only' }, 'regression'],
  ])('sig=%s and %j are %s', async (signatures, result, verdict) => {
    expect(verdictOf(await folderWith(`FAIL(sig=${signatures}) a.js > t`).judge([run(result)]))).toBe(verdict);
  });

  test.each([
    ['FAIL v000001', NOW, 'expected'],
    ['FAIL v000002', NOW, 'changed'],
    [NOW, 'FAIL v000002', 'changed'],
    [NOW, failure('t000002', 'v000001'), 'changed'],
    [NOW, failure('t000001', 'v000002'), 'expected'],
  ])('a baseline with %j and a run with %j are %s', async (before, now, verdict) => {
    const folder = folderWith('');
    const baseline = folder.write('base.jsonl', resultsFile(...run(before)));
    expect(verdictOf(await folder.judge([run(now)], baseline))).toBe(verdict);
  });

  test.each([
    ['j000001|v000001', [NOW], 'j000001|t000001'],
    ['v000002', [NOW], 't000001'],
    ['t000001|v000001', [NOW], 't000001|v000001'],
    ['v000001|v000002', [NOW], 'v000001|v000002'],
    ['v000001|v000002', [NOW, failure('t000002', 'v000002')], 't000001|t000002'],
  ])('accept turns sig=%s, after %j, into %s', async (before, results, after) => {
    const { lines } = await folderWith(`FAIL(sig=${before}) a.js > t # why`).accept(results.map((each) => run(each)));
    expect(lines).toEqual([`FAIL(sig=${after}) a.js > t # why`]);
  });

  test('a renamed test keeps its entry', async () => {
    const { lines } = await folderWith('FAIL(sig=v000001) a.js > t # why').accept([run(NOW, 'a.js > u')]);
    expect(lines).toEqual(['FAIL(sig=t000001) a.js > u # why']);
  });
});

describe('a changed verdict', () => {
  const EVIDENCE = '.qmexpect/evidence.json';
  const diff = (...lines) => ({
    'qmtest.cause': 'Expected 1, received 2.',
    'qmexpect.diff': ['- Expected', '+ Received', '', '  same', '- 1', '+ 2', ...lines].join('\n'),
  });
  const noteAfter = async (folder, test, id) => findingOf((await folder.judge([run(test, id)])).unexpected[0]).notes[0];

  test.each([
    [{ 'qmtest.cause': 'Busy.' }, { 'qmtest.cause': 'Gone.' }, 'Before: Busy.\nNow:    Gone.'],
    [diff('+ a'), diff('+ b'), 'Before: Expected 1, received 2.\n  + a\nNow:    Expected 1, received 2.\n  + b'],
    [diff(`+ ${'x'.repeat(500)}a`), diff(`+ ${'x'.repeat(500)}b`), `  …${'x'.repeat(40)}a\nNow`],
  ])('shows what accept kept beside what is new (%#)', async (before, now, shown) => {
    const folder = folderWith('');
    await folder.accept([run(failure('t000001', 'v000001', before))]);
    expect(await noteAfter(folder, failure('t000002', 'v000002', now))).toContain(shown);
    expect(folder.lines()).toEqual(['FAIL(sig=t000001) a.js > t']);
    expect(folder.read('.qmexpect/.gitignore')).toBe('*\n');
  });

  test('is told of by the signature that the list has, whatever was accepted since', async () => {
    const folder = folderWith('');
    for (const n of [1, 2])
      await folder.accept([run(failure(`t00000${n}`, undefined, { 'qmtest.cause': `Way ${n}.` }))]);
    folder.write('test-expectations.txt', 'FAIL(sig=t000001) a.js > t');
    expect(await noteAfter(folder, failure('t000003'))).toContain('Before: Way 1.');
  });

  test('reads the evidence of release 0.2', async () => {
    const stored = (name) => readFileSync(`test/data/releases/0.2/${name}`, 'utf8');
    const folder = folderWith(stored('expectations.txt'), { 'cart.test.js': '', [EVIDENCE]: stored('evidence.json') });
    expect(await noteAfter(folder, failure('t000000'), 'cart.test.js > rounds')).toMatch(/Before: .*19\.99/);
  });

  test.each(['', 'null', '{"t000001 a.js > t": 1}', '{"t0'])(
    'names the signatures if the evidence is %j',
    async (text) => {
      const folder = folderWith('FAIL(sig=t000001) a.js > t', { 'a.js': '', [EVIDENCE]: text });
      expect(await noteAfter(folder, failure('t000002'))).toContain('says sig=t000001, and this failure');
    },
  );

  test('accept goes on where no evidence can be written', async () => {
    const { lines } = await folderWith('', { 'a.js': '', '.qmexpect': '' }).accept([run(NOW)]);
    expect(lines).toEqual(['FAIL(sig=t000001) a.js > t']);
  });
});
