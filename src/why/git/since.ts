/** Where the search of a history starts. */
import { commitOf, git, gitIfAny } from '../../git/git.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';

const USUAL_BRANCHES = ['main', 'master', 'trunk', 'develop'];
/** Where GitHub and GitLab name the branch that a change is meant for. */
const BRANCH_VARIABLES = ['GITHUB_BASE_REF', 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME', 'CI_DEFAULT_BRANCH'];

export interface Since {
  readonly commit: string;
  /** Whether a shallow clone lacks commits that the search may need. */
  readonly cut: boolean;
}

/** Its name, and the commits that it is at here and on the remotes. CI often has no local branch at all. */
function defaultBranch(top: string): { name: string; tips: string[] } | undefined {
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
export function findSince(top: string, head: string, given: string, lists: readonly string[]): Since {
  const shallow = git(top, ['rev-parse', '--is-shallow-repository']) === 'true';
  const named = given && commitOf(top, given);
  const base = given ? named && gitIfAny(top, ['merge-base', head, named]) : branchPoint(top, head);
  if (base) return { commit: base, cut: shallow && !given };
  if (given && !shallow) throw new InputError((named ? messages.whyUnrelated : messages.whyNoRevision)({ given }));

  const first = git(top, ['rev-list', '--first-parent', '--max-parents=0', head, '--']);
  const listed = !given && gitIfAny(top, ['rev-list', '--first-parent', '-1', head, '--', ...lists]);
  return { commit: listed || first, cut: shallow };
}
