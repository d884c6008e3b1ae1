import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';

const FOOTER = '{"end":';

/** Follows a results file that another process is writing. */
export class Tail {
  readonly #path: string;
  #offset = 0;

  constructor(path: string) {
    this.#path = path;
  }

  #unread(): Buffer {
    if (!existsSync(this.#path)) return Buffer.alloc(0);
    const descriptor = openSync(this.#path, 'r');
    try {
      const bytes = Buffer.allocUnsafe(Math.max(0, fstatSync(descriptor).size - this.#offset));
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, this.#offset));
    } finally {
      closeSync(descriptor);
    }
  }

  /** The whole lines that are new. The footer waits until the writer has exited, since it may yet amend it. */
  lines(exited: boolean): string[] {
    const bytes = this.#unread();
    const lines: string[] = [];
    let start = 0;
    for (let end; (end = bytes.indexOf('\n', start)) >= 0; start = end + 1) {
      const line = bytes.toString('utf8', start, end);
      if (!exited && line.startsWith(FOOTER)) break;
      lines.push(line);
    }
    this.#offset += start;
    return lines;
  }
}
