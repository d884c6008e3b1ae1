import { isJsonl } from './jsonl.js';
import { decodeHead } from './text-file.js';

/** `text` is anything else, such as entries. */
export type Syntax = 'jsonl' | 'pickle' | 'xml' | 'json' | 'text';

/** A version number in protocol 0, 1 or 2, or the result with which the oldest files start. */
const PICKLE = /^(?:I\d\n\.|K[\x01-\x08]\.|\x80[\x02-\x05]|\(?[ci](?:qm\.test\.|copy_reg\n))/;

/** What a file is written in, going by its first bytes. */
export function syntaxOf(bytes: Buffer): Syntax {
  if (PICKLE.test(bytes.toString('latin1', 0, 20))) return 'pickle';
  const head = decodeHead(bytes);
  if (isJsonl(head)) return 'jsonl';
  // Entries may start with git's conflict marker.
  return /^<(?!<)/.test(head) ? 'xml' : head.startsWith('{') ? 'json' : 'text';
}
