import { groupBy } from '../../src/result/group.js';
import { isFailure, Result } from '../../src/result/result.js';

/**
 * Without the in-worker part, `--randomize` hides which of several tests with one title is which. They are then
 * judged as a group: each failure takes an id that excuses it while there is one, so only a surplus is red.
 */
export function arrangeNamesakes(results: readonly Result[], excuses: (result: Result) => boolean): void {
  for (const group of groupBy(results, ({ id }) => id.replace(/ <\d+>$/, '')).values()) {
    const free = new Set(group.map(({ id }) => id));
    const unplaced = group.filter((result) => {
      const fits = (id: string): boolean => excuses(Result.fromJSON({ ...result.toJSON(), id }));
      const id = group.length > 1 && isFailure(result.outcome) ? [...free].find(fits) : undefined;
      if (id !== undefined) free.delete((result.id = id));
      return id === undefined;
    });
    [...free].forEach((id, index) => (unplaced[index]!.id = id));
  }
}
