/** The last run at the top of a workspace, whose packages may each have made their own. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readRuns } from '../formats/read.js';
import type { InputFile } from '../formats/text-file.js';
import { joinCoverage } from '../result/coverage.js';
import { fileId, splitProject } from '../result/id.js';
import type { StoredRun } from '../result/run.js';
import { hasLastRun, lastRunFiles } from './last-run.js';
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
export async function lastRuns(root: string): Promise<StoredRun[]> {
  const later = await laterRuns(root);
  if (later.length === 0) return readRuns(lastRunFiles(root), root);
  const [folders, files] = [later.map(({ folder }) => folder), later.flatMap((each) => each.files)];
  const earlier = hasLastRun(root) ? await readRuns(lastRunFiles(root), root) : [];
  return [...earlier.map((run) => outside(run, folders)), ...(await readRuns(files, root))];
}
