import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { TextDecoder } from 'node:util';
import { messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, InputError, isInputError } from '../messages/error.js';

const CHUNK = 2 ** 16;
const LINE_LIMIT = 100_000_000;

/**
 * Calls `each` for every line of a file of any size, until it returns false. `ended` is false for a
 * last line without a line end, which may have been cut.
 */
export function eachLine(file: InputFile, each: (text: string, line: number, ended: boolean) => boolean): void {
  withFile(file, (descriptor) => {
    const chunk = Buffer.allocUnsafe(CHUNK);
    let decode: ((bytes: Buffer) => string) | undefined;
    let rest = '';
    let line = 0;
    let checked = false;
    for (let size; (size = readSync(descriptor, chunk)) > 0;) {
      const bytes = chunk.subarray(0, size);
      const text = (decode ??= decoderFor(bytes))(bytes);
      // The quick decoder puts this for bytes that are not UTF-8, but a title may also have it.
      if (!checked && text.includes('\ufffd')) checked = checkEncoding(descriptor, file);
      let start = 0;
      for (let end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
        if (!each(rest + text.slice(start, end), ++line, true)) return;
        rest = '';
      }
      rest += text.slice(start);
      if (rest.length > LINE_LIMIT) {
        throw new InputError(messages.lineTooLong({ limit: LINE_LIMIT }), { file: file.name, line: line + 1 });
      }
    }
    if (rest) each(rest, line + 1, false);
  });
}

/** Throws at the first line that is not valid in the file's encoding. */
function checkEncoding(descriptor: number, { name: file }: InputFile): true {
  const chunk = Buffer.allocUnsafe(CHUNK);
  let decoder: TextDecoder | undefined;
  let line = 1;
  for (let size, position = 0; (size = readSync(descriptor, chunk, 0, CHUNK, position)) > 0; position += size) {
    decoder ??= new TextDecoder(detectEncoding(chunk).charset, { fatal: true });
    for (let start = 0, end; start < size; start = end) {
      end = Math.min(chunk.indexOf(0x0a, start) + 1 || size, size);
      try {
        decoder.decode(chunk.subarray(start, end), { stream: true });
      } catch {
        throw new InputError(decoder.encoding === 'utf-8' ? messages.notUtf8() : messages.notUtf16(), { file, line });
      }
      if (chunk[end - 1] === 0x0a) line++;
    }
  }
  return true;
}

function decoderFor(head: Buffer): (bytes: Buffer) => string {
  const { charset, bom } = detectEncoding(head);
  if (charset === 'utf-8' && !bom) {
    const quick = new StringDecoder('utf8');
    return (bytes) => quick.write(bytes);
  }
  const decoder = new TextDecoder(charset);
  return (bytes) => decoder.decode(bytes, { stream: true });
}

/** A file to read. */
export interface InputFile {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
}

export interface Encoding {
  readonly charset: 'utf-8' | 'utf-16le' | 'utf-16be';
  readonly bom: boolean;
}

export const UTF8: Encoding = { charset: 'utf-8', bom: false };

const MEGABYTE = 2 ** 20;
/** For a file that is read whole. */
const SIZE_LIMIT_MB = 400;

/** Turns what the system throws while `read` runs into an error that names the file. */
function naming<Value>({ name }: InputFile, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (isInputError(error) || !(error instanceof Error && 'syscall' in error)) throw error;
    const problem =
      errorCode(error) === 'ENOENT' ? messages.fileMissing() : messages.fileUnreadable({ detail: errorMessage(error) });
    throw new InputError(problem, { file: name }, { cause: error });
  }
}

/** Opens the file for `use`, which reads it in pieces. */
function withFile<Value>(file: InputFile, use: (descriptor: number) => Value): Value {
  const descriptor = naming(file, () => openSync(file.path, 'r'));
  try {
    return naming(file, () => use(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

/** Reads by path and not by descriptor, which Yarn's Plug'n'Play does not support for a package's files in a zip. */
export function readBytes(file: InputFile): Buffer {
  return naming(file, () => {
    if (statSync(file.path).size <= SIZE_LIMIT_MB * MEGABYTE) return readFileSync(file.path);
    throw new InputError(messages.fileTooLarge({ limit: SIZE_LIMIT_MB }), { file: file.name });
  });
}

/** The first bytes, from which a file's format is told. */
export function readHead(file: InputFile): Buffer {
  const head = Buffer.alloc(4096);
  return withFile(file, (descriptor) => head.subarray(0, readSync(descriptor, head, 0, head.length, 0)));
}

/** Goes by the byte-order mark or, for UTF-16 without one, by the zero half of its first characters. */
function detectEncoding(bytes: Uint8Array): Encoding {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return { charset: 'utf-16le', bom: true };
  if (first === 0xfe && second === 0xff) return { charset: 'utf-16be', bom: true };
  if (first && second === 0 && third && fourth === 0) return { charset: 'utf-16le', bom: false };
  if (first === 0 && second && third === 0 && fourth) return { charset: 'utf-16be', bom: false };
  return { charset: 'utf-8', bom: first === 0xef && second === 0xbb && third === 0xbf };
}

/** The start of a file as text, however it is encoded and wherever it is cut. */
export function decodeHead(head: Uint8Array): string {
  return new TextDecoder(detectEncoding(head).charset).decode(head).trimStart();
}

function firstInvalidLine(bytes: Buffer): number {
  return (
    bytes
      .toString('latin1')
      .split('\n')
      .findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1
  );
}

/** A legacy code page is refused: which one it is can only be guessed, and a wrong guess would change ids. */
export function decodeText(bytes: Buffer, file: string): { text: string; encoding: Encoding } {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding.charset, { fatal: true }).decode(bytes);
  } catch {
    if (encoding.charset !== 'utf-8') throw new InputError(messages.notUtf16(), { file });
    throw new InputError(messages.notUtf8(), { file, line: firstInvalidLine(bytes) });
  }
  if (text.includes('\0')) throw new InputError(messages.notText(), { file });
  return { text, encoding };
}

export function encodeText(text: string, { charset, bom }: Encoding): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, charset === 'utf-8' ? 'utf8' : 'utf16le');
  return charset === 'utf-16be' ? bytes.swap16() : bytes;
}

/** The one way to read a file that a person wrote. */
export function readText(file: InputFile): string {
  return decodeText(readBytes(file), file.name).text;
}

/** For a file that a program wrote, which may stop in the middle of a character. */
export function decodeUpToCut(bytes: Buffer): string | undefined {
  const { charset, bom } = detectEncoding(bytes);
  if (charset === 'utf-8' && isUtf8(bytes)) return bytes.toString('utf8', bom ? 3 : 0);
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

export function readTextUpToCut(file: InputFile): string {
  const bytes = readBytes(file);
  return decodeUpToCut(bytes) ?? decodeText(bytes, file.name).text;
}
