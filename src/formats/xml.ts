import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { shorten } from '../result/text.js';
import type { InputFile } from './text-file.js';
import { Lifted, withLineFeeds } from './xml-lift.js';
import { decodeReferences, readXmlText } from './xml-text.js';
import { prologLength } from './xml-prolog.js';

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
