/** The packages of a commit for which today's will not do. */
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { foldersUp } from '../../result/paths.js';
import { runChild, stdioFor } from '../../run/process/children.js';
import { OutputTail } from '../output-tail.js';
import type { WorkingTree } from '../repository.js';
import { LOCK_FILES, lockCovers, readPackage } from './locks.js';

const WITHOUT_LOCK = ['npm', 'install', '--no-package-lock', '--include=dev', '--no-audit', '--no-fund'];
const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepare'];

export interface Install {
  /** The file that differs from today's, from the top. */
  readonly file: string;
  readonly command: readonly string[];
  /** Equal for commits that want the same packages. */
  readonly key: string;
  /** Whether it may serve another such commit: it neither builds nor copies the project's own code. */
  readonly lasting: boolean;
}

function isLasting({ packages }: WorkingTree, worktree: string): boolean {
  return packages.every((folder) => {
    const { scripts, needs } = readPackage(join(worktree, folder));
    const builds = INSTALL_SCRIPTS.some((name) => !/^(?:husky(?: install)?)?$/.test(scripts[name] ?? ''));
    return !builds && ![...needs.values()].some((version) => version.startsWith('file:'));
  });
}

/** Where patch-package, pnpm and Yarn keep the patches that an install applies. */
const PATCH_FOLDERS = ['patches', '.yarn/patches'];

const text = (path: string): string =>
  existsSync(path) && statSync(path).isFile() ? readFileSync(path, 'latin1') : '';

function patchesIn(top: string, root: string): string {
  const folders = foldersUp(root || '.').flatMap((folder) => PATCH_FOLDERS.map((name) => join(top, folder, name)));
  const read = (folder: string): string[][] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .sort()
      .filter((name) => /\.(?:patch|diff)$/.test(name))
      .map((name) => [name, text(join(folder, name))]);
  return JSON.stringify(
    folders.filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory()).flatMap(read),
  );
}

/** What must be installed for the commit in `worktree`, if anything. `root` is the project's folder, from the top. */
export function neededInstall(repository: WorkingTree, root: string, worktree: string): Install | undefined {
  const { top, packages, manager } = repository;
  const patches = patchesIn(worktree, root);
  const patched = patches !== patchesIn(top, root);
  const locks = foldersUp(root || '.').flatMap((folder) =>
    Object.keys(LOCK_FILES).map((name) => posix.join(folder, name)),
  );
  const present = locks.filter((path) => existsSync(join(worktree, path)));
  const lock = present.find((path) => LOCK_FILES[posix.basename(path)]![0] === manager) ?? present[0];
  if (lock) {
    const key = text(join(worktree, lock));
    if (!patched && lockCovers(text(join(top, lock)), key)) return undefined;
    return {
      file: lock,
      command: LOCK_FILES[posix.basename(lock)]!,
      key: key + patches,
      lasting: isLasting(repository, worktree),
    };
  }

  const ours = new Set(['qmexpect', ...packages.map((folder) => readPackage(join(top, folder)).name)]);
  const differs = (folder: string): boolean => {
    const today = readPackage(join(top, folder)).needs;
    const { needs } = readPackage(join(worktree, folder));
    return [...needs].some(([name, version]) => !ours.has(name) && today.get(name) !== version);
  };
  const folder = foldersUp(root || '.').findLast(differs) ?? (patched ? root || '.' : undefined);
  if (folder === undefined) return undefined;
  const file = posix.join(folder, 'package.json');
  return {
    file,
    command: WITHOUT_LOCK,
    key: text(join(worktree, file)) + patches,
    lasting: isLasting(repository, worktree),
  };
}

/** Returns what went wrong, if anything did. */
export async function install({ file, command }: Install, worktree: string): Promise<string | undefined> {
  const tail = new OutputTail();
  const how = { cwd: join(worktree, posix.dirname(file)), stdio: stdioFor(tail.add) };
  // On Windows the package managers are batch files, which only a shell starts.
  const child =
    process.platform === 'win32'
      ? spawn(command.join(' '), { ...how, shell: true })
      : spawn(command[0]!, command.slice(1), how);
  const { status } = await runChild(child, tail.add);
  if (status === 0) return undefined;
  return messages.whyInstallFailed({ file, command: command.slice(0, 2).join(' '), detail: tail.gist() }).trim();
}
