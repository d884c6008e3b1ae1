import { isUtf8 } from 'node:buffer';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { decodeText, decodeUpToCut, type InputFile, readBytes } from './text-file.js';

const PART = /\s+|<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^>[]*>/iy;

/** Where the declaration, the comments and a DOCTYPE without definitions end. */
export function prologLength(text: string): number {
  let length = 0;
  for (PART.lastIndex = 0; PART.test(text);) length = PART.lastIndex;
  return length;
}

/** The name of the root element, if the text reaches past it. */
export function rootName(text: string): string | undefined {
  const start = prologLength(text);
  return /^<([^\s<>/!?]+)[\s/>]/.exec(text.slice(start, start + 200))?.[1];
}

const DECLARED = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/;
const REFERENCE = /&(?:(lt|gt|amp|quot|apos)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/g;
const NAMED: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Replaces XML's five entities and references to characters. Any other entity stays as it is written. */
export function decodeReferences(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(REFERENCE, (whole, name?: string, decimal?: string, hex: string = '') => {
    if (name) return NAMED[name]!;
    const code = decimal ? Number(decimal) : parseInt(hex, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Python 2's bytes, given as Latin-1: UTF-8 wherever they are valid as that. */
export function preferUtf8(latin1: string): string {
  return latin1.replace(/[\x80-\xff]+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : run;
  });
}

function decodeDeclared(bytes: Buffer, file: string): string {
  const name = DECLARED.exec(bytes.toString('latin1', 0, 200))?.[1] ?? 'utf-8';
  if (/^utf-?(?:8|16)/i.test(name)) return decodeText(bytes, file).text;
  if (/^(?:iso-8859-1|latin-?1)$/i.test(name)) return preferUtf8(bytes.toString('latin1'));
  try {
    return new TextDecoder(name).decode(bytes);
  } catch {
    throw new InputError(messages.xmlEncoding({ name }), { file, line: 1 });
  }
}

/** The text of an XML file. Valid UTF-8 wins over the declaration, since QMTest writes it under ISO-8859-1. */
export function readXmlText(file: InputFile): string {
  const bytes = readBytes(file);
  return decodeUpToCut(bytes) ?? decodeDeclared(bytes, file.name);
}
