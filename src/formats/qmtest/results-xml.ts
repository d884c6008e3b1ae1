import type { Annotations } from '../../result/result.js';
import type { StoredRun } from '../../result/run.js';
import { decodeReferences, prologLength } from '../xml-text.js';
import { parseRecords, type XmlElement } from '../xml.js';
import { qmtestRun, type Visitor } from './run.js';

/** QMTest's own reader trims a value, and drops its first and last character. */
function unquoted(text: string): string {
  const value = text.trim();
  return value.length > 1 && value.startsWith('"') && value.endsWith('"') ? value.slice(1, -1) : value;
}

/** Any layout, the old ones included, as a tree. */
function scanTree(text: string, file: string, visitor: Visitor): boolean {
  const { element, complete } = parseRecords(text, file, { root: 'results', record: 'result' });
  const visit = ({ name, attributes, children, text: own, line }: XmlElement): boolean => {
    if (name === 'annotation') visitor.annotation(attributes.key ?? '', own.includes('\n') ? own.trim() : own);
    if (name !== 'result') return children.every(visit);
    const values = children.flatMap((child): [string, string][] => {
      if (child.name !== 'annotation' && child.name !== 'property') return [];
      return [[child.attributes.name ?? '', child.name === 'property' ? child.text.trim() : unquoted(child.text)]];
    });
    const outcome = attributes.outcome ?? children.find((child) => child.name === 'outcome')?.text;
    const { kind = 'test', id } = attributes;
    return visitor.result(kind, id, outcome?.trim().toUpperCase(), Object.fromEntries(values), line);
  };
  element?.children.every(visit);
  return complete;
}

const RUN_ANNOTATION = /\s*<annotation key="([^"<]*)">([^<\r\n]*)<\/annotation>/y;
const OPENING =
  /\s*<result id="([^"<\r]*)" kind="(test|resource_setup|resource_cleanup)" outcome="(PASS|FAIL|ERROR|UNTESTED)"(\/?)>/y;
const ANNOTATION = /\s*<annotation name="(?!__proto__)([^"<&\r]*)">&quot;([^<\r]*)&quot;<\/annotation>/y;
const CLOSING = /\s*<\/result>/y;
const ROOT = '<results>';

/**
 * Takes the records that are laid out as QMTest 2.4 and we write them, several times faster than a tree can be
 * built and in no memory. From the first that is not, the rest of the file goes to the XML parser.
 */
function scan(text: string, file: string, visitor: Visitor): boolean {
  const start = prologLength(text);
  if (!text.startsWith(ROOT, start)) return scanTree(text, file, visitor);
  let done = start + ROOT.length;
  let position = done;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  };
  for (; ; done = position) {
    const opening = take(OPENING);
    if (!opening) {
      const match = take(RUN_ANNOTATION);
      if (!match) break;
      visitor.annotation(decodeReferences(match[1]!), decodeReferences(match[2]!));
      continue;
    }
    const annotations: Annotations = {};
    if (!opening[4]) {
      for (let match; (match = take(ANNOTATION));) annotations[match[1]!] = decodeReferences(match[2]!);
      if (!take(CLOSING)) break;
    }
    if (!visitor.result(opening[2], decodeReferences(opening[1]!), opening[3], annotations)) return true;
  }
  const rest = text.slice(done);
  if (rest.trim() === '</results>') return true;
  // As many line ends as were passed, so that an error names the right line.
  return scanTree(ROOT + text.slice(0, done).replace(/[^\n]+/g, '') + rest, file, visitor);
}

export function openQmtestXml(text: string, file: string): StoredRun {
  return qmtestRun(file, (visitor) => scan(text, file, visitor));
}
