// Large results files as QMTest 2.4 writes them. Variants 0 and 1 differ in 3% of their outcomes.
import { writeFileSync } from 'node:fs';

const TIME = '2026-03-01T02:00:00Z';
const LEADING = {
  platform: 'linux-x86_64',
  'qmtest.run.start_time': TIME,
  'qmtest.run.version': '2.4.1',
  'qmtest.run.command_line': 'qmtest run -f none',
};
const TRAILING = { 'qmtest.run.end_time': TIME };
/** The same object in QMTest each time, and so pickled once. The times are new strings that it does not memoize. */
const SHARED = /^(?:qmtest\.|shop\.|test$|local$|PASS$|FAIL$|ERROR$|Value differs|An exception)/;

/** One test in ten fails, and one in fifty has an error. */
function resultOf(index, variant) {
  const id = `area${index % 50}.group${Math.floor(index / 500)}.test_${index}`;
  const annotations = { 'qmtest.start_time': TIME, 'qmtest.end_time': TIME, 'qmtest.target': 'local' };
  const flipped = variant === 1 && index % 33 === 0;
  if (index % 50 === 7 && !flipped) {
    const frame = `  File "qm/test/target.py", line 227, in RunTest\n    descriptor.Run(context, result)\n`;
    annotations['qmtest.cause'] = 'An exception occurred.';
    annotations['qmtest.exception'] = `<pre>&lt;type 'exceptions.KeyError'&gt;: 'café ${index}'</pre>`;
    annotations['qmtest.traceback'] = `<pre>${frame.repeat(4)}</pre>`;
    return { id, outcome: 'ERROR', annotations };
  }
  if ((index % 10 === 3) === flipped) return { id, outcome: 'PASS', annotations };
  annotations['qmtest.cause'] = 'Value differs from the expected one.';
  annotations['shop.expected'] = `${index}.99`;
  annotations['shop.actual'] = `${index + 1}.00`;
  return { id, outcome: 'FAIL', annotations };
}

/** Writes `count` results as protocol 1 pickles with one memo. */
export function writePickle(path, count, variant) {
  const pieces = [];
  const memo = new Map();
  let size = 0;
  let slots = 0;
  let lastPointer;
  const byte = String.fromCharCode;
  const word = (number) => byte(number & 255, (number >> 8) & 255, (number >> 16) & 255, number >>> 24);
  const put = () => (++slots < 256 ? `q${byte(slots)}` : `r${word(slots)}`);
  const add = (latin1) => (size += pieces[pieces.push(latin1) - 1].length);
  const literal = (text) => {
    const bytes = Buffer.from(text).toString('latin1');
    return (bytes.length < 256 ? `U${byte(bytes.length)}` : `T${word(bytes.length)}`) + bytes;
  };
  const once = (key, pickled) => {
    const slot = memo.get(key);
    if (slot) return slot < 256 ? `h${byte(slot)}` : `j${word(slot)}`;
    memo.set(key, slots + 1);
    return pickled + put();
  };
  const string = (text) =>
    SHARED.test(text) ? once(text, literal(text)) : literal(text) + (text === TIME ? '' : put());
  const pointer = () => {
    lastPointer = pieces.length;
    add(word(0));
  };
  const annotate = (annotations) => {
    for (const [key, value] of Object.entries(annotations)) {
      pieces[lastPointer] = word(size).split('').reverse().join('');
      add('N.');
      pointer();
      add(`(${literal('annotation')}${literal(key)}${literal(value)}t.`);
    }
  };

  add('K\x01.');
  pointer();
  annotate(LEADING);
  for (let index = 0; index < count; index++) {
    const { id, outcome, annotations } = resultOf(index, variant);
    add(`(${once(Symbol.for('class'), 'cqm.test.result\nResult\n')}o${put()}`);
    add(`(${string('test')}${string(id)}${string(outcome)}}${put()}`);
    add(`(${Object.entries(annotations).flat().map(string).join('')}utb.`);
  }
  annotate(TRAILING);
  writeFileSync(path, pieces.join(''), 'latin1');
}

const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const escape = (text) => text.replace(/[&<>"]/g, (character) => ENTITIES[character]);

function resultXml({ id, outcome, annotations }) {
  const lines = Object.entries(annotations).map(
    ([name, value]) => `  <annotation name="${name}">${escape(`"${value}"`)}</annotation>\n`,
  );
  return ` <result id="${id}" kind="test" outcome="${outcome}">\n${lines.join('')} </result>\n`;
}

/** Writes about `megabytes` of XML. Both variants have the same tests. */
export function writeXml(path, megabytes, variant) {
  const annotate = (annotations) =>
    Object.entries(annotations).map(([key, value]) => `<annotation key="${key}">${value}</annotation>\n`);
  const pieces = [`<?xml version='1.0' encoding='ISO-8859-1'?>\n<results>\n`, ...annotate(LEADING)];
  for (let index = 0, size = 0; size < megabytes * 1e6; index++) {
    size += resultXml(resultOf(index, 0)).length;
    pieces.push(resultXml(resultOf(index, variant)));
  }
  writeFileSync(path, [...pieces, ...annotate(TRAILING), '</results>\n'].join(''));
}
