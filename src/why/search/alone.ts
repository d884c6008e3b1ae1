import { groupBy } from '../../result/group.js';
import { fileOf, resourceOf, SEPARATOR } from '../../result/id.js';
import type { Observation, Trial } from './trial.js';

/** Up to this many suspects in a file each run by themselves. More than that share as many runs. */
const MOST_TRIALS = 3;

/** The tests that must run for a test or a hook to run. */
export function testsFor(id: string, testsOfFile: readonly string[]): readonly string[] {
  if (!resourceOf(id)) return [id];
  const suite = id.slice(0, id.lastIndexOf(SEPARATOR)) + SEPARATOR;
  return testsOfFile.filter((test) => test.startsWith(suite));
}

/** By suspect, the trial that leaves out the rest of its file: `together` itself, where nothing can be left out. */
export function aloneTrials(ids: readonly string[], together: Trial, seen: Observation): Map<string, Trial> {
  const trials = new Map(ids.map((id) => [id, together]));
  const needs = (id: string): readonly string[] => testsFor(id, seen.testsIn(fileOf(id)));
  const separable = ids.filter((id) => needs(id).length < seen.testsIn(fileOf(id)).length);
  const turns = [...groupBy(separable, fileOf).values()].flatMap((inFile) =>
    inFile.map((id, index) => ({ id, turn: index % MOST_TRIALS })),
  );
  for (const sharing of groupBy(turns, ({ turn }) => turn).values()) {
    const own = sharing.map(({ id }) => id);
    const trial = { files: [...new Set(own.map(fileOf))], tests: [...new Set(own.flatMap(needs))] };
    for (const id of own) trials.set(id, trial);
  }
  return trials;
}
