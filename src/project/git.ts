/** The one way in which git is started. */
import { type CommonOptions, execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../messages/error.js';
import { foldersUp } from '../result/paths.js';

/** A git hook that starts us sets these, and they would point a command in any other folder back at its own. */
export const REPOSITORY_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_PREFIX'];

/** No hook or daemon starts, and what we read is printed in one way whatever the user's config says. */
const SETTINGS = [
  `core.hooksPath=${devNull} core.fsmonitor=false core.quotePath=false color.ui=false diff.relative=false`,
  'log.follow=false log.diffMerges=separate log.showSignature=false log.showRoot=true status.showStash=false',
].flatMap((line) => line.split(' ').flatMap((setting) => ['-c', setting]));

const argumentsFor = (args: readonly string[]): string[] => ['--no-optional-locks', ...SETTINGS, ...args];

function optionsFor(cwd: string, more?: NodeJS.ProcessEnv): CommonOptions & { maxBuffer: number } {
  const own = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.includes(name));
  return { cwd, env: { ...Object.fromEntries(own), ...more }, maxBuffer: 2 ** 29, windowsHide: true };
}

/** What git prints. Throws what it complains of. */
export function gitBytes(folder: string, args: readonly string[], more?: NodeJS.ProcessEnv, input?: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync('git', argumentsFor(args), {
    ...optionsFor(folder, more),
    input,
  });
  if (status !== 0) throw new InputError(error?.message ?? stderr.toString().trim());
  return stdout;
}

/** The same as text, without the last line's end. */
export function git(folder: string, args: readonly string[], env?: NodeJS.ProcessEnv): string {
  return String(gitBytes(folder, args, env)).replace(/\r?\n$/, '');
}

/** For a question that may have no answer, as outside a repository. */
export function gitIfAny(folder: string, args: readonly string[]): string | undefined {
  try {
    return git(folder, args);
  } catch {
    return undefined;
  }
}

/** The same, while this process goes on with other work. */
export function gitMeanwhile(folder: string, args: readonly string[]): Promise<string | undefined> {
  return new Promise<string | undefined>((settle) => {
    execFile('git', argumentsFor(args), optionsFor(folder), (error, stdout) => settle(error ? undefined : stdout));
  }).catch(() => undefined);
}

/** The records that a command prints with `-z`. */
export function gitList(folder: string, args: readonly string[], env?: NodeJS.ProcessEnv): string[] {
  return git(folder, args, env).split('\0').filter(Boolean);
}

/** The full hash of a revision, if it names a commit. */
export function commitOf(folder: string, revision: string): string | undefined {
  return gitIfAny(folder, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);
}

export function repositoryOf(root: string): string | undefined {
  return foldersUp(root).find((folder) => existsSync(join(folder, '.git')));
}
