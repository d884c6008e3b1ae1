import { expect, test } from 'vitest';
import { editDocument } from '../../src/expectations/document.js';
import { parseEntries } from '../../src/expectations/parse.js';
import { tidy } from '../../src/expectations/tidy.js';

/** A file in brief: a comma ends a line, `V` is the version line, and `a1` is the entry of `a.js > 1`. */
const idOf = (word) => `${word[0]}.js > ${word.slice(1)}`;
const spelt = (brief) =>
  brief
    .split(',')
    .map((line) => `${line === 'V' ? '# qmexpect 1' : /^\w/.test(line) ? `FAIL ${idOf(line)}` : line}\r\n`)
    .join('');
const entry = (word) => ({ outcomes: ['FAIL'], id: idOf(word), conditions: [], signatures: [] });

test.each([
  ['goes with the last of its entries', 'V,,# A,a1,b1,,# C,c1', { a1: [], b1: [] }, [], 'V,,# C,c1'],
  ['stays while one is left', 'V,,# A,a1,b1,,# C,c1', { a1: [] }, [], 'V,,# A,b1,,# C,c1'],
  ['does not join the next comment', 'V,# A,a1,# B,b1', { a1: [] }, [], 'V,# B,b1'],
  ['is set apart where it may be about more', 'V,a1,# B,b1,c1', { b1: [] }, [], 'V,a1,# B,,c1'],
  ['stays if it heads the file', 'V,# All,a1', { a1: [] }, ['b1'], 'V,# All,b1'],
  ['stays if it is an entry', 'V,a1,# FAIL x.js > t,b1', { b1: [] }, [], 'V,a1,# FAIL x.js > t'],
  ['gets no new entry', 'V,,# A,a1,a3,,# C,c1', {}, ['a2'], 'V,,# A,a1,a3,,a2,,# C,c1'],
  ['gets none the next time either', 'V,,# A,a1,,a3', {}, ['a2'], 'V,,# A,a1,,a2,a3'],
  ['keeps an entry that is renamed', 'V,a1,,# B,b1,,c1', { b1: ['z1'], a1: ['d1'] }, [], 'V,,# B,z1,,c1,d1'],
])('a comment %s', (_, before, changes, added, after) => {
  const entries = parseEntries(spelt(before), 'f');
  const replaced = Object.entries(changes).map(([word, next]) => [
    entries.find(({ id }) => id === idOf(word)).line,
    next.map(entry),
  ]);
  const { edited } = editDocument(spelt(before), entries, new Map(replaced), added.map(entry));
  expect(edited.replace(/ +/g, ' ')).toBe(spelt(after));
});

test.each([
  ['V,,# Net,z1,b1,,# Db,a1,y1', 'V,,# Db,a1,y1,,# Net,z1,b1'],
  ['V,c2,b1,# C,c1', 'V,b1,# C,c1,,c2'],
  ['V,# A,a1,# B,b1', 'V,# A,a1,# B,b1'],
  ['# Z,z1,,# B,b1,,# A,a1', '# Z,z1,,# A,a1,,# B,b1'],
])('sorting %s keeps each comment over its entries, and no others', (before, after) => {
  const sorted = (text) => tidy(text, parseEntries(text, 'f'));
  expect(sorted(spelt(before))).toEqual(spelt(after));
  expect(sorted(spelt(after))).toEqual(spelt(after));
});
