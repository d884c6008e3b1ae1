import { fileId } from '../../result/id.js';
import type { Replay, Schedule } from '../job.js';

/** Follows a run from inside the runner, so that it can be repeated. Paths are relative to the root. */
export class ScheduleRecorder {
  readonly #order = new Set<string>();
  readonly #reach = new Map<string, number>();
  readonly #snapshotted = new Set<string>();

  started(key: string): void {
    this.#order.add(key);
  }

  ended(key: string, path: string): void {
    this.#reach.set(fileId(path), this.#order.add(key).size);
  }

  snapshotsSaved(path: string, { added, updated }: { added: number; updated: number }): void {
    if (added + updated > 0) this.#snapshotted.add(fileId(path));
  }

  schedule(choices: Omit<Replay, 'order'>): Schedule {
    return {
      ...choices,
      order: [...this.#order],
      reach: Object.fromEntries(this.#reach),
      snapshotted: [...this.#snapshotted],
    };
  }
}

/** The files that the replay names, in its order. */
export function replayed<File>(files: readonly File[], { order }: Replay, keyOf: (file: File) => string): File[] {
  const byKey = new Map(files.map((file) => [keyOf(file), file]));
  return order.flatMap((key) => byKey.get(key) ?? []);
}
