import fc from 'fast-check';
import { expect, test } from 'vitest';
import { headerLine, JsonlParser } from '../../src/formats/jsonl.js';

function started() {
  const parser = new JsonlParser('run.jsonl');
  parser.push(headerLine({ annotations: {} }), 1);
  return parser;
}

test('lines that end alike read as JSON has them, and share nothing', () => {
  const record = fc.record({
    kind: fc.constant('test'),
    id: fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom('"', '\\', ',', '\n', 'é') })),
    outcome: fc.constantFrom('PASS', 'UNTESTED', 'FAIL'),
    annotations: fc.constantFrom({}, { 'qmtest.target': 'a "b"' }, { 'qmexpect.duration': '1', 'qmtest.target': 'c' }),
  });
  const parser = started();
  const property = fc.property(record, ({ kind, id, outcome, annotations }) => {
    const result = parser.push(JSON.stringify({ kind, id, outcome, annotations }), 2);
    expect(result.kind).toEqual(kind);
    expect(result.id).toEqual(id);
    expect(result.outcome).toEqual(outcome);
    expect(result.annotations).toEqual(annotations);
    result.set('spoiled', 'yes');
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('such a line is refused where JSON refuses it, and a repeated key counts as JSON counts it', () => {
  const parser = started();
  const line = (id, more = '') => `{"kind":"test","id":"${id}","outcome":"PASS","annotations":{}${more}}`;
  parser.push(line('a'), 2);
  for (const bad of [line('\\q'), line('\t'), line('a', ','), line('a', ',"annotations":{"n":1}')])
    expect(() => parser.push(bad, 3)).toThrow('not part of a results file');
  expect(['a', 'b'].map((id) => parser.push(line(id, ',"id":"a"'), 4).id)).toEqual(['a', 'a']);
});
