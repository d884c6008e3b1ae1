import { existsSync, realpathSync } from 'node:fs';
import { posix } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { commitOf, git, gitIfAny, gitList } from '../project/git.js';
import { EXPECTATIONS_FILE } from '../project/lists.js';
import { packageManager } from '../project/package-manager.js';
import { outerFiles } from '../project/workspace.js';
import { pathFrom } from '../result/paths.js';
import { type LooseFiles, looseFiles } from './loose-files.js';
import type { History } from './search/past.js';
import { mainLine } from './search/trial.js';

const USUAL_BRANCHES = ['main', 'master', 'trunk', 'develop'];
/** Where GitHub and GitLab name the branch that a change is meant for. */
const BRANCH_VARIABLES = ['GITHUB_BASE_REF', 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME', 'CI_DEFAULT_BRANCH'];

interface Since {
  readonly commit: string;
  /** Whether a shallow clone lacks commits that the search may need. */
  readonly cut: boolean;
}

/** The default branch's name, and the commits that it is at here and on the remotes. CI often has no local branch at all. */
export function defaultBranch(top: string, likely?: string): { name: string; tips: string[] } | undefined {
  const format = '--format=%(refname) %(objectname) %(symref)';
  const refs = git(top, ['for-each-ref', format, 'refs/heads', 'refs/remotes'])
    .split('\n')
    .map((line) => {
      const [name, commit, target] = line
        .split(' ')
        .map((word) => word.replace(/^refs\/(?:heads|remotes\/[^/]+)\//, ''));
      return { name, commit: commit!, target };
    });
  const named = [
    likely,
    ...BRANCH_VARIABLES.map((variable) => process.env[variable]),
    ...refs.filter(({ name }) => name === 'HEAD').map(({ target }) => target),
    ...USUAL_BRANCHES,
    gitIfAny(top, ['config', 'init.defaultBranch']),
  ];
  const name = named.find((wanted) => wanted && refs.some((ref) => ref.name === wanted));
  return name ? { name, tips: refs.filter((ref) => ref.name === name).map(({ commit }) => commit) } : undefined;
}

function branchPoint(top: string, head: string): string | undefined {
  const [branch, own] = [defaultBranch(top), gitIfAny(top, ['symbolic-ref', '--quiet', 'HEAD'])];
  if (!branch || own === `refs/heads/${branch.name}`) return undefined;
  const base = gitIfAny(top, ['merge-base', head, ...branch.tips]);
  // A detached `HEAD` that the branch holds is a commit of that branch.
  return base === head && !own ? undefined : base;
}

/** `lists` are pathspecs for the expectations. */
function findSince(top: string, head: string, given: string, lists: readonly string[]): Since {
  const shallow = git(top, ['rev-parse', '--is-shallow-repository']) === 'true';
  const named = given && commitOf(top, given);
  const base = given ? named && gitIfAny(top, ['merge-base', head, named]) : branchPoint(top, head);
  if (base) return { commit: base, cut: shallow && !given };
  if (given && !shallow) throw new InputError((named ? messages.whyUnrelated : messages.whyNoRevision)({ given }));

  const first = git(top, ['rev-list', '--first-parent', '--max-parents=0', head, '--']);
  const listed = !given && gitIfAny(top, ['rev-list', '--first-parent', '-1', head, '--', ...lists]);
  return { commit: listed || first, cut: shallow };
}

/** What a worktree needs to know of the user's checkout. */
export interface WorkingTree {
  readonly top: string;
  readonly head: string;
  readonly loose: LooseFiles;
  /** The folders that have a package.json today, from the top. */
  readonly packages: readonly string[];
  /** The package manager that the project uses today. */
  readonly manager: string;
}

/** All that is read from git before the search begins. */
export interface Repository extends WorkingTree {
  readonly history: History;
}

/** Throws git's words if no repository with a commit holds the root. */
export async function openWorkingTree(root: string): Promise<WorkingTree> {
  const top = realpathSync.native(git(root, ['rev-parse', '--show-toplevel']));
  const head = git(top, ['rev-parse', '--verify', 'HEAD']);
  const manifests = gitList(top, ['ls-files', '-z', '-co', '--exclude-standard', '--', ':(glob)**/package.json']);
  const packages = manifests.filter((path) => !path.includes('node_modules/')).map((path) => posix.dirname(path));
  return { top, head, loose: looseFiles(top), packages, manager: await packageManager(root) };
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
  const tree = await openWorkingTree(root).catch(errorMessage);
  if (typeof tree === 'string') return tree;
  const { top, head, loose } = tree;
  const { commit: base, cut } = findSince(top, head, since, listPathspecs(top, root, outcomes));
  const commits = git(top, ['rev-list', '--topo-order', '--parents', head, ...(since ? [`^${base}`] : []), '--']);
  const earlier = since
    ? []
    : git(top, ['rev-list', '--first-parent', '--reverse', base, '--']).split('\n').slice(0, -1);
  const rows = commits.split('\n').map((row) => row.split(' '));
  const graph = new Map(rows.map(([commit, ...parents]) => [commit!, parents]));
  const history: History = {
    graph,
    line: mainLine(graph, base, head),
    earlier,
    dirty: loose.changed.length + loose.untracked.length > 0,
    cut,
    borrowings: ['data', ...(['untracked', 'built'] as const).filter((borrowing) => loose[borrowing].length > 0)],
  };
  return { ...tree, history };
}
