/**
 * Checks commits out into a folder with a repository of its own, which only borrows the user's objects. `git worktree`
 * would share the config and the hooks, which an install script may rewrite, and leave a record behind if we are killed.
 */
import { copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { git, gitList } from '../../git/git.js';

const WHOLE_INDEX = ['sparseCheckout', 'splitIndex', 'untrackedCache'].flatMap((key) => ['-c', `core.${key}=false`]);
const SUBMODULE = /^160000 (\w+) \d\t(.*)$/s;

export function createWorktree(top: string, folder: string): void {
  const asked = ['rev-parse', '--show-object-format', '--git-path', 'objects', '--git-path', 'shallow'];
  const [format, objects, shallow] = git(top, asked).split('\n') as [string, string, string];
  mkdirSync(folder, { recursive: true });
  git(folder, ['init', '--quiet', '--template='], { GIT_DEFAULT_HASH: format });
  mkdirSync(join(folder, '.git/objects/info'), { recursive: true });
  writeFileSync(join(folder, '.git/objects/info/alternates'), `${resolve(top, objects)}\n`);
  if (existsSync(resolve(top, shallow))) copyFileSync(resolve(top, shallow), join(folder, '.git/shallow'));
}

/** The user's repository writes the files, since it has the filters, such as LFS, and can fetch what a partial clone lacks. */
function writeFiles(source: string, commit: string, folder: string, index: string): void {
  const GIT_DIR = git(source, ['rev-parse', '--absolute-git-dir']);
  const env = { GIT_DIR, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index };
  git(folder, [...WHOLE_INDEX, 'read-tree', '--reset', '-u', '--no-recurse-submodules', commit], env);
  if (!existsSync(join(folder, '.gitmodules'))) return;
  for (const entry of gitList(folder, ['ls-files', '-z', '--stage'], env)) {
    const [, pinned, path] = SUBMODULE.exec(entry) ?? [];
    if (!path || !existsSync(join(source, path, '.git'))) continue;
    const own = `${index}.sub`;
    for (const old of [join(folder, path), own]) rmSync(old, { recursive: true, force: true });
    mkdirSync(join(folder, path), { recursive: true });
    writeFiles(join(source, path), pinned!, join(folder, path), own);
  }
}

/** Leaves nothing of the commit before, but for what it installed if that is to be kept. */
export function checkOut(top: string, commit: string, folder: string, keepInstalled: boolean): void {
  const own = ['--git-dir', join(folder, '.git'), '--work-tree', folder];
  writeFiles(top, commit, folder, join(folder, '.git/index'));
  git(folder, [...own, 'clean', '-ffdxq', ...(keepInstalled ? ['-e', 'node_modules'] : [])]);
  git(folder, [...own, 'update-ref', '--no-deref', 'HEAD', commit]);
}
