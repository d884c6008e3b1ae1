import { readRuns } from '../formats/read.js';
import { inputFile } from '../project/root.js';
import type { Annotations } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { lastRunFiles } from './last-run.js';
import { expandWildcards } from './wildcards.js';

/** The runs in the named files or, if none is named, the last run. `annotations` fill in what a run did not record. */
export async function openStoredRuns(
  root: string,
  paths: readonly string[],
  annotations: Annotations = {},
): Promise<StoredRun[]> {
  const runs = await readRuns(
    paths.length > 0 ? paths.flatMap(expandWildcards).map(inputFile) : lastRunFiles(root),
    root,
  );
  return runs.map((run) => ({
    source: run.source,
    header: { ...run.header, annotations: { ...annotations, ...run.header.annotations } },
    read: (each) => run.read(each),
  }));
}
