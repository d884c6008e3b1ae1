import { fileOf, parseId } from '../../result/id.js';
import type { Result } from '../../result/result.js';
import { existsIn } from '../../project/on-disk.js';

/** A reason for red that belongs to no result. */
export interface Problem {
  readonly message: string;
  /** The path from the root of the test file that it came from, if that is known. */
  readonly path?: string | undefined;
  /** The tests that were running, if it is that a process has ended. */
  readonly crashed?: readonly string[];
  /** The same, if it is an error that nothing handled. */
  readonly running?: readonly string[] | undefined;
}

/** What the earlier runs of a watch session found, so that a run of one file is judged with all the others. */
export class WatchMemory {
  /** By file, then by id. */
  readonly #known = new Map<string, ReadonlyMap<string, Result>>();
  #problems: readonly Problem[] = [];
  #current = new Map<string, Map<string, Result>>();
  #held: Result[] = [];

  /** Returns false for a skipped test that was known to run. Only the run's end tells if a filter left it out. */
  add(result: Result): boolean {
    const file = fileOf(result.id);
    const results = this.#current.get(file) ?? new Map<string, Result>();
    this.#current.set(file, results.set(result.id, result));
    const before = result.outcome === 'UNTESTED' ? this.#known.get(file)?.get(result.id) : undefined;
    if (!before || before.outcome === 'UNTESTED') return true;
    this.#held.push(result);
    return false;
  }

  /** Ends a run. Returns the results that it has yet to count, and all the problems that still stand. */
  close(root: string, filtered: boolean, found: readonly Problem[]): { results: Result[]; problems: Problem[] } {
    const exists = existsIn(root);
    const [current, held] = [this.#current, this.#held];
    [this.#current, this.#held] = [new Map(), []];
    const results = held.map((result) => {
      const file = fileOf(result.id);
      const standing = filtered ? this.#known.get(file)!.get(result.id)! : result;
      current.get(file)!.set(result.id, standing);
      return standing;
    });
    for (const [file, own] of this.#known) {
      if (!exists(parseId(file).path)) this.#known.delete(file);
      else if (!current.has(file)) for (const result of own.values()) results.push(result);
    }
    for (const [file, own] of current) this.#known.set(file, own);

    const ran = new Set(Array.from(current.keys(), (file) => parseId(file).path));
    const stands = ({ path }: Problem): boolean => path !== undefined && !ran.has(path) && exists(path);
    const problems = [...this.#problems.filter(stands), ...found];
    this.#problems = problems;
    return { results, problems };
  }
}

const memories = new Map<string, WatchMemory>();

/** Jest makes its reporters anew for each run, so the memory belongs to the process. */
export function watchMemory(root: string): WatchMemory {
  if (!memories.has(root)) memories.set(root, new WatchMemory());
  return memories.get(root)!;
}
