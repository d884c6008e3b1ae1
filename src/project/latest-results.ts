/** The store's answer to "what do we know of each test now?": the last run, laid over those since the last whole one. */
import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isScript } from '../expectations/entry.js';
import { coversScript, isWhole } from '../result/coverage.js';
import { fileOf, parseId, withoutProject } from '../result/id.js';
import { type Annotations, isFailure, type Result } from '../result/result.js';
import { inMemory, type RunInMemory, runInMemory, START_TIME, type StoredRun } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import type { Headed } from '../verdict/shards.js';
import { gitIfAny } from './git.js';
import { keptResults } from './last-run.js';
import { withLayer } from './merged-runs.js';
import { existsIn } from './on-disk.js';
import { lastRunPaths, openStoredRuns } from './stored-runs.js';
import { workspacePackages } from './workspace.js';

/** Tells a run from before git last changed branches. What passed in it may have been fixed only on the other branch. */
function beforeLastSwitch(root: string): (run: Pick<StoredRun, 'header'>) => boolean {
  const args = ['log', '--walk-reflogs', '--grep-reflog=^checkout: ', '-1', '--format=%gd', '--date=unix'];
  const seconds = Number(/@\{(\d+)\}/.exec(gitIfAny(root, args) ?? '')?.[1] ?? 0);
  return ({ header }) => Date.parse(header.annotations[START_TIME] ?? '') < seconds * 1000;
}

/** The runs that the root and its packages have kept, the oldest first and the last run last. The shards of one run are together. */
async function layersIn(root: string, annotations: Annotations): Promise<RunInMemory[][]> {
  const timeOf = (path: string): number => statSync(path).mtimeMs;
  const folders = ['', ...(await workspacePackages(root))].map((folder) => join(root, folder));
  const lastPaths = await lastRunPaths(root);
  const ofPackages = lastPaths.filter((path) => dirname(dirname(path)) !== root);
  const newest = ofPackages.length > 0 ? ofPackages : lastPaths;
  const open = async (paths: string[]): Promise<RunInMemory[]> =>
    (await openStoredRuns(root, paths, annotations)).map(inMemory);
  const layers: RunInMemory[][] = [];
  const isOfOtherBranch = beforeLastSwitch(root);
  const older = folders.flatMap(keptResults).filter((path) => !newest.includes(path));
  for (const path of older.sort((a, b) => timeOf(a) - timeOf(b))) {
    // An earlier run that is damaged, or that found nothing, says nothing of any test.
    const [run] = await open([path]).catch(() => []);
    const shard = run?.header.shard;
    if (run && !shard && !isWhole([run]) && !coversScript(run) && isOfOtherBranch(run)) continue;
    const isOfSet = ({ header }: RunInMemory): boolean =>
      header.shard?.count === shard?.count && header.shard?.index !== shard?.index;
    if (shard && layers.at(-1)?.every(isOfSet)) layers.at(-1)!.push(run);
    else if (run && (run.results.length > 0 || shard)) layers.push([run]);
  }
  return newest.length > 0 ? [...layers, await open(newest)] : [];
}

function merged(
  root: string,
  layers: readonly RunInMemory[][],
  named: readonly RunInMemory[] = [],
): readonly RunInMemory[] {
  if (named.length > 0) return layers.reduce((earlier, layer) => withLayer(earlier, layer, true), named);
  const exists = existsIn(root);
  const isThere = ({ id }: Result): boolean => !isScript(parseId(id).path) || exists(parseId(id).path);
  const withoutDeletedFiles = (parts: readonly RunInMemory[]): RunInMemory[] =>
    parts.map((part) => ({ ...part, results: part.results.filter(isThere) }));
  const parts = layers.reduce((earlier, layer) => withLayer(withoutDeletedFiles(earlier), layer), named);
  return parts === layers.at(-1) ? parts : withoutDeletedFiles(parts);
}

/** Results files that a person named, and the time from which the store's runs are laid over them. */
export interface NamedRuns {
  readonly runs: readonly RunInMemory[];
  readonly since: string;
}

/** The latest result of each test. One that is not from the run which holds it has its own origin. */
export async function latestResults(
  root: string,
  annotations: Annotations,
  named?: NamedRuns,
): Promise<readonly RunInMemory[]> {
  const layers = await layersIn(root, annotations);
  return merged(root, named ? layers.filter((layer) => startedSince(layer, named.since)) : layers, named?.runs);
}

export function startedSince(runs: readonly Headed[], time: string): boolean {
  return runs.some(({ header }) => (header.annotations[START_TIME] ?? '') >= time);
}

/**
 * The runs that an update of these tests is to go by. That is the `last` one, unless it lacks some of them. Then it is each
 * run that has a latest result in their files.
 */
export async function runsWithTests(
  root: string,
  last: readonly StoredRun[],
  labels: readonly string[],
  annotations: Annotations,
): Promise<readonly StoredRun[]> {
  const named = labelSelection(labels);
  const whole = new Set<string>();
  for (const run of last) {
    const end = run.read(({ id, outcome }) => {
      // Asking notes which of the labels have a result.
      if (outcome !== 'UNTESTED') named.has(id);
    });
    const { loaded = [], skipped = [], filtered } = end;
    for (const file of loaded)
      if (!filtered || (skipped.length > 0 && !skipped.includes(file))) whole.add(withoutProject(file));
  }
  if (named.unused().every((label) => whole.has(fileOf(withoutProject(label))))) return last;

  const layers = await layersIn(root, annotations);
  const parts = merged(root, layers);
  if (parts === layers.at(-1)) return last;
  const latest = new Set(parts.flatMap(({ results }) => results));
  const files = labelSelection(labels.map(fileOf));
  const isOfOtherBranch = beforeLastSwitch(root);
  const runs = layers.flat().flatMap(({ source, header, end, results: all }) => {
    const provesFixes = !isOfOtherBranch({ header }) || last.some((run) => run.source === source);
    const results = all.filter((result) => latest.has(result) && (provesFixes || isFailure(result.outcome)));
    // Where a later run has taken over some of a file's tests, this one no longer proves that any is gone.
    const overtaken = new Set(all.flatMap((result) => (latest.has(result) ? [] : fileOf(result.id))));
    const own = {
      ...end,
      problems: [],
      someFiles: true,
      narrowedByConfig: undefined,
      loaded: end.loaded?.filter((file) => provesFixes && !overtaken.has(file)),
    };
    return results.some(({ id }) => files.has(id))
      ? runInMemory({ source, header: { ...header, shard: undefined }, results, end: own })
      : [];
  });
  return runs.length > 0 ? runs : last;
}
