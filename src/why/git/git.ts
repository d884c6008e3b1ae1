import { execFile } from 'node:child_process';
import { devNull } from 'node:os';
import { InputError } from '../../messages/error.js';

/** A git hook that starts us sets these, and they would point every command in a worktree back at the user's own. */
const REPOSITORY_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_PREFIX'];

/** No hook or daemon starts, and no command refreshes the index on its way. */
const QUIETLY = ['--no-optional-locks', '-c', `core.hooksPath=${devNull}`, '-c', 'core.fsmonitor=false'];

export function forgetRepositoryVariables(): void {
  for (const name of REPOSITORY_VARIABLES) delete process.env[name];
}

/** What git prints, without the last line's end. Throws what it complains of. */
export function git(folder: string, args: readonly string[], env?: NodeJS.ProcessEnv): Promise<string> {
  const how = { cwd: folder, env: { ...process.env, ...env }, maxBuffer: 2 ** 29, windowsHide: true };
  return new Promise((settle, fail) => {
    execFile('git', [...QUIETLY, ...args], how, (error, stdout, stderr) => {
      if (error) fail(new InputError(stderr.trim() || error.message));
      else settle(stdout.replace(/\r?\n$/, ''));
    });
  });
}

/** For a question that may have no answer. */
export function gitIfAny(folder: string, args: readonly string[]): Promise<string | undefined> {
  return git(folder, args).then(
    (text) => text || undefined,
    () => undefined,
  );
}

/** The records that a command prints with `-z`. */
export async function gitList(folder: string, args: readonly string[], env?: NodeJS.ProcessEnv): Promise<string[]> {
  return (await git(folder, args, env)).split('\0').filter(Boolean);
}

/** The full hash of a revision, if it names a commit. */
export function commitOf(folder: string, revision: string): Promise<string | undefined> {
  return gitIfAny(folder, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);
}

export async function subjectOf(folder: string, commit: string): Promise<string> {
  return (await gitIfAny(folder, ['log', '-1', '--no-show-signature', '--format=%s', commit, '--'])) ?? '';
}
