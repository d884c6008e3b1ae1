/** The last run as the page follows it: while it is written, and when two runs have fought over its file. */
import { messages } from '../messages/catalogue.js';
import { errorCode, isInputError } from '../messages/error.js';
import { hasLiveWriter, resultsPath } from '../project/last-run.js';
import { lastRunPaths, openStoredRuns } from '../project/stored-runs.js';
import type { Annotations } from '../result/result.js';
import { END_TIME, inMemory, type RunInMemory } from '../result/run.js';
import { stampOf } from './judging.js';

export interface LastRun {
  /** Changes whenever what `read` gives may have. */
  readonly stamp: string;
  read(): Promise<RunInMemory[]>;
}

export async function lastRunIn(root: string, annotations: Annotations): Promise<LastRun> {
  const read = async (paths: string[]): Promise<RunInMemory[]> =>
    (await openStoredRuns(root, paths, annotations)).map(inMemory);
  try {
    const paths = await lastRunPaths(root);
    return { stamp: stampOf(paths), read: async () => (paths.length > 0 ? read([]) : []) };
  } catch (error) {
    // A run is replacing the files this very moment.
    if (errorCode(error)) return { stamp: '', read: async () => [] };
    if (!isInputError(error)) throw error;
    // They may not be the last run's. What they show is worth seeing, and must not pass for green.
    const doubted = ({ end, ...run }: RunInMemory): RunInMemory => ({
      ...run,
      end: { ...end, problems: [...end.problems, error.message] },
    });
    const paths = [resultsPath(root)];
    return { stamp: error.message + stampOf(paths), read: async () => (await read(paths)).map(doubted) };
  }
}

/** Whether the run has no end yet, and its process is there to write one. */
export function isGoing(root: string, parts: readonly RunInMemory[]): boolean {
  const isOpen = ({ end }: RunInMemory): boolean =>
    !end.complete && end.problems.length === 0 && !end.annotations?.[END_TIME];
  return parts.some(isOpen) && hasLiveWriter(root);
}

/** For a run of the page's that has ended without a word on disk. */
export function runWithout(problem: string = messages.guiUnfinished()): RunInMemory {
  return { source: '', header: { annotations: {} }, results: [], end: { complete: false, problems: [problem] } };
}
