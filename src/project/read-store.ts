/** The store as it is now, for whoever follows it while runs come and go. */
import { statSync } from 'node:fs';
import { isWhole } from '../result/coverage.js';
import type { Annotations } from '../result/result.js';
import { END_TIME, inMemory, type RunInMemory } from '../result/run.js';
import { hasLiveWriter, resultsPath } from './last-run.js';
import { latestResults, type NamedRuns, startedSince } from './latest-results.js';
import { lastRunPaths, openStoredRuns } from './stored-runs.js';

export interface KnownRuns {
  /** What a command reads: the named files, or the last run. */
  readonly last: readonly RunInMemory[];
  /** The same, unless that has only some of the tests. */
  readonly latest: readonly RunInMemory[];
}

async function lastRunIn(root: string, annotations: Annotations): Promise<RunInMemory[]> {
  const paths = await lastRunPaths(root);
  return paths.length > 0 ? (await openStoredRuns(root, [], annotations)).map(inMemory) : [];
}

/** Whether the run has no end yet, and its process is there to write one. */
function isGoing(root: string, parts: readonly RunInMemory[]): boolean {
  const isOpen = ({ end }: RunInMemory): boolean =>
    !end.complete && end.problems.length === 0 && !end.annotations?.[END_TIME];
  return (parts.length === 0 || parts.some(isOpen)) && hasLiveWriter(root);
}

/** The runs in the store or, while one is being written, that one so far. */
export async function readStore(
  root: string,
  annotations: Annotations,
  named: NamedRuns | undefined,
): Promise<KnownRuns | { going: readonly RunInMemory[] }> {
  const last = await lastRunIn(root, annotations).catch((error: unknown) => {
    // A run has made its file, and written nothing yet.
    if (hasLiveWriter(root) && !statSync(resultsPath(root), { throwIfNoEntry: false })?.size) return [];
    throw error;
  });
  if (isGoing(root, last)) return { going: last };
  if (named && !startedSince(last, named.since)) return { last: named.runs, latest: named.runs };
  // A check speaks of the tests that it compared, and of no others.
  const standsAlone = !named && (isWhole(last) || last.some(({ header }) => header.check));
  const latest = standsAlone ? last : await latestResults(root, annotations, named);
  const isLastAlone = latest.length === last.length && latest.every(({ source }, at) => source === last[at]!.source);
  return { last, latest: isLastAlone && !named ? last : latest };
}
