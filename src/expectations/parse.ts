import { messages } from '../messages/catalogue.js';
import { InputError, type Place } from '../messages/error.js';
import { withSuggestion } from '../messages/suggest.js';
import { splitProject, unescape } from '../result/id.js';
import { SIGNATURE } from '../result/signature.js';
import { shorten, stripColour } from '../result/text.js';
import { BUILT_IN_CONDITIONS, isNumber, RUN_CONDITIONS } from './conditions.js';
import {
  type Condition,
  type Entry,
  ENTRY_OUTCOMES,
  type EntryOutcome,
  type Operator,
  sortOutcomes,
  utcDay,
} from './entry.js';
import { splitTyped } from './typed.js';

export const FORMAT_VERSION = 1;
const LINE_LIMIT = 1_000_000;

const VERSION_LINE = /^#\s*qmexpect\s+(\d+)$/i;
const HEAD = /^[^\s(|]*(?:[ \t]*\|[ \t]*[^\s(|]*)*/;
const OPENING = /^\(|^[ \t]+\((?=[\w.-]+\s*=|(?:os|arch|node|runner|project|target)\s*[!<>])/;
const ESCAPES = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|[nrt]|[^\w\s]|(.?))/g;
const WITH_EQUALS = /^((?:\\.|[^\\=])*?)([!<>]?=)(.*)$/s;
const STRICT = /^((?:\\.|[^\\<>])*)([<>])(.*)$/s;
const RESERVED: readonly string[] = [...BUILT_IN_CONDITIONS, 'sig', 'until'];

type Attributes = Pick<Entry, 'conditions' | 'signatures' | 'until'>;

/** Splits at each `mark` that no backslash escapes, into at most `limit` parts. */
function split(text: string, mark: string, limit: number = Infinity): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let index = 0; parts.length < limit - 1 && index < text.length; index++) {
    if (text[index] === '\\') index++;
    else if (text[index] === mark) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  parts.push(text.slice(start));
  return parts;
}

export function isDay(text: string): boolean {
  const time = new Date(`${text}T00:00:00Z`);
  return /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(time.getTime()) && utcDay(time) === text;
}

function parseOutcomes(text: string, place: Place): EntryOutcome[] {
  const outcomes = text.split('|').map((word) => {
    const outcome = word.trim().toUpperCase() as EntryOutcome;
    if (ENTRY_OUTCOMES.includes(outcome)) return outcome;
    const found = shorten(word.trim(), 40);
    throw new InputError(withSuggestion(messages.badOutcome({ found }), found, ENTRY_OUTCOMES), place);
  });
  if (outcomes.length === 1) return outcomes;
  const sorted = sortOutcomes(outcomes);
  if (sorted.length > 1 && sorted.includes('SKIP')) throw new InputError(messages.skipInSet(), place);
  return sorted;
}

function parseAttribute(text: string, place?: Place): Condition {
  const found = shorten(text.trim(), 40);
  const [, typed = '', sign, right = ''] = WITH_EQUALS.exec(text) ?? STRICT.exec(text) ?? [];
  const left = typed.trim();
  const name = RESERVED.includes(left.toLowerCase()) ? left.toLowerCase() : unescape(left);
  if (!name) throw new InputError(messages.badAttribute({ found }), place);
  const caseless = name === 'sig' || (RUN_CONDITIONS as readonly string[]).includes(name);
  const values = split(right, '|').map((value) =>
    caseless ? unescape(value.trim()).toLowerCase() : unescape(value.trim()),
  );
  if (sign === '=') return { name, values };

  if (name === 'sig' || name === 'until' || values.includes('') || right.startsWith('='))
    throw new InputError(messages.badAttribute({ found }), place);
  const comparable = name === 'node' ? /^\d+$/.test(values[0]!) : !caseless && isNumber(values[0]!);
  if (sign !== '!=' && (!comparable || values.length > 1))
    throw new InputError(messages.badComparison({ found }), place);
  return { name, operator: sign as Operator, values };
}

/** Parses what stands between an entry's parentheses. */
export function parseAttributes(text: string, place?: Place): Attributes {
  // All that most entries have.
  if (text.startsWith('sig=') && SIGNATURE.test(text.slice(4))) return { conditions: [], signatures: [text.slice(4)] };
  const attributes: Condition[] = [];
  for (const written of text.trim() === '' ? [] : split(text, ',')) {
    const attribute = parseAttribute(written, place);
    if (attributes.some(({ name, operator }) => name === attribute.name && operator === attribute.operator))
      throw new InputError(messages.repeatedAttribute({ name: attribute.name }), place);
    attributes.push(attribute);
  }

  const signatures = attributes.find(({ name }) => name === 'sig')?.values ?? [];
  const malformed = signatures.find((signature) => !SIGNATURE.test(signature));
  if (malformed !== undefined) throw new InputError(messages.badSignature({ found: shorten(malformed, 40) }), place);
  const until = attributes.find(({ name }) => name === 'until')?.values.join('|');
  if (until !== undefined && !isDay(until))
    throw new InputError(messages.badUntil({ found: shorten(until, 40) }), place);
  return { conditions: attributes.filter(({ name }) => name !== 'sig' && name !== 'until'), signatures, until };
}

function parseEntryId(text: string, place: Place): string {
  // An id's own tabs are escaped, so a real one was typed as a space.
  const id = text.trim().replace(/\t+/g, ' ');
  if (id === '') throw new InputError(messages.missingId(), place);
  const [project] = splitProject(id);
  if (project) throw new InputError(messages.projectInId({ project }), place);
  if (id.includes('\\')) {
    // Backslashes in a path are a slip that can be mended.
    for (const [found, unknown] of (splitTyped(id)?.titles ?? id).matchAll(ESCAPES)) {
      if (unknown !== undefined) throw new InputError(messages.badEscape({ found }), place);
    }
  }
  return id;
}

/** The entry on one line, or nothing for a comment or a blank. */
export function parseLine(text: string, place: Place): Entry | undefined {
  if (text.length > LINE_LIMIT) throw new InputError(messages.lineTooLong({ limit: LINE_LIMIT }), place);
  // Ids spell these out, so real ones came with text that was pasted from a terminal or a page.
  const line = stripColour(text)
    .replace(/[\xa0\u202f]/g, ' ')
    .trim()
    .normalize();
  if (line === '' || line.startsWith('#')) {
    const version = VERSION_LINE.exec(line)?.[1];
    if (version && Number(version) > FORMAT_VERSION) throw new InputError(messages.newerFormat({ version }), place);
    return undefined;
  }
  if (/^(?:<{7}|={7}|>{7}|\|{7})/.test(line)) throw new InputError(messages.conflictMarker(), place);

  const head = HEAD.exec(line)![0];
  const outcomes = parseOutcomes(head, place);
  let rest = line.slice(head.length);
  let inside = '';
  const opening = OPENING.exec(rest)?.[0];
  if (opening) {
    const [before = '', after] = split(rest.slice(opening.length), ')', 2);
    if (after === undefined || /^\S/.test(after)) throw new InputError(messages.unclosedAttributes(), place);
    [inside, rest] = [before, after];
  }
  const hash = rest.search(/[ \t]#(?:[ \t]|$)/);
  const id = parseEntryId(hash < 0 ? rest : rest.slice(0, hash), place);
  const reason = hash < 0 ? undefined : rest.slice(hash + 2).trim() || undefined;
  const { conditions, signatures, until } = parseAttributes(inside, place);
  return { outcomes, id, conditions, signatures, until, reason, file: place.file, line: place.line };
}

/** Every entry of a file. Throws at the first malformed line. */
export function parseEntries(text: string, file: string): Entry[] {
  return text
    .split(text.includes('\r') ? /\r\n|\n|\r/ : '\n')
    .flatMap((line, index) => parseLine(line, { file, line: index + 1 }) ?? []);
}
