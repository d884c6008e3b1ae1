import { decodeReferences } from '../xml-text.js';

const TAGS = 'a|b|i|u|p|br|hr|em|tt|ul|ol|li|dl|dt|dd|tr|td|th|pre|div|code|span|font|table|tbody|thead|strong|h[1-6]';
/** Only HTML's own tags: suites often leave a value such as `<type 'int'>` or `a<b and c>d` unescaped. */
const TAG = new RegExp(String.raw`<(/?)(${TAGS})((?:\s+[\w-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+))*)\s*/?>`, 'gi');
const BLOCK = /^(?:p|hr|ul|ol|li|dl|dt|dd|tr|pre|div|table|h\d)$/;

function decode(html: string): string {
  return decodeReferences(html.replaceAll('&nbsp;', '\u00a0'));
}

/** One of QMTest's HTML values as plain text. Blocks become lines, and a link keeps its address. */
export function htmlToText(html: string): string {
  if (!html.includes('<')) return html.includes('&') ? decode(html) : html;
  if (html.startsWith('<pre>') && html.endsWith('</pre>') && html.indexOf('<', 1) === html.length - 6) {
    return decode(html.slice(5, -6));
  }
  const parts: string[] = [];
  let broken = false;
  let address = '';
  let position = 0;
  const add = (text: string): void => {
    if (text === '') return;
    if (broken && parts.length > 0 && !parts.at(-1)!.endsWith('\n')) parts.push('\n');
    broken = false;
    parts.push(text);
  };
  for (const { 0: whole, 1: closing, 2: tag = '', 3: attributes = '', index } of html.matchAll(TAG)) {
    add(decode(html.slice(position, index)));
    position = index + whole.length;
    const name = tag.toLowerCase();
    broken ||= BLOCK.test(name);
    if (name === 'br') add('\n');
    else if (name === 'li' && !closing) add('- ');
    else if (name === 'td' && closing) add('\t');
    else if (name === 'a' && !closing) address = decode(/href=["']?([^"'\s]*)/i.exec(attributes)?.[1] ?? '');
    else if (name === 'a' && address) add(` (${address})`);
  }
  add(decode(html.slice(position)));
  return parts.join('');
}
