/**
 * Checks commits out into a folder with a repository of its own, which only borrows the user's objects. `git worktree`
 * would share the config and the hooks, which an install script may rewrite, and leave a record behind if we are killed.
 */
import { copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { commitOf, git, gitIfAny, gitList } from '../../git/git.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { shellQuote } from '../../messages/shell.js';

const WHOLE_INDEX = ['sparseCheckout', 'splitIndex', 'untrackedCache'].flatMap((key) => ['-c', `core.${key}=false`]);
const SUBMODULE = /^160000 (\w+) \d\t(.*)$/s;

/** Flags that turn off the hooks which git's config declares. Those in the hooks folder never run for us. */
function withoutHooks(folder: string): string[] {
  const keys = gitIfAny(folder, ['config', '-z', '--name-only', '--get-regexp', String.raw`^hook\..+\.event$`]) ?? '';
  return keys.split('\0').flatMap((key) => (key ? ['-c', key.replace(/event$/, 'enabled=false')] : []));
}

export function createWorktree(top: string, folder: string): void {
  const asked = ['rev-parse', '--show-object-format', '--git-path', 'objects', '--git-path', 'shallow'];
  const [format, objects, shallow] = git(top, asked).split('\n') as [string, string, string];
  mkdirSync(folder, { recursive: true });
  git(folder, [...withoutHooks(top), 'init', '--quiet', '--template='], {
    GIT_DEFAULT_HASH: format,
    GIT_DEFAULT_REF_FORMAT: 'files',
  });
  mkdirSync(join(folder, '.git/objects/info'), { recursive: true });
  writeFileSync(join(folder, '.git/objects/info/alternates'), `${resolve(top, objects)}\n`);
  // A build may ask `git describe`.
  const tags = git(top, ['for-each-ref', '--format=%(objectname) %(refname)', 'refs/tags']);
  if (tags) writeFileSync(join(folder, '.git/packed-refs'), `${tags}\n`);
  if (existsSync(resolve(top, shallow))) copyFileSync(resolve(top, shallow), join(folder, '.git/shallow'));
}

/** The user's repository writes the files, since it has the filters, such as LFS, and can fetch what a partial clone lacks. */
function writeFiles(source: string, commit: string, folder: string, index: string): void {
  const GIT_DIR = git(source, ['rev-parse', '--absolute-git-dir']);
  const env = { GIT_DIR, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index };
  git(
    folder,
    [...WHOLE_INDEX, ...withoutHooks(source), 'read-tree', '--reset', '-u', '--no-recurse-submodules', commit],
    env,
  );
  if (!existsSync(join(folder, '.gitmodules'))) return;
  for (const entry of gitList(folder, ['ls-files', '-z', '--stage'], env)) {
    const [, pinned, path] = SUBMODULE.exec(entry) ?? [];
    if (!path || !existsSync(join(source, path, '.git'))) continue;
    if (!commitOf(join(source, path), pinned!))
      throw new InputError(messages.whySubmodule({ path: shellQuote(path), commit: pinned!.slice(0, 8) }));
    const own = `${index}.sub`;
    for (const old of [join(folder, path), own]) rmSync(old, { recursive: true, force: true });
    mkdirSync(join(folder, path), { recursive: true });
    writeFiles(join(source, path), pinned!, join(folder, path), own);
  }
}

/** Leaves nothing of the commit before, but for what it installed if that is to be kept. */
export function checkOut(top: string, commit: string, folder: string, keepInstalled: boolean): void {
  const own = [...withoutHooks(folder), '--git-dir', join(folder, '.git'), '--work-tree', folder];
  writeFiles(top, commit, folder, join(folder, '.git/index'));
  git(folder, [...own, 'clean', '-ffdxq', ...(keepInstalled ? ['-e', 'node_modules'] : [])]);
  git(folder, [...own, 'update-ref', '--no-deref', 'HEAD', commit]);
}
