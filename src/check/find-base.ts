/** Which commit is a branch compared with? */
import { readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { mergeBase, requireCommit } from '../project/against.js';
import { commitOf, git, gitIfAny } from '../project/git.js';
import { inputFile } from '../project/root.js';
import type { Check } from '../result/run.js';
import { defaultBranch } from '../why/repository.js';

/** The parts of GitHub's webhook payloads that say what a change is built on. */
interface GitHubEvent {
  readonly pull_request?: { readonly base: { ref: string; sha: string }; readonly head: { sha: string } };
  readonly merge_group?: { readonly base_ref: string; readonly base_sha: string };
  readonly repository?: { readonly default_branch?: string };
}

function gitHubEvent(): GitHubEvent {
  const path = process.env.GITHUB_EVENT_PATH;
  if (!path) return {};
  const file = inputFile(path);
  try {
    return { ...(JSON.parse(readText(file)) as GitHubEvent) };
  } catch (error) {
    throw new InputError(messages.checkBadEvent({ detail: errorMessage(error) }), { file: file.name });
  }
}

/** What a pull request, a merge request or a merge queue is built on. */
function baseInCi(root: string, { pull_request: pull, merge_group: group }: GitHubEvent): BaseCommit | undefined {
  if (group) return { revision: group.base_ref.replace('refs/heads/', ''), commit: mergeBase(root, group.base_sha) };
  if (pull) {
    // GitHub checks out a merge, whose first parent may be newer than the base that the event names.
    const [, first, second] = /^parent (\w+)\nparent (\w+)$/m.exec(git(root, ['cat-file', 'commit', 'HEAD'])) ?? [];
    return { revision: pull.base.ref, commit: mergeBase(root, second === pull.head.sha ? first! : pull.base.sha) };
  }
  // GitLab sets the first only for merged results and merge trains.
  const { CI_MERGE_REQUEST_TARGET_BRANCH_SHA: merged, CI_MERGE_REQUEST_DIFF_BASE_SHA: plain } = process.env;
  const commit = merged || plain;
  if (!commit) return undefined;
  return { revision: process.env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME ?? commit, commit: mergeBase(root, commit) };
}

function baseOnDefaultBranch(root: string, named: string | undefined): BaseCommit {
  const branch = defaultBranch(root, named);
  // Another branch with a usual name must not stand in for the one that CI has named.
  const commit =
    branch && branch.name === (named ?? branch.name) && gitIfAny(root, ['merge-base', 'HEAD', ...branch.tips]);
  if (commit) return { revision: branch.name, commit };
  const isShallow = gitIfAny(root, ['rev-parse', '--is-shallow-repository']) === 'true';
  throw new InputError(isShallow ? messages.checkShallow() : messages.checkNoDefaultBranch());
}

export type BaseCommit = Pick<Check, 'revision' | 'commit'>;

/** Whether the checkout is that very commit, so that there is nothing to compare. */
export function isCheckedOut(root: string, { commit }: BaseCommit): boolean {
  if (commit !== commitOf(root, 'HEAD')) return false;
  const flags = ['--porcelain', '--untracked-files=normal', '--ignore-submodules=none'];
  const changes = git(root, ['status', ...flags, '--', ':/', ':(top,exclude,glob)**/node_modules/**']);
  return changes === '';
}

/** Where the branch left `revision`, or else the branch that CI names, or else the default branch. */
export function findBase(root: string, revision: string | undefined): BaseCommit {
  if (revision !== undefined) return { revision, commit: mergeBase(root, revision) };
  requireCommit(root);
  const event = gitHubEvent();
  const base = baseInCi(root, event);
  // Under `pull_request_target`, the checkout is the base unless the workflow says otherwise.
  if (base && event.pull_request && isCheckedOut(root, base)) throw new InputError(messages.checkNotThePullRequest());
  return base ?? baseOnDefaultBranch(root, event.repository?.default_branch ?? process.env.CI_DEFAULT_BRANCH);
}
