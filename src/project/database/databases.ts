import { splitProject, withProject } from '../../result/id.js';
import { joinMount, type Mount } from '../../result/mounts.js';
import { listedId, type Result } from '../../result/result.js';
import type { StoredRun } from '../../result/run.js';
import { Database, type Item } from './database.js';

export function itemOf(result: Result): Item {
  return { kind: result.kind === 'test' ? 'test' : 'resource', id: listedId(result) };
}

/** The tests that stored runs had. */
export class ResultsDatabase extends Database {
  readonly #runs: readonly StoredRun[];

  constructor(runs: readonly StoredRun[]) {
    super();
    this.#runs = runs;
  }

  items(): Item[] {
    const items: Item[] = [];
    for (const run of this.#runs) run.read((result) => void items.push(itemOf(result)));
    return items;
  }
}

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

/** Other databases, each at a folder: the item `x` of the one mounted at `y` is `y/x`. */
export class MountDatabase extends Database {
  readonly mounts: ReadonlyMap<Mount, Database>;

  constructor(mounts: Iterable<readonly [Mount, Database]>) {
    super();
    this.mounts = new Map(mounts);
  }

  *items(): Iterable<Item> {
    for (const [mount, database] of this.mounts) {
      for (const { kind, id } of database.items()) {
        const [project, rest] = splitProject(id);
        yield { kind, id: withProject(joinMount(mount, rest), project) };
      }
    }
  }
}
