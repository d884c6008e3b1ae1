import type * as Fs from 'node:fs';
import { markLine } from '../../../src/gate/marks.js';

/** A browser has none, and neither has Node before 20.16. */
const fs = (globalThis.process as NodeJS.Process | undefined)?.getBuiltinModule?.('node:fs') as typeof Fs | undefined;
// Taken now, before a test can mock them.
const { closeSync, openSync, unlinkSync, writeSync } = fs ?? ({} as Partial<typeof Fs>);
const pid = fs && process.pid;

/** Marks the running tests in a file of this worker's. Vitest tells of them too late, if one kills the worker. */
export class Marker {
  #file: { readonly path: string; readonly descriptor: number } | undefined;

  /** `name` is that of a test file, unique in the run. */
  open(folder: unknown, name: string): void {
    this.close();
    if (!openSync || typeof folder !== 'string') return;
    const path = `${folder}/${pid} ${name}`;
    try {
      this.#file = { path, descriptor: openSync(path, 'w') };
    } catch {
      // A worker on another machine cannot reach the folder. A crash is then only explained less well.
    }
  }

  mark(test: string, running: boolean): void {
    try {
      if (this.#file) writeSync!(this.#file.descriptor, markLine(test, running));
    } catch {
      // As above: no verdict rests on the marks.
    }
  }

  close(): void {
    const file = this.#file;
    this.#file = undefined;
    try {
      if (file) closeSync!(file.descriptor);
      if (file) unlinkSync!(file.path);
    } catch {
      // The folder is removed when the run ends.
    }
  }
}
