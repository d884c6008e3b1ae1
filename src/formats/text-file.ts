import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, InputError, isInputError } from '../messages/error.js';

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
export function withFile<Value>(file: InputFile, use: (descriptor: number) => Value): Value {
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
export function detectEncoding(bytes: Uint8Array): Encoding {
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
