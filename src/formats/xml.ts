import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { abridge, shorten } from '../result/text.js';
import type { InputFile } from './text-file.js';
import { decodeReferences, prologLength, readXmlText } from './xml-text.js';

const LONG_TEXT = 200;
const LONG_TAG = 10_000;
const TAG = /[^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*){0,1000}>/y;
const QUOTED = /"[^"]*"|'[^']*'/g;
const CDATA = '<![CDATA[';
/** No XML holds this character. The line ends after the number keep the later lines where they were. */
const MARK = /^\uffff(\d+)\n*$/;

// The XML library builds a text one character at a time, at some 30 bytes each. So long texts are lifted out of a
// document before it is parsed, and put back as the tree is read.

const withLineFeeds = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

class Lifted {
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

const DEPTH_LIMIT = 100;
const TAG_LIMIT = 5_000_000;

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  /** The element's own text and CDATA, untrimmed. */
  readonly text: string;
  readonly comments: readonly string[];
  readonly line: number;
}

/** A document, ready for the library. */
interface Body {
  readonly text: string;
  readonly lifted: Lifted;
  /** The elements of whose long texts only the ends are wanted. */
  readonly abridged: readonly string[];
}

/** A node of the library's ordered tree: one key that is its name, and perhaps its attributes. */
type Node = Record<string | symbol, unknown>;

const ATTRIBUTES = ':@';
const NONE: readonly string[] = [];
const POSITION = XMLParser.getMetaDataSymbol() as unknown as symbol;
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: '#cdata',
  commentPropName: '#comment',
  ignorePiTags: true,
  processEntities: false,
  parseTagValue: false,
  trimValues: false,
  captureMetaData: true,
  maxNestedTags: DEPTH_LIMIT,
  jPath: false,
});

/** Returns a function from an offset to its line. Call it with rising offsets. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

function toElement(name: string, node: Node, body: Body, lineAt: (offset: number) => number): XmlElement {
  const line = lineAt((node[POSITION] as { startIndex?: number } | undefined)?.startIndex ?? 0);
  const attributes = Object.create(null) as Record<string, string>;
  for (const [key, value] of Object.entries(node[ATTRIBUTES] ?? {})) {
    attributes[key.slice(1)] = body.lifted.restore(String(value)) ?? decodeReferences(String(value));
  }
  const children: XmlElement[] = [];
  let text = '';
  let comments: string[] | undefined;
  for (const child of node[name] as Node[]) {
    const key = Object.keys(child).find((other) => other !== ATTRIBUTES)!;
    if (key === '#text') text += decodeReferences(child[key] as string);
    else if (key === '#cdata' || key === '#comment') {
      const inner = (child[key] as { '#text'?: string }[])[0]?.['#text'] ?? '';
      if (key === '#comment') (comments ??= []).push(inner);
      else text += body.lifted.restore(inner, body.abridged.includes(name)) ?? inner;
    } else children.push(toElement(key, child, body, lineAt));
  }
  return { name, attributes, children, text, comments: comments ?? NONE, line };
}

/** The document with its prolog blanked, so that the library never sees a DOCTYPE and lines stay where they are. */
function bodyOf(source: string, file: string, abridged: readonly string[] = NONE): Body {
  const start = prologLength(source);
  const prolog = withLineFeeds(source.slice(0, start)).replace(/[^\n]+/g, '');
  if (/^<!DOCTYPE[^>]*\[/i.test(source.slice(start, start + 2000))) {
    throw new InputError(messages.xmlDefinitions(), { file, line: prolog.length + 1 });
  }
  let tags = 0;
  for (let at = source.indexOf('<'); at >= 0; at = source.indexOf('<', at + 1)) {
    if (++tags > TAG_LIMIT) throw new InputError(messages.xmlTooManyTags({ limit: TAG_LIMIT }), { file });
  }
  const lifted = new Lifted(source.slice(start));
  return { text: prolog + withLineFeeds(lifted.rest), lifted, abridged };
}

function malformed(detail: string, file: string, line?: number): InputError {
  return new InputError(messages.badXml({ detail: shorten(detail.replace(/\s+/g, ' ').replace(/\.$/, ''), 200) }), {
    file,
    line,
  });
}

function rootOf(body: Body, file: string): XmlElement {
  let roots: readonly XmlElement[];
  try {
    roots = toElement(
      'document',
      { document: parser.parse(body.text) as unknown },
      body,
      lineCounter(body.text),
    ).children;
  } catch (error) {
    const detail = errorMessage(error);
    if (/nested tags/i.test(detail)) throw new InputError(messages.xmlTooDeep({ limit: DEPTH_LIMIT }), { file });
    throw malformed(detail, file);
  }
  // The validator overlooks a second root where one of them is an empty element.
  if (roots.length !== 1) throw malformed(messages.xmlOneRoot(), file, roots[1]?.line);
  return roots[0]!;
}

function checkedRootOf(body: Body, file: string): XmlElement {
  const { text } = body;
  const verdict = XMLValidator.validate(text);
  if (verdict === true) return rootOf(body, file);
  const { msg, line } = verdict.err;
  if (msg.startsWith("Invalid '[")) throw malformed(messages.xmlUnclosed(), file, lineCounter(text)(text.length - 1));
  throw malformed(msg, file, line);
}

/** The one way to parse XML. It expands no entity and fetches nothing. `file` is what errors call the text. */
export function parseXml(text: string, file: string): XmlElement {
  return checkedRootOf(bodyOf(text, file), file);
}

/** The root element of a file, in whichever encoding it has. */
export function readXml(file: InputFile): XmlElement {
  return parseXml(readXmlText(file), file.name);
}

/** Parses a document that may stop early. Of one that does, it keeps all up to the last whole `record` element. */
export function parseRecords(
  text: string,
  file: string,
  { root, record, abridged }: { root: string; record: string; abridged?: readonly string[] },
): { element: XmlElement | undefined; complete: boolean } {
  const body = bodyOf(text, file, abridged);
  try {
    return { element: checkedRootOf(body, file), complete: true };
  } catch (error) {
    const closing = text.lastIndexOf(`</${root}>`);
    const closed = closing >= 0 && (text.lastIndexOf(`<${record}`) < closing || text.trimEnd().endsWith(`</${root}>`));
    if (closed) throw error;
  }
  const ends = new RegExp(`</${record}>|<${record}\\s[^<>]*/>`, 'g');
  let end = 0;
  while (ends.test(body.text)) end = ends.lastIndex;
  return { element: end > 0 ? rootOf({ ...body, text: body.text.slice(0, end) }, file) : undefined, complete: false };
}
