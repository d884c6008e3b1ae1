import { listedId, type Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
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
