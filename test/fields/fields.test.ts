import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { AttachmentField } from '../../src/fields/attachment.js';
import { PairsField, SetField, TupleField } from '../../src/fields/collections.js';
import { element } from '../../src/fields/field.js';
import { formOf, readForm } from '../../src/fields/form.js';
import { BooleanField, ChoiceField, EnumerationField, IntegerField, TextField } from '../../src/fields/scalars.js';
import { TimeField } from '../../src/fields/scalars.js';

const text = fc.string({ unit: fc.constantFrom(...`ab '"\\,[]=<&\né`.split('')) });
const word = text.filter(Boolean);
const colour = fc.constantFrom('red', 'Red', 'green');
const colours = new EnumerationField(['red', 'Red', 'green']);
const KINDS = {
  Integer: [new IntegerField(), fc.maxSafeInteger()],
  Text: [new TextField({ control: 'textarea' }), text],
  Enumeration: [colours, colour],
  Choice: [new ChoiceField(() => ['red', 'Red', 'green']), colour],
  Boolean: [new BooleanField({ default: true }), fc.boolean()],
  Time: [new TimeField(), fc.integer().map((seconds) => new Date(seconds * 1000))],
  Attachment: [
    new AttachmentField(),
    fc.option(fc.record({ location: word, fileName: word, mimeType: word, description: text })),
  ],
  Set: [new SetField(new TextField()), fc.array(text)],
  'Set of choices': [new SetField(colours, { default: ['red'] }), fc.uniqueArray(colour)],
  Tuple: [
    new TupleField([new TextField(), new BooleanField(), new SetField(new IntegerField())]),
    fc.tuple(text, fc.boolean(), fc.array(fc.integer())),
  ],
  Pairs: [new PairsField(), fc.dictionary(fc.constantFrom('a', 'b c'), text)],
};

/** What a browser posts for controls that nobody touched. */
function posted(controls, form = new URLSearchParams()) {
  for (const { name, values, parts = [] } of controls) {
    for (const value of values) form.append(name, value.replaceAll('\n', '\r\n'));
    posted(parts, form);
  }
  return form;
}

describe.each(Object.entries(KINDS))('%s', (_, [field, values]) => {
  test('a value comes back from text, XML and a form', () => {
    const survives = (value) => {
      expect(field.fromText(field.toText(value))).toEqual(value);
      expect(field.fromXml(field.toXml(value))).toEqual(value);
      expect(readForm({ field }, posted(formOf({ field }, { field: value })))).toEqual({ field: value });
    };
    fc.assert(fc.property(values, survives), { seed: 4 });
  });

  test('every parse ends in validate, so a subclass can narrow it', () => {
    const [value] = fc.sample(values, { seed: 4, numRuns: 1 });
    const [asText, xml, form] = [field.toText(value), field.toXml(value), posted([field.toForm('f', value)])];
    const { validate } = field;
    field.validate = () => 'narrowed';
    const parsed = [field.fromText(asText), field.fromXml(xml), field.fromForm('f', form)];
    field.validate = validate;
    expect(parsed).toEqual(['narrowed', 'narrowed', 'narrowed']);
  });
});

test.each([
  ['Boolean', ' YES ', true],
  ['Boolean', 'Off', false],
  ['Enumeration', 'GREEN', 'green'],
  ['Time', '2027-03-01', new Date('2027-03-01T00:00:00Z')],
  ['Time', '2027-03-01 14:30 +02:00', new Date('2027-03-01T12:30:00Z')],
  ['Set', `[a, "b, c"]`, ['a', 'b, c']],
  [
    'Attachment',
    'logs/a.txt',
    { location: 'logs/a.txt', fileName: 'a.txt', mimeType: 'application/octet-stream', description: '' },
  ],
])('%s reads %j', (kind, written, value) => {
  expect(KINDS[kind][0].fromText(written)).toEqual(value);
});

test.each([
  ['Integer', '1.5', 'whole number'],
  ['Boolean', 'maybe', 'true or false'],
  ['Choice', 'gren', "Did you mean 'green'?"],
  ['Time', '2027-02-30', 'a time'],
  ['Time', '2027-02-03 25:00', 'a time'],
  ['Set', "['a' 'b']", 'a list'],
  ['Tuple', "['a']", 'a list of 3 values'],
  ['Attachment', { name: 'a' }, 'an attachment'],
])('%s refuses %j', (kind, written, problem) => {
  expect(() => KINDS[kind][0].validate(written)).toThrow(problem);
});

test('an XML element of another kind is refused', () => {
  expect(() => new IntegerField().fromXml(element('text', '2'))).toThrow("'text' where 'integer' belongs");
});

test("a form's error names the control by its label", () => {
  const fields = { count: new IntegerField({ title: 'How many' }) };
  expect(() => readForm(fields, new URLSearchParams('count=x'))).toThrow("How many: Found 'x'");
});
