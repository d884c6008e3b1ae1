import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stillRunning } from '../../src/gate/marks.js';

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Where the workers mark their running tests. Each removes its file when it is done, so what is left tells of a crash. */
export class MarkFolder {
  readonly path: string = mkdtempSync(join(tmpdir(), 'qmexpect-marks-'));

  /** Removes the folder. Returns Vitest's ids of the unfinished tests, by that of their file. */
  take(): Map<string, string[]> {
    const names = readdirSync(this.path);
    const dead = names.filter((name) => !isAlive(parseInt(name, 10)));
    const left = (dead.length > 0 ? dead : names).map(
      (name) => [name.replace(/^\d+ /, ''), stillRunning(readFileSync(join(this.path, name), 'utf8'))] as const,
    );
    rmSync(this.path, { recursive: true, force: true });
    return new Map(left);
  }
}
