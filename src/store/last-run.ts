import { accessSync, constants, existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openJsonl } from '../formats/jsonl.js';
import type { InputFile } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { inputFile } from '../project/root.js';
import type { Shard } from '../result/run.js';

export const RESULTS_FOLDER = '.qmexpect';

const RESULTS_NAME = /^results(?:-\d+(-of-\d+))?\.jsonl$/;

const CONTESTED = '.contested';

/** Whether a file of this name in the results folder is one that runs replace. */
export function isResultsName(name: string): boolean {
  return RESULTS_NAME.test(name);
}

export function resultsPath(root: string, shard?: Shard): string {
  return join(root, RESULTS_FOLDER, shard ? `results-${shard.index}-of-${shard.count}.jsonl` : 'results.jsonl');
}

function storedResults(root: string): { path: string; set: string }[] {
  const folder = join(root, RESULTS_FOLDER);
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    const match = RESULTS_NAME.exec(name);
    return match ? [{ path: join(folder, name), set: match[1] ?? '' }] : [];
  });
}

function hasEnded(path: string): boolean {
  try {
    return openJsonl(inputFile(path)).read(() => {}).complete;
  } catch {
    return false;
  }
}

/** The folder ignores itself in git. */
export function makeResultsFolder(root: string): void {
  const ignore = join(root, RESULTS_FOLDER, '.gitignore');
  mkdirSync(join(root, RESULTS_FOLDER), { recursive: true });
  if (!existsSync(ignore)) writeFileSync(ignore, '*\n');
}

/** Makes the results folder, and returns the path for this run's file. */
export function prepareResults(root: string, shard?: Shard): string {
  const path = resultsPath(root, shard);
  try {
    makeResultsFolder(root);
    rmSync(path + CONTESTED, { force: true });
    // A shard that has run here before starts a new round, which the old round's other shards must not complete.
    if (shard && existsSync(path)) {
      const old = storedResults(root).filter(({ set }) => set === `-of-${shard.count}`);
      for (const other of old) if (hasEnded(other.path)) rmSync(other.path, { force: true });
    }
  } catch (error) {
    throw new InputError(messages.fileUnwritable({ detail: errorMessage(error) }), { file: inputFile(path).name });
  }
  return path;
}

/** Records that the file at `path` is no longer that of the run which opened it. */
export function markContested(path: string): void {
  if (basename(dirname(path)) === RESULTS_FOLDER) writeFileSync(path + CONTESTED, '');
}

/** Refuses a file that may well not be of the last run. */
function trusted(path: string): InputFile {
  const file = inputFile(path);
  if (existsSync(path + CONTESTED)) throw new InputError(messages.lastRunContested(), { file: file.name });
  try {
    accessSync(path, constants.W_OK);
  } catch {
    throw new InputError(messages.lastRunReadOnly(), { file: file.name });
  }
  return file;
}

/** The newest results file and, if that is a shard, the others of its set. */
export function lastRunFiles(root: string): InputFile[] {
  const stored = storedResults(root).map((file) => ({ ...file, time: statSync(file.path).mtimeMs }));
  const [newest] = stored.toSorted((a, b) => b.time - a.time);
  if (!newest) throw new InputError(messages.noLastRun({ folder: inputFile(join(root, RESULTS_FOLDER)).name }));
  return stored.filter(({ set }) => set === newest.set).map(({ path }) => trusted(path));
}
