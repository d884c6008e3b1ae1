import { readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { TextDecoder } from 'node:util';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { detectEncoding, type InputFile, withFile } from './text-file.js';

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
