import { readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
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
    for (let size; (size = readSync(descriptor, chunk)) > 0;) {
      const bytes = chunk.subarray(0, size);
      const text = (decode ??= decoderFor(bytes))(bytes);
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

function decoderFor(head: Buffer): (bytes: Buffer) => string {
  const { charset, bom } = detectEncoding(head);
  if (charset === 'utf-8' && !bom) {
    const quick = new StringDecoder('utf8');
    return (bytes) => quick.write(bytes);
  }
  const decoder = new TextDecoder(charset);
  return (bytes) => decoder.decode(bytes, { stream: true });
}
