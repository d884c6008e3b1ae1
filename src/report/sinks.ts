import {
  closeSync,
  fstatSync,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  statSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { io, type Printer } from '../messages/io.js';
import { inputFile } from '../project/root.js';
import type { Sink } from './stream.js';
import { printable } from './terminal.js';

const BUFFER = 2 ** 16;
const FLUSH_MS = 100;

export function processSink(stream: Printer): Sink {
  return { terminal: stream.isTTY ?? false, write: (text) => void stream.write(text) };
}

/** Says something to the person at the terminal, outside any report. */
export function warn(message: string): void {
  const line = `${messages.prefix()}${printable(message)}\n`;
  if (io !== process) return void io.stderr.write(line);
  try {
    // Not through process.stderr, which runners buffer and which may be gone when the process exits.
    writeSync(2, line);
  } catch {
    // Standard error is closed, and the exit code must speak alone.
  }
}

/** A new file, written in large pieces but never far behind, since another process may be following it. */
export class FileSink implements Sink {
  readonly terminal = false;
  readonly path: string;
  readonly #descriptor: number;
  #pending = '';
  #timer: NodeJS.Timeout | undefined;
  #failure: unknown;
  #written = 0;
  #cut = false;
  #closed = false;

  /** With `append`, it shares a file that is there with other writers of whole lines. */
  constructor(path: string, append: boolean = false) {
    this.path = path;
    this.#descriptor = this.#attempt(() => {
      if (append) return openSync(path, 'a');
      mkdirSync(dirname(path), { recursive: true });
      try {
        // With a file of its own, a run cannot mix its lines with those of another that has the name open.
        if (lstatSync(path).isFile()) unlinkSync(path);
      } catch {
        // There is none, or its folder is read-only; opening it empties it.
      }
      return openSync(path, 'w');
    });
  }

  #attempt<Value>(action: () => Value): Value {
    try {
      return action();
    } catch (error) {
      throw new InputError(messages.fileUnwritable({ detail: errorMessage(error) }), {
        file: inputFile(this.path).name,
      });
    }
  }

  write(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= BUFFER) this.flush();
    else this.#timer ??= setTimeout(() => this.#flushQuietly(), FLUSH_MS).unref();
  }

  /** For when nobody can take an error. The next `flush` throws it. */
  #flushQuietly(): void {
    try {
      this.flush();
    } catch (error) {
      this.#failure = error;
    }
  }

  /** Returns the size of the file. */
  flush(): number {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#failure) throw this.#failure as Error;
    const bytes = Buffer.from(this.#pending);
    this.#pending = '';
    this.#attempt(() => {
      const place = (done: number): number | null => (this.#cut ? this.#written + done : null);
      for (let done = 0; done < bytes.length;) done += writeSync(this.#descriptor, bytes, done, undefined, place(done));
    });
    return (this.#written += bytes.length);
  }

  /** Whether the path now leads to another file. */
  get replaced(): boolean {
    const { ino } = fstatSync(this.#descriptor);
    return (statSync(this.path, { throwIfNoEntry: false })?.ino ?? ino) !== ino;
  }

  /** Takes back all that was written from `offset` on. */
  cut(offset: number): void {
    this.#attempt(() => ftruncateSync(this.#descriptor, offset));
    [this.#written, this.#cut] = [offset, true];
  }

  /** Never throws: by now a file that could not be written is a fault of its stream. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#flushQuietly();
    closeSync(this.#descriptor);
  }
}
