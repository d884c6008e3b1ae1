import { expect, test } from 'vitest';
import { conditionsHold, factsOf } from '../../src/expectations/conditions.js';
import { formatEntry } from '../../src/expectations/format.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { folderWith } from '../update/stored.js';

const parse = (conditions) => parseEntries(`FAIL(${conditions}) a.js > t`, 'f')[0];

test.each([
  ['node<24, os!=linux', true],
  ['node<22', false],
  ['node<=22', true],
  ['node>22', false],
  ['node >= 22, node < 100', true],
  ['os!=linux|win32', false],
  ['os!=Windows', false],
  ['node!=v22', false],
  ['load>0.25', true],
  ['db<5', false],
  ['unknown!=x', false],
  ['unknown<5', false],
  ['project!=web', false],
  ['a<b=c', true],
])('%s holds: %s', (text, holds) => {
  const facts = factsOf({ os: 'win32', node: '22', db: 'pg', load: '0.5', 'a<b': 'c' });
  const entry = parse(text);
  expect(conditionsHold(entry.conditions, { facts, project: '', today: '' })).toBe(holds);
  expect(parseEntries(formatEntry(entry), 'f')).toEqual([entry]);
});

test.each([
  'node<v24',
  'node<22.12',
  'node<20|22',
  'os>3',
  'db<',
  'os!=',
  'os!==linux',
  'until<2030-01-01',
  'sig!=v000001',
  'node<20, node<22',
  '<5',
])('%s is refused with its line', (text) => expect(() => parse(text)).toThrow(/^f:1: /));

test.each([
  ['node<24', ['FAIL(node<24, node!=20) a.js > t']],
  ['node>=20, node<21', []],
  ['os!=win32', ['FAIL(os!=linux|win32) a.js > t']],
  ['os!=darwin|win32', []],
  ['node>20', ['FAIL(node>20) a.js > t']],
])('a pass on Linux and Node 20 takes only that place out of %s', async (text, lines) => {
  for (const command of ['accept', 'prune'])
    expect((await folderWith(`FAIL(${text}) a.js > t`)[command]([[{ 'a.js > t': 'PASS' }]])).lines).toEqual(lines);
});
