import { Database, type Item } from './database.js';

/** What a runner collected. Its tests are source files, so it cannot be written to. */
export class RunnerDatabase extends Database {
  /** The ids of all test files, loaded or not. */
  readonly files: readonly string[];
  readonly #collected: readonly Item[];

  constructor(files: readonly string[], collected: readonly Item[]) {
    super();
    this.files = files;
    this.#collected = collected;
  }

  items(): Item[] {
    return [...this.files.map((id): Item => ({ kind: 'suite', id })), ...this.#collected];
  }
}
