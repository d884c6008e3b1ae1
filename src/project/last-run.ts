import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { footerLine, headerLine, openJsonl } from '../formats/jsonl.js';
import { EARLIER_FOLDER } from '../formats/read.js';
import { decodeHead, type InputFile, readHead } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { type RunInMemory, SCRIPT, type Shard, START_TIME } from '../result/run.js';
import { isAlive } from './atomic-write.js';
import { inputFile } from './root.js';

export const RESULTS_FOLDER = '.qmexpect';

const RESULTS_NAME = /^results(?:-\d+(-of-\d+))?\.jsonl$/;

const CONTESTED = '.contested';
/** Holds the id of the process that last started to write a results file. */
const WRITER = '.writer';
const OUR_OUTPUT = /^(?:\{"qmexpect"|<\?xml.*\s<results>)/;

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

/** Beside the oldest, which is usually the whole run. */
const MOST_EARLIER = 50;

/** The runs before the last, the oldest first. */
function earlierResults(root: string): string[] {
  const folder = join(root, RESULTS_FOLDER, EARLIER_FOLDER);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.run')) : [];
  return names.sort().map((name) => join(folder, name));
}

/** Takes a results file out of the way of the next run, which may have only some of its tests. */
function setAside(path: string): void {
  try {
    const stats = lstatSync(path);
    const folder = join(dirname(path), EARLIER_FOLDER);
    if (!stats.isFile() || existsSync(path + CONTESTED)) return;
    mkdirSync(folder, { recursive: true });
    renameSync(path, join(folder, `${stats.mtimeMs.toFixed(3).padStart(18, '0')}-${basename(path, '.jsonl')}.run`));
    for (const old of earlierResults(dirname(dirname(path))).slice(1, -MOST_EARLIER)) rmSync(old, { force: true });
  } catch {
    // There is none, or another run has it open. No verdict rests on what is kept.
  }
}

/** After a whole run, which has the latest result of every test. The numbers of the groups go too. */
export function forgetEarlierRuns(root: string): void {
  try {
    rmSync(join(root, RESULTS_FOLDER, EARLIER_FOLDER), { recursive: true, force: true });
  } catch {
    // Whoever reads them lays the whole run over them.
  }
}

/** A script that narrows its runners never makes a whole run. So its earlier runs go once it has had all their files again. */
export function forgetRunsOfScript(root: string, { header, end }: Pick<RunInMemory, 'header' | 'end'>): void {
  const loaded = new Set(end.filtered ? [] : end.loaded);
  try {
    for (const path of earlierResults(root)) {
      const run = openJsonl(inputFile(path));
      const isSameScript = run.header.annotations[SCRIPT] === header.annotations[SCRIPT];
      if (isSameScript && run.read(() => {}).loaded?.every((file) => loaded.has(file))) rmSync(path, { force: true });
    }
  } catch {
    // Whoever reads them lays this run over them.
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
    const isRepeat = existsSync(path);
    setAside(path);
    rmSync(path + CONTESTED, { force: true });
    writeFileSync(join(root, RESULTS_FOLDER, WRITER), String(process.pid));
    // A shard that has run here before starts a new round, which the old round's other shards must not complete.
    if (shard && isRepeat) {
      const old = storedResults(root).filter(({ set }) => set === `-of-${shard.count}`);
      for (const other of old) if (hasEnded(other.path)) setAside(other.path);
    }
  } catch (error) {
    throw new InputError(messages.fileUnwritable({ detail: errorMessage(error) }), { file: inputFile(path).name });
  }
  return path;
}

/** Whether the process that writes the results of this root is still there. */
export function hasLiveWriter(root: string): boolean {
  const path = join(root, RESULTS_FOLDER, WRITER);
  const pid = existsSync(path) ? Number(readFileSync(path, 'utf8')) : 0;
  return pid > 0 && isAlive(pid);
}

/** After a run that keeps no results, an earlier run's must not pass for the last. `inputs` stay. */
export function forgetLastRun(root: string, inputs: readonly string[]): void {
  for (const { path } of storedResults(root)) if (!inputs.includes(path)) rmSync(path, { force: true });
  forgetEarlierRuns(root);
}

/** Replaces a file that holds results of ours. One that cannot be replaced is not read as the last run. */
function replaceResults(path: string, text: () => string, isAnotherRun: boolean): void {
  try {
    const isOurs = basename(dirname(path)) === RESULTS_FOLDER || OUR_OUTPUT.test(decodeHead(readHead(inputFile(path))));
    const content = isOurs && text();
    if (content && isAnotherRun && basename(dirname(path)) === RESULTS_FOLDER) setAside(path);
    if (content) rmSync(path, { force: true });
    if (content) writeFileSync(path, content);
  } catch {
    // There is no such file.
  }
}

/** For a run that never started: what an earlier run left at these paths must not pass for its results. */
export function recordNoRun(paths: readonly string[], problem: string): void {
  const header = headerLine({ annotations: { [START_TIME]: new Date().toISOString() } });
  for (const path of paths)
    replaceResults(path, () => header + footerLine({ complete: false, problems: [problem], loaded: [] }), true);
}

/**
 * For a run that was refused, as for a mistyped flag. The last run's results stay, but are red, so they cannot pass for
 * this run's.
 */
export function addProblemToLastRun(root: string, problem: string): void {
  for (const { path } of storedResults(root)) {
    replaceResults(
      path,
      () => {
        const [text, end] = [readFileSync(path, 'utf8'), openJsonl(inputFile(path)).read(() => {})];
        const footer = footerLine({ ...end, problems: [...new Set([...end.problems, problem])] });
        return end.complete ? text.slice(0, text.lastIndexOf('{"end":')) + footer : '';
      },
      false,
    );
  }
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

export function hasLastRun(root: string): boolean {
  return storedResults(root).length > 0;
}

/** The newest results file and, if that is a shard, the others of its set. */
export function lastRunFiles(root: string): InputFile[] {
  const stored = storedResults(root).map((file) => ({ ...file, time: statSync(file.path).mtimeMs }));
  const [newest] = stored.toSorted((a, b) => b.time - a.time);
  if (!newest) throw new InputError(messages.noLastRun({ folder: inputFile(join(root, RESULTS_FOLDER)).name }));
  return stored.filter(({ set }) => set === newest.set).map(({ path }) => trusted(path));
}

/** Every file of results that the root has kept. */
export function keptResults(root: string): string[] {
  return [...earlierResults(root), ...storedResults(root).map(({ path }) => path)];
}
