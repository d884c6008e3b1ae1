/** The results of earlier commits, kept so that each base runs only once. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BASES_FOLDER } from '../formats/read.js';
import { isInputError } from '../messages/error.js';
import { readBaseRuns } from '../project/check-rules.js';
import { makeResultsFolder, RESULTS_FOLDER } from '../project/last-run.js';
import { machineHere } from '../project/origin.js';
import { ResultsStream } from '../report/results-stream.js';
import { FileSink } from '../report/sinks.js';
import type { Stream } from '../report/stream.js';
import { VERSION } from '../run/gate/header.js';
import { faultsOfBase } from '../verdict/compare-runs.js';

/** The most that is kept, beside the file that was used last. */
const MOST = { files: 20, bytes: 100 * 2 ** 20 };

/** Where the results of a commit are kept. `command` is all else that decides which tests run, and how. */
export function keptPath(root: string, commit: string, command: unknown): string {
  const hash = createHash('sha256').update(JSON.stringify([VERSION, machineHere(), command]));
  return join(root, RESULTS_FOLDER, BASES_FOLDER, `${commit.slice(0, 12)}-${hash.digest('hex').slice(0, 12)}.jsonl`);
}

async function faultsIn(root: string, path: string): Promise<string[]> {
  try {
    return faultsOfBase(await readBaseRuns(root, path));
  } catch (error) {
    if (!isInputError(error)) throw error;
    return [error.message];
  }
}

/** Whether there are whole results at this path. If so they count as used. */
export async function isKept(root: string, path: string): Promise<boolean> {
  if (!existsSync(path) || (await faultsIn(root, path)).length > 0) return false;
  utimesSync(path, new Date(), new Date());
  return true;
}

function dropLeastUsed(folder: string): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { name, size: stats.size, used: stats.mtimeMs } : [];
  });
  let bytes = 0;
  for (const [index, { name, size }] of files
    .sort((a, b) => b.used - a.used)
    .slice(1)
    .entries()) {
    bytes += size;
    if (index >= MOST.files || bytes > MOST.bytes) rmSync(join(folder, name), { force: true });
  }
}

/** Has `run` write its results to a stream, and keeps them at `path` if they are whole. Returns why not, if they are not. */
export async function keepResults(
  root: string,
  path: string,
  run: (stream: Stream) => Promise<void>,
): Promise<string[]> {
  makeResultsFolder(root);
  const sink = new FileSink(`${path}.${process.pid}`);
  try {
    await run(new ResultsStream(sink));
    sink.close();
    const faults = await faultsIn(root, sink.path);
    if (faults.length === 0) renameSync(sink.path, path);
    return faults;
  } finally {
    sink.close();
    rmSync(sink.path, { force: true });
    dropLeastUsed(dirname(path));
  }
}
