/**
 * The XML library builds a text one character at a time, at some 30 bytes each. So long texts are lifted out of a
 * document before it is parsed, and put back as the tree is read.
 */
import { abridge } from '../result/text.js';
import { decodeReferences } from './xml-text.js';

const LONG_TEXT = 200;
const LONG_TAG = 10_000;
const TAG = /[^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*){0,1000}>/y;
const QUOTED = /"[^"]*"|'[^']*'/g;
const CDATA = '<![CDATA[';
/** No XML holds this character. The line ends after the number keep the later lines where they were. */
const MARK = /^\uffff(\d+)\n*$/;

export const withLineFeeds = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export class Lifted {
  /** The document, with a mark for each long text. */
  readonly rest: string;
  readonly #texts: { readonly raw: string; readonly literal: boolean }[] = [];

  constructor(text: string) {
    const parts: string[] = [];
    let kept = 0;
    const replace = (from: number, to: number, other: string): void => {
      parts.push(text.slice(kept, from), other);
      kept = to;
    };
    const after = (closing: string, from: number): number => {
      const index = text.indexOf(closing, from);
      return index < 0 ? -1 : index + closing.length;
    };
    for (let at = text.indexOf('<'); at >= 0;) {
      let end: number;
      if (text.startsWith(CDATA, at)) {
        end = after(']]>', at);
        const [from, to] = [at + CDATA.length, end - ']]>'.length];
        if (to - from > LONG_TAG) replace(from, to, this.#mark(text.slice(from, to), true));
      } else if (text[at + 1] === '!' || text[at + 1] === '?') {
        end = after(text.startsWith('<!--', at) ? '-->' : '>', at);
      } else {
        TAG.lastIndex = at;
        end = TAG.test(text) ? TAG.lastIndex : -1;
        if (end - at > LONG_TAG) replace(at, end, this.#shortTag(text.slice(at, end)));
      }
      if (end < 0) break;
      at = text.indexOf('<', end);
      // Text before a comment may lie outside the root, where the library must see it to refuse it.
      if (at - end > LONG_TEXT && !/^<(?:\?|!--)/.test(text.slice(at, at + 4))) {
        replace(end, at, `${CDATA}${this.#mark(text.slice(end, at), false)}]]>`);
      }
    }
    this.rest = kept === 0 ? text : [...parts, text.slice(kept)].join('');
  }

  #mark(raw: string, literal: boolean): string {
    return `\uffff${this.#texts.push({ raw, literal }) - 1}${'\n'.repeat(countLines(raw))}`;
  }

  #shortTag(tag: string): string {
    return tag.replace(QUOTED, (value) =>
      value.length > LONG_TEXT ? `"${this.#mark(value.slice(1, -1), false)}"` : value,
    );
  }

  /** The text that a value or a CDATA section of the rest stands for, if any. `abridged` keeps only its ends. */
  restore(value: string, abridged: boolean = false): string | undefined {
    const lifted = value[0] === '\uffff' ? this.#texts[Number(MARK.exec(value)?.[1])] : undefined;
    if (!lifted) return undefined;
    const text = withLineFeeds(abridged ? abridge(lifted.raw) : lifted.raw);
    return lifted.literal ? text : decodeReferences(text);
  }
}
