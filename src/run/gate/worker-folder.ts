import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A folder that a run shares with its workers, for what they must know and for what they leave if they are killed. */
export class WorkerFolder {
  readonly path: string = join(tmpdir(), `qmexpect-workers-${process.pid}-${Math.random().toString(36).slice(2)}`);

  constructor() {
    try {
      mkdirSync(this.path, { mode: 0o700 });
    } catch {
      // Whatever must be written there fails in its turn. A crash is only explained less well.
    }
  }

  /** Removes the folder, and returns the text of each file in it by name. */
  take(): Map<string, string> {
    const left = new Map<string, string>();
    const quietly = (action: () => unknown): void => {
      try {
        action();
      } catch {
        // A worker has just finished with its file, or still has it open.
      }
    };
    for (const name of existsSync(this.path) ? readdirSync(this.path) : [])
      quietly(() => left.set(name, readFileSync(join(this.path, name), 'utf8')));
    quietly(() => rmSync(this.path, { recursive: true, force: true }));
    return left;
  }
}
