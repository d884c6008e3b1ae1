import { readFileSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseXml } from '../../src/formats/xml.js';
import { resultsFile } from '../support/runs.js';
import { folder, read, readContent } from './files.js';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const SAVED = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'no last line end': (text) => text.trimEnd(),
};
const JUNIT = '<testsuite>\n<testcase name="café"><failure>one\ntwo</failure></testcase>\n</testsuite>\n';
const FILES = [
  JUNIT,
  '<results>\n<result id="café" kind="test" outcome="FAIL">\n<annotation name="a">&quot;1\n2&quot;</annotation></result></results>\n',
  resultsFile({ café: 'FAIL' }),
];

test.each(Object.entries(SAVED))('results with %s read like clean ones', async (_, save) => {
  for (const text of FILES) {
    const clean = await readContent(text);
    expect(clean.outcomes).toEqual({ café: 'FAIL' });
    expect(await readContent(save(text))).toEqual(clean);
  }
});

test.each(
  Object.entries({
    ...SAVED,
    'tabs and lower case': (text) => text.replace('FAIL  ', 'fail\t'),
    'decomposed accents': (text) => text.normalize('NFD'),
  }),
)('expectations with %s read like clean ones', async (_, save) => {
  const place = folder({
    run: resultsFile({ 'a.test.js > café': 'FAIL' }),
    known: save('# qmexpect 1\nFAIL  a.test.js > café\n'),
  });
  expect((await place.cli(['summarize', 'run', '-O', 'known'])).code).toBe(0);
});

test('XML in a legacy code page reads if it says which, and else is refused at the line', async () => {
  const declared = `<?xml version="1.0" encoding="windows-1251"?>${JUNIT}`;
  expect((await readContent(Buffer.from(declared, 'latin1'))).outcomes).toEqual({ cafй: 'FAIL' });
  await expect(readContent(Buffer.from(JUNIT, 'latin1'))).rejects.toThrow('input:2: The line is not valid UTF-8');
});

test('our own results in a legacy code page are refused at the line, and a real U+FFFD is not', async () => {
  const text = resultsFile({ café: 'FAIL' });
  await expect(readContent(Buffer.from(text, 'latin1'))).rejects.toThrow('input:2: The line is not valid UTF-8');
  expect((await readContent(text.replace('é', '\ufffd'))).outcomes).toEqual({ 'caf\ufffd': 'FAIL' });
});

test.each([
  ['a.jsonl', '{"kind":"test"}'],
  ['a.xml', '\0\0\0\0'],
])('a damaged %s in a folder is not passed over', async (name, content) => {
  const place = folder({ 'r/good': resultsFile({ a: 'PASS' }), [`r/${name}`]: content });
  await expect(read(place, 'r')).rejects.toThrow(name);
});

test.each(['vitest', 'jest'])('the %s reporter starts without the readers of other formats', (entry) => {
  const texts = new Map([[`${entry}.js`, '']]);
  for (const name of texts.keys()) {
    texts.set(name, readFileSync(`dist/esm/${name}`, 'utf8'));
    for (const [, next] of texts.get(name).matchAll(/^import .*"\.\/(.+)";$/gm))
      if (!texts.has(next)) texts.set(next, '');
  }
  const loaded = [...texts.values()].join('\n');
  expect(loaded).toContain('function syntaxOf');
  expect(loaded).not.toMatch(/fast-xml-parser|PickleError|function parseReport/);
});

test('a conflict marker on the first line is not taken for XML', async () => {
  const place = folder({ run: resultsFile({ a: 'PASS' }), 'test-expectations.txt': '<<<<<<< HEAD\n' });
  expect((await place.cli(['summarize', 'run'])).stderr).toContain('git conflict marker');
});

test.each([
  ['<!DOCTYPE a [<!ENTITY x "y">]>\n<a>&x;</a>', 'f:1: The DOCTYPE has definitions'],
  ['<a>'.repeat(5000) + '</a>'.repeat(5000), 'f: Elements are nested deeper than the limit of 100'],
  [`<a>${'<b/>'.repeat(5_000_000)}</a>`, 'f: The file has more than the limit of 5000000 tags'],
  ['<a>\r\n<b>\r\n</a>', 'f:3: The XML is malformed'],
  ['<a/>\n<a/>', 'f:2: The XML is malformed'],
])('XML that is malformed or past a limit is refused (%#)', (xml, message) => {
  expect(() => parseXml(xml, 'f')).toThrow(message);
});

test('a DOCTYPE that names a file is not followed, and references are replaced once', () => {
  expect(parseXml('<!DOCTYPE a SYSTEM "missing.dtd">\n<a b="&amp;lt;">&x;&#x41;</a>', 'f')).toMatchObject({
    attributes: { b: '&lt;' },
    text: '&x;A',
    line: 2,
  });
});

test.each([1, 3000])('texts read the same whatever their length, and keep later lines in place (%i)', (times) => {
  const [raw, text] = [`a &lt; "b" ]]> é\r\n`, `a < "b" ]]> é\n`].map((line) => line.repeat(times));
  const literal = `<b c="&lt;">\n`.repeat(times);
  const xml = `<a><b c='${raw}' d="<e>">${raw}<![CDATA[${literal}]]>${raw}<!-- <f> ${raw} --></b>\n<g/></a>`;
  const [first, second] = parseXml(xml, 'f').children;
  expect(first).toMatchObject({ attributes: { c: text, d: '<e>' }, text: text + literal + text, children: [] });
  expect(second.line).toBe(5 * times + 2);
  expect(() => parseXml(xml.replace('<g/>', '</g>'), 'f')).toThrow(`f:${5 * times + 2}: The XML is malformed`);
});

test('a file past the size limit is refused unread', async () => {
  const place = folder({ big: '<testsuite>' });
  truncateSync(place.path('big'), 401 * 2 ** 20);
  await expect(read(place, 'big')).rejects.toThrow('larger than the limit of 400 MB');
});

test.each(['<html></html>', '{"name":"x"}', 'ok 1 - tap'])('%s is no results file', async (content) => {
  await expect(readContent(content)).rejects.toThrow('input: This is no results file');
});
