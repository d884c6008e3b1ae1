/** Where a run is from, and what its ids are in another root. */
import { realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { BASELINE } from '../expectations/baseline.js';
import { EARLIER_FOLDER } from '../formats/read.js';
import { splitProject, withProject } from '../result/id.js';
import { joinMount, splitMount } from '../result/mounts.js';
import { isWithin, pathFrom } from '../result/paths.js';
import { type Annotations, Result } from '../result/result.js';
import { COMMIT, DIRTY, PACKAGE, ROOT, type RunEnd, type StoredRun } from '../result/run.js';
import { gitMeanwhile, repositoryOf } from './git.js';
import { RESULTS_FOLDER } from './last-run.js';
import { isRoot } from './root.js';
import { isWorkspace, workspaceOf } from './workspace.js';

/** The path in a line of a traceback, unless it is absolute or has a scheme. */
const RELATIVE_FRAME = /(?<=^at (?:.* \()?)[^\s/():][^():]*(?=:\d+:\d+\)?$)/gm;

/** The folder that is the same in every checkout of the project, if there is one. */
function topOf(root: string): string | undefined {
  try {
    return repositoryOf(root) ?? workspaceOf(root) ?? (isWorkspace(root) ? root : undefined);
  } catch {
    // A package.json above the project that cannot be read is none of its business.
    return undefined;
  }
}

function rootAnnotation(root: string): Annotations {
  const top = topOf(root);
  return top === undefined ? {} : { [ROOT]: pathFrom(top, root) || '.' };
}

/** The annotations that say where a run which starts now is from. */
export async function originHere(root: string): Promise<Annotations> {
  const asked = ['status', '--porcelain=v2', '--branch', '--no-ahead-behind', '--no-renames', '-uno'];
  const status = (repositoryOf(root) && (await gitMeanwhile(root, asked))) ?? '';
  const [, commit] = /^# branch\.oid ([\da-f]+)$/m.exec(status) ?? [];
  const dirty = commit && /^[^#]/m.test(status);
  return { ...rootAnnotation(root), ...(commit && { [COMMIT]: commit }), ...(dirty && { [DIRTY]: 'true' }) };
}

/**
 * Returns a function that gives, for an id from one folder, that from another. A file outside its package keeps that in
 * its id.
 */
export function rebaser(from: string, to: string): (id: string) => string {
  const [down, up] = [pathFrom(from, to), pathFrom(to, from)];
  const outward = isWithin(to, from);
  return (id) => {
    const [project, rest] = splitProject(id);
    return withProject((outward ? undefined : splitMount(down, rest)) ?? joinMount(up, rest), project);
  };
}

/** Returns a function that gives a result of one root the id and the paths that it has in another. */
export function resultRebaser(from: string, to: string): (result: Result) => Result {
  const idOf = rebaser(from, to);
  const pathOf = (path: string): string => pathFrom(to, resolve(from, path));
  return (result) => {
    result.id = idOf(result.id);
    return result.annotate({
      [Result.RESOURCE]: result.get(Result.RESOURCE) && idOf(result.get(Result.RESOURCE)!),
      [Result.LOCATION]: result.get(Result.LOCATION) && pathOf(result.get(Result.LOCATION)!),
      [Result.ATTACHMENTS]: result.get(Result.ATTACHMENTS)?.split('\n').map(pathOf).join('\n'),
      [Result.TRACEBACK]: result.get(Result.TRACEBACK)?.replace(RELATIVE_FRAME, pathOf),
    });
  };
}

export function rebaseEnd(end: RunEnd, from: string, to: string): RunEnd {
  const idOf = rebaser(from, to);
  const parts = end.parts?.map((part) => ({ ...part, folder: pathFrom(to, resolve(from, part.folder)) }));
  return { ...end, loaded: end.loaded?.map(idOf), skipped: end.skipped?.map(idOf), parts };
}

/** The root in which a stored run was made: that whose results folder holds it, or else the one that it recorded. */
function rootOf({ source, header }: StoredRun, root: string): string {
  const holder = dirname(resolve(source));
  const folder = basename(holder) === EARLIER_FOLDER ? dirname(holder) : holder;
  if (basename(folder) === RESULTS_FOLDER && isRoot(dirname(folder))) return realpathSync(dirname(folder));
  const recorded = header.annotations[ROOT];
  const top = recorded && topOf(root);
  return top && isRoot(resolve(top, recorded)) ? resolve(top, recorded) : root;
}

/** The run with its ids and paths from `root`, wherever it was made. */
export function rebased(run: StoredRun, root: string): StoredRun {
  const own = rootOf(run, root);
  if (own === root || own === realpathSync(root)) return run;
  const rebase = resultRebaser(own, root);
  const pathOf = (path: string): string => pathFrom(root, resolve(own, path));
  const { [ROOT]: _, [PACKAGE]: inside = '', [BASELINE]: baseline, ...others } = run.header.annotations;
  const annotations = { ...others, ...rootAnnotation(root), [PACKAGE]: pathOf(inside) };
  return {
    source: run.source,
    header: {
      ...run.header,
      annotations: baseline ? { ...annotations, [BASELINE]: pathOf(baseline) } : annotations,
      outcomes: run.header.outcomes && pathOf(run.header.outcomes),
    },
    read: (each) =>
      rebaseEnd(
        run.read((result) => each(rebase(result))),
        own,
        root,
      ),
  };
}

export function machineHere(): Annotations {
  const node = process.versions.node.split('.')[0]!;
  return { 'qmexpect.os': process.platform, 'qmexpect.arch': process.arch, 'qmexpect.node': node };
}
