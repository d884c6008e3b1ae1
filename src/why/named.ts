import { itemOf } from '../database/results-database.js';
import { RunnerDatabase } from '../database/runner-database.js';
import { resourceOf } from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import type { Run } from './lab/station.js';
import type { LastRun } from './last-run.js';

/**
 * The ids to diagnose for what a person named, given a run of those files. A suite stands for its regressions, or
 * else for what fails in it, or else for all its tests. A test that cannot start gives way to what stops it.
 */
export function namedSuspects(
  labels: readonly string[],
  { results, running }: Run,
  last: LastRun | undefined,
): string[] {
  const database = new RunnerDatabase(running.notes.files, results.map(itemOf));
  const byId = new Map(results.map((result) => [result.id, result]));
  const suspects = labels.flatMap((label) => {
    // Throws for a label that names nothing.
    const tests = database.expand([label]);
    if (resourceOf(label) && database.has('suite', label.split(' > ')[0]!)) return [label];
    const held = database.select([label]).items.flatMap(({ kind, id }) => (kind === 'suite' ? [] : id));
    const ids = new Set(held.map((id) => byId.get(id)!.get(Result.RESOURCE) ?? id));
    const choices = [
      last?.regressions.filter((id) => ids.has(id)) ?? [],
      [...ids].filter((id) => isFailure(byId.get(id)?.outcome ?? '')),
      tests.filter((id) => byId.get(id)!.outcome !== 'UNTESTED'),
    ];
    return choices.find((choice) => choice.length > 0) ?? tests;
  });
  return [...new Set(suspects)];
}
