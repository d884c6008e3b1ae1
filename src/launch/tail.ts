import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';

const FOOTER = '{"end":';

/** Follows a results file that another process is writing. */
export class Tail {
  readonly #path: string;
  #descriptor: number | undefined;
  #offset = 0;

  constructor(path: string) {
    this.#path = path;
  }

  #unread(): Buffer | undefined {
    const descriptor = (this.#descriptor ??= existsSync(this.#path) ? openSync(this.#path, 'r') : undefined);
    const size = descriptor === undefined ? 0 : fstatSync(descriptor).size - this.#offset;
    if (size <= 0) return undefined;
    const bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(descriptor!, bytes, 0, size, this.#offset));
  }

  /** The whole lines that are new. The footer waits until the writer has exited, since it may yet amend it. */
  lines(exited: boolean): string[] {
    const bytes = this.#unread();
    if (!bytes) return [];
    let end = bytes.lastIndexOf('\n') + 1;
    const last = bytes.subarray(0, Math.max(0, end - 1)).lastIndexOf('\n') + 1;
    if (!exited && bytes.toString('latin1', last, last + FOOTER.length) === FOOTER) end = last;
    this.#offset += end;
    return end === 0 ? [] : bytes.toString('utf8', 0, end - 1).split('\n');
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }
}
