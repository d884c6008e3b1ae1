import { decodeReferences } from '../xml-text.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { escapeInvisible, fileId } from '../../result/id.js';
import { type Annotations, KINDS, OUTCOMES, Result } from '../../result/result.js';
import type { StoredRun } from '../../result/run.js';
import { ANNOTATION_LIMIT } from '../../result/text.js';
import { Ending } from '../ending.js';
import { REASON, toHeader } from './annotations.js';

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

/** Takes what a QMTest file holds, whichever its format. */
export interface Visitor {
  annotation(key: string, value: string): void;
  /** Returns false to stop reading. The values are HTML, and the object is the visitor's to keep. */
  result(kind: unknown, id: unknown, outcome: unknown, annotations: Annotations, line?: number): boolean;
}

/** Goes through a file, and says whether it was whole. */
export type Scan = (visitor: Visitor) => boolean;

const LABEL = /^[\w./-]+$/;
const NOT_PLAIN = /[<&\u001b]/;

function toPlainText(result: Result): Result {
  const { annotations } = result;
  for (const name in annotations) {
    const value = annotations[name]!;
    if (value.length > ANNOTATION_LIMIT || NOT_PLAIN.test(value)) result.set(name, htmlToText(value));
  }
  return result;
}

/** The run in a QMTest file. Annotations after the first result, such as the end time, belong to its end. */
export function qmtestRun(source: string, scan: Scan): StoredRun {
  const leading = new Map<string, string>();
  scan({ annotation: (key, value) => void leading.set(key, value), result: () => false });
  const { header, ours } = toHeader(Object.fromEntries(leading));
  const idOf = (label: string): string => (LABEL.test(label) ? label : ours ? escapeInvisible(label) : fileId(label));

  return {
    source,
    header,
    read(each) {
      const ending = new Ending();
      const trailing = new Map<string, string>();
      const whole = scan({
        annotation(key, value) {
          if (leading.get(key) !== value) trailing.set(key, value);
        },
        result(givenKind, id, givenOutcome, annotations, line) {
          const kind = KINDS[KINDS.indexOf(givenKind as never)];
          const outcome = OUTCOMES[OUTCOMES.indexOf(givenOutcome as never)];
          if (!kind || !outcome || typeof id !== 'string') {
            throw new InputError(messages.badQmtestResult(), { file: source, line });
          }
          const result = toPlainText(new Result(kind, idOf(id), outcome, annotations));
          if (!ours || !ending.takeReason(annotations[REASON], result.cause)) each(result);
          return true;
        },
      });
      ending.complete &&= whole;
      return { ...ending.end, annotations: Object.fromEntries(trailing) };
    },
  };
}
