import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stillRunning } from '../../src/gate/marks.js';
import { isAlive } from '../../src/store/is-alive.js';

/** What a worker had marked for a file that it did not finish. */
export interface Marks {
  /** Vitest's ids of the tests that had not ended. */
  readonly running: readonly string[];
  readonly workerGone: boolean;
}

/** Where the workers mark their running tests. Each removes its file when it is done, so what is left tells of a crash. */
export class MarkFolder {
  readonly path: string = join(tmpdir(), `qmexpect-marks-${process.pid}-${Math.random().toString(36).slice(2)}`);

  constructor() {
    try {
      mkdirSync(this.path, { mode: 0o700 });
    } catch {
      // No verdict rests on the marks. A crash is only explained less well.
    }
  }

  /** Removes the folder, and returns what was left in it by Vitest's id of each file. */
  take(): Map<string, Marks> {
    const left = new Map<string, Marks>();
    for (const name of existsSync(this.path) ? readdirSync(this.path) : []) {
      try {
        const running = stillRunning(readFileSync(join(this.path, name), 'utf8'));
        left.set(name.replace(/^\d+ /, ''), { running, workerGone: !isAlive(parseInt(name, 10)) });
      } catch {
        // Its worker has just finished.
      }
    }
    try {
      rmSync(this.path, { recursive: true, force: true });
    } catch {
      // Windows keeps a folder in which a worker still has a file open.
    }
    return left;
  }
}
