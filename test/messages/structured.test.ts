import { expect, test } from 'vitest';
import { messages } from '../../src/messages/catalogue.js';
import { toHtml, toTerminal } from '../../src/messages/structured.js';
import { parseStructured, structured } from '../../src/messages/structured.js';

const TEXT = `Don't *ever* run 'npx a b' on
**main**, it's 2 * 3 * 4:
* one
  more
* <two>

1. first

2. second

  kept  *as* is`;

test('structured text renders to HTML', () => {
  expect(toHtml(parseStructured(TEXT)).split('\n')).toEqual([
    '<p>Don&#39;t <em>ever</em> run <code>npx a b</code> on <strong>main</strong>, it&#39;s 2 * 3 * 4:</p>',
    '<ul><li>one more</li><li>&#60;two&#62;</li></ul>',
    '<ol><li>first</li><li>second</li></ol>',
    '<pre>  kept  *as* is</pre>',
  ]);
});

test('structured text is wrapped for a terminal, and code stays on one line', () => {
  expect(toTerminal(parseStructured(TEXT), { width: 22 })).toBe(
    "Don't *ever* run\n'npx a b' on **main**,\nit's 2 * 3 * 4:\n\n  * one more\n  * <two>\n\n  1. first\n  2. second\n\n  kept  *as* is",
  );
});

test('colours take the place of the marks', () => {
  const colours = { italic: (text) => `<i${text}>`, bold: (text) => `<b${text}>` };
  expect(toTerminal(parseStructured('*a*, **b**'), { colours })).toBe('<ia>, <bb>');
});

test("a message's values are never markup", () => {
  expect(toHtml(structured(messages.badOption, { name: '*a*', problem: "<b>\n\n* 'c'" }))).toBe(
    '<p>*a*: &#60;b&#62;\n\n* &#39;c&#39;</p>',
  );
});
