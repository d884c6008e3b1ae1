import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { BASELINE } from '../expectations/baseline.js';
import { readRuns } from '../formats/read.js';
import type { InputFile } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { joinCoverage } from '../result/coverage.js';
import { fileId, splitProject } from '../result/id.js';
import type { Annotations } from '../result/result.js';
import { mergeHeaders, PACKAGE, type StoredRun } from '../result/run.js';
import type { Headed } from '../verdict/shards.js';
import { hasLastRun, isResultsName, lastRunFiles, RESULTS_FOLDER } from './last-run.js';
import { type AllOptions, resolveOptions } from './options.js';
import { rebased } from './origin.js';
import { findRoot, inputFile } from './root.js';
import { workspacePackages } from './workspace.js';

const timeOf = (files: readonly InputFile[]): number => Math.max(0, ...files.map(({ path }) => statSync(path).mtimeMs));

/** The run without what it says of these packages. */
function outside(run: StoredRun, folders: readonly string[]): StoredRun {
  const prefixes = folders.map((folder) => fileId(`${folder}/`));
  const stays = (id: string): boolean => !prefixes.some((prefix) => splitProject(id)[1].startsWith(prefix));
  return {
    source: run.source,
    header: run.header,
    read(each) {
      const end = run.read((result) => stays(result.id) && each(result));
      const replaced = folders.map((folder) => ({ folder, notRun: true, someFiles: true }));
      const parts = [...(end.parts ?? [{ ...joinCoverage([end]), folder: '' }]), ...replaced];
      return { ...end, ...joinCoverage(parts), mayBeEmpty: true, parts, loaded: end.loaded?.filter(stays) };
    },
  };
}

/** The packages that have run since the root did, with the files of each. */
async function laterRuns(root: string): Promise<{ folder: string; files: InputFile[] }[]> {
  const since = timeOf(hasLastRun(root) ? lastRunFiles(root) : []);
  return (await workspacePackages(root))
    .filter((folder) => hasLastRun(join(root, folder)))
    .map((folder) => ({ folder, files: lastRunFiles(join(root, folder)) }))
    .filter(({ files }) => timeOf(files) > since);
}

/** The files that `lastRuns` reads. */
export async function lastRunPaths(root: string): Promise<string[]> {
  const own = hasLastRun(root) ? lastRunFiles(root) : [];
  return [...own, ...(await laterRuns(root)).flatMap(({ files }) => files)].map(({ path }) => path);
}

/** The root's own last run, in which that of each package which has run since takes the place of its tests. */
async function lastRuns(root: string): Promise<StoredRun[]> {
  const later = await laterRuns(root);
  if (later.length === 0) return readRuns(lastRunFiles(root), root);
  const [folders, files] = [later.map(({ folder }) => folder), later.flatMap((each) => each.files)];
  const earlier = hasLastRun(root) ? await readRuns(lastRunFiles(root), root) : [];
  return [...earlier.map((run) => outside(run, folders)), ...(await readRuns(files, root))];
}

/** Expands a glob, since the shells of Windows do not. What matches nothing stays, to be refused. */
export async function expandWildcards(path: string): Promise<string[]> {
  if (existsSync(path) || !/[*?{]/.test(path)) return [path];
  const { glob } = await import('tinyglobby');
  // A folder already stands for all the results below it.
  const pattern = path
    .replaceAll(sep, '/')
    .replace(/\/\*\*$/, '')
    .replace(/[()[\]!+@|]/g, '\\$&');
  const how = { onlyFiles: false, expandDirectories: false, absolute: true, ignore: ['**/node_modules/**'] };
  const found = await glob(pattern, { ...how, caseSensitiveMatch: process.platform !== 'win32' });
  return found.length > 0 ? found.sort() : [path];
}

/** The runs in the named files or, if none is named, the last run. `annotations` fill in what a run did not record. */
export async function openStoredRuns(
  root: string,
  paths: readonly string[],
  annotations: Annotations = {},
): Promise<StoredRun[]> {
  const named = (await Promise.all(paths.map(expandWildcards))).flat().map(inputFile);
  const runs = await (paths.length > 0 ? readRuns(named, root) : lastRuns(root));
  return runs.map((stored) => {
    const run = rebased(stored, root);
    const header = { ...run.header, annotations: { ...annotations, ...run.header.annotations } };
    return { source: run.source, header, read: (each) => run.read(each) };
  });
}

/**
 * The options that judge stored runs. What they recorded is stronger than package.json, and weaker than variables and
 * flags.
 */
export function optionsFor(root: string, runs: readonly Headed[], flags: Partial<AllOptions>): AllOptions {
  const headers = runs.map(({ header }) => header);
  const first = (paths: (string | undefined)[]): string | undefined =>
    paths.flatMap((path) => (path ? resolve(root, path) : []))[0];
  const { failOn, strict, against } = mergeHeaders(headers);
  const recorded = {
    outcomes: first(headers.map(({ outcomes }) => outcomes)),
    baseline: first(headers.map(({ annotations }) => annotations[BASELINE])),
    failOn: failOn as AllOptions['failOn'] | undefined,
    strict,
    against,
  };
  const options = resolveOptions(root, undefined, flags, recorded);
  // A live run may be judged against the last one, whose file it then replaces. Against itself it is always green.
  for (const name of ['outcomes', 'baseline'] as const) {
    const path = options[name];
    const isLastRun = dirname(path) === join(root, RESULTS_FOLDER) && isResultsName(basename(path));
    if (!isLastRun || (path !== recorded[name] && !runs.some(({ source }) => resolve(source) === path))) continue;
    const refusal = name === 'outcomes' ? messages.judgedAgainstItself() : messages.baselineIsItself();
    throw new InputError(refusal, { file: inputFile(path).name });
  }
  return options;
}

/**
 * Stored runs with their options, in the nearest root that holds them all. `options` are what the flags make of this
 * root's.
 */
export async function openWithOptions(
  {
    root,
    flags,
    options,
  }: { readonly root: string; readonly flags: Partial<AllOptions>; readonly options: AllOptions },
  paths: readonly string[],
): Promise<{ root: string; runs: StoredRun[]; options: AllOptions }> {
  const runs = await openStoredRuns(root, paths, options.annotations);
  const isOutside = runs.some(({ header }) => /^\.\.(?:\/|$)/.test(header.annotations[PACKAGE] ?? ''));
  if (!isOutside) return { root, runs, options: optionsFor(root, runs, flags) };
  const above = findRoot(dirname(root));
  return openWithOptions({ root: above, flags, options: resolveOptions(above, undefined, flags) }, paths);
}
