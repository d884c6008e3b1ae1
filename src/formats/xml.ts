import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { shorten } from '../result/text.js';
import type { InputFile } from './text-file.js';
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
  readonly line: number;
}

/** A node of the library's ordered tree: one key that is its name, and perhaps its attributes. */
type Node = Record<string | symbol, unknown>;

const ATTRIBUTES = ':@';
const POSITION = XMLParser.getMetaDataSymbol() as unknown as symbol;
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: '#cdata',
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

function toElement(name: string, node: Node, lineAt: (offset: number) => number): XmlElement {
  const line = lineAt((node[POSITION] as { startIndex?: number } | undefined)?.startIndex ?? 0);
  const attributes = Object.create(null) as Record<string, string>;
  for (const [key, value] of Object.entries(node[ATTRIBUTES] ?? {})) {
    attributes[key.slice(1)] = decodeReferences(String(value));
  }
  const children: XmlElement[] = [];
  let text = '';
  for (const child of node[name] as Node[]) {
    const key = Object.keys(child).find((other) => other !== ATTRIBUTES)!;
    if (key === '#text') text += decodeReferences(child[key] as string);
    else if (key === '#cdata') text += (child[key] as { '#text'?: string }[])[0]?.['#text'] ?? '';
    else children.push(toElement(key, child, lineAt));
  }
  return { name, attributes, children, text, line };
}

/** The document with its prolog blanked, so that the library never sees a DOCTYPE and lines stay where they are. */
function bodyOf(source: string, file: string): string {
  const text = source.replace(/\r\n?/g, '\n');
  const start = prologLength(text);
  const prolog = text.slice(0, start).replace(/[^\n]+/g, '');
  if (/^<!DOCTYPE[^>]*\[/i.test(text.slice(start, start + 2000))) {
    throw new InputError(messages.xmlDefinitions(), { file, line: prolog.length + 1 });
  }
  let tags = 0;
  for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) {
    if (++tags > TAG_LIMIT) throw new InputError(messages.xmlTooManyTags({ limit: TAG_LIMIT }), { file });
  }
  return prolog + text.slice(start);
}

function malformed(detail: string, file: string, line?: number): InputError {
  return new InputError(messages.badXml({ detail: shorten(detail.replace(/\s+/g, ' ').replace(/\.$/, ''), 200) }), {
    file,
    line,
  });
}

function rootOf(body: string, file: string): XmlElement {
  let roots: readonly XmlElement[];
  try {
    roots = toElement('document', { document: parser.parse(body) as unknown }, lineCounter(body)).children;
  } catch (error) {
    const detail = errorMessage(error);
    if (/nested tags/i.test(detail)) throw new InputError(messages.xmlTooDeep({ limit: DEPTH_LIMIT }), { file });
    throw malformed(detail, file);
  }
  // The validator overlooks a second root where one of them is an empty element.
  if (roots.length !== 1) throw malformed(messages.xmlOneRoot(), file, roots[1]?.line);
  return roots[0]!;
}

/** The one way to parse XML. It expands no entity and fetches nothing. `file` is what errors call the text. */
export function parseXml(text: string, file: string): XmlElement {
  const body = bodyOf(text, file);
  const verdict = XMLValidator.validate(body);
  if (verdict === true) return rootOf(body, file);
  const { msg, line } = verdict.err;
  if (msg.startsWith("Invalid '[")) throw malformed(messages.xmlUnclosed(), file, lineCounter(body)(body.length - 1));
  throw malformed(msg, file, line);
}

/** The root element of a file, in whichever encoding it has. */
export function readXml(file: InputFile): XmlElement {
  return parseXml(readXmlText(file), file.name);
}

/** Parses a document that may stop early. Of one that does, it keeps all up to the last whole `record` element. */
export function parseRecords(
  text: string,
  file: string,
  { root, record }: { root: string; record: string },
): { element: XmlElement | undefined; complete: boolean } {
  try {
    return { element: parseXml(text, file), complete: true };
  } catch (error) {
    const closing = text.lastIndexOf(`</${root}>`);
    const closed = closing >= 0 && (text.lastIndexOf(`<${record}`) < closing || text.trimEnd().endsWith(`</${root}>`));
    if (closed) throw error;
  }
  const body = bodyOf(text, file);
  const ends = new RegExp(`</${record}>|<${record}\\s[^<>]*/>`, 'g');
  let end = 0;
  while (ends.test(body)) end = ends.lastIndex;
  return { element: end > 0 ? rootOf(body.slice(0, end), file) : undefined, complete: false };
}
