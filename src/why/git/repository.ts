import { existsSync, realpathSync } from 'node:fs';
import { posix } from 'node:path';
import { git, gitList } from '../../git/git.js';
import { errorMessage } from '../../messages/error.js';
import { packageManager } from '../../project/package-manager.js';
import { pathFrom } from '../../result/paths.js';
import { EXPECTATIONS_FILE } from '../../store/lists.js';
import { outerFiles } from '../../store/workspace.js';
import { mainLine } from '../search/lines.js';
import type { History } from '../search/past.js';
import { type LooseFiles, looseFiles } from './loose-files.js';
import { findSince } from './since.js';

/** All that is read from git before the search begins. */
export interface Repository {
  readonly top: string;
  readonly head: string;
  readonly history: History;
  readonly loose: LooseFiles;
  /** The folders that have a package.json today, from the top. */
  readonly packages: readonly string[];
  /** The package manager that the project uses today. */
  readonly manager: string;
}

function listPathspecs(top: string, root: string, outcomes: string): string[] {
  const from = (path: string): string => pathFrom(top, realpathSync.native(path));
  const folder = from(root).replace(/[*?[\\]/g, '\\$&');
  const named = outcomes ? [outcomes] : outerFiles(root, EXPECTATIONS_FILE);
  const files = named
    .filter(existsSync)
    .map(from)
    .filter((path) => !path.startsWith('../'));
  return [`:(glob)${posix.join(folder, '**', EXPECTATIONS_FILE)}`, ...files.map((path) => `:(literal)${path}`)];
}

/** The repository that holds the root, or else git's words for why there is none. */
export async function openRepository(root: string, since: string, outcomes: string): Promise<Repository | string> {
  let top: string, head: string;
  try {
    top = realpathSync.native(git(root, ['rev-parse', '--show-toplevel']));
    head = git(top, ['rev-parse', '--verify', 'HEAD']);
  } catch (error) {
    return errorMessage(error);
  }
  const { commit: base, cut } = findSince(top, head, since, listPathspecs(top, root, outcomes));
  const commits = git(top, ['rev-list', '--topo-order', '--parents', head, ...(since ? [`^${base}`] : []), '--']);
  const earlier = since
    ? []
    : git(top, ['rev-list', '--first-parent', '--reverse', base, '--']).split('\n').slice(0, -1);
  const loose = looseFiles(top);
  const manifests = gitList(top, ['ls-files', '-z', '-co', '--exclude-standard', '--', ':(glob)**/package.json']);
  const rows = commits.split('\n').map((row) => row.split(' '));
  const graph = new Map(rows.map(([commit, ...parents]) => [commit!, parents]));
  const history: History = {
    graph,
    line: mainLine(graph, base, head),
    earlier,
    dirty: loose.changed.length + loose.untracked.length > 0,
    cut,
    loans: ['data', ...(['untracked', 'built'] as const).filter((loan) => loose[loan].length > 0)],
  };
  const packages = manifests.filter((path) => !path.includes('node_modules/')).map((path) => posix.dirname(path));
  return { top, head, history, loose, packages, manager: await packageManager(root) };
}
