import {
  constants,
  copyFileSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, posix, relative, resolve, sep } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { shellQuote } from '../../messages/shell.js';
import { commitOf, git, gitIfAny, gitList } from '../../project/git.js';
import { DIST } from '../../project/root.js';
import { foldersUp, isWithin, pathFrom } from '../../result/paths.js';
import { staysBehind } from '../loose-files.js';
import type { WorkingTree } from '../repository.js';
import { type Borrowing, type Place, WORKING_TREE } from '../search/trial.js';
import { type Install, install, neededInstall } from './install.js';
import { planModules, type Counterpart } from './modules.js';

const WHOLE_INDEX = ['sparseCheckout', 'splitIndex', 'untrackedCache'].flatMap((key) => ['-c', `core.${key}=false`]);
const SUBMODULE = /^160000 (\w+) \d\t(.*)$/s;

/** Flags that turn off the hooks which git's config declares. Those in the hooks folder never run for us. */
function withoutHooks(folder: string): string[] {
  const keys = gitIfAny(folder, ['config', '-z', '--name-only', '--get-regexp', String.raw`^hook\..+\.event$`]) ?? '';
  return keys.split('\0').flatMap((key) => (key ? ['-c', key.replace(/event$/, 'enabled=false')] : []));
}

/**
 * Makes a folder with a repository of its own, which only borrows the user's objects. `git worktree` would share the
 * config and the hooks, which an install script may rewrite, and leave a record behind if we are killed.
 */
function createWorktree(top: string, folder: string): void {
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

/**
 * The user's repository writes the files, since it has the filters, such as LFS, and can fetch what a partial clone
 * lacks.
 */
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

/** Removes every file of the commit before. Its installed packages stay if the caller asks for that. */
function checkOut(top: string, commit: string, folder: string, keepInstalled: boolean): void {
  const own = [...withoutHooks(folder), '--git-dir', join(folder, '.git'), '--work-tree', folder];
  writeFiles(top, commit, folder, join(folder, '.git/index'));
  git(folder, [...own, 'clean', '-ffdxq', ...(keepInstalled ? ['-e', 'node_modules'] : [])]);
  git(folder, [...own, 'update-ref', '--no-deref', 'HEAD', commit]);
}

/** After this many in a row the registry is out of reach, and each further try would only wait for it. */
const MOST_FAILED_INSTALLS = 3;

const isThere = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
const remove = (path: string): void => rmSync(path, { recursive: true, force: true, maxRetries: 5 });

/** Never replaces a file, and leaves out sockets and pipes. */
function copy(from: string, to: string): void {
  const filter = (path: string, target: string): boolean => {
    const stats = lstatSync(path);
    if (path !== from && staysBehind(path)) return false;
    if (!isThere(target)) return stats.isDirectory() || stats.isFile() || stats.isSymbolicLink();
    return stats.isDirectory() && lstatSync(target).isDirectory();
  };
  if (isThere(from))
    cpSync(from, to, { recursive: true, verbatimSymlinks: true, mode: constants.COPYFILE_FICLONE, filter });
}

/** The paths that a commit borrows from today's checkout. */
export function borrowed({ loose }: WorkingTree, borrowing: Borrowing): string[] {
  return [
    ...loose.data,
    ...(borrowing === 'data' ? [] : loose.untracked),
    ...(borrowing === 'built' ? loose.built : []),
  ];
}

/** A temporary folder in which one commit after another can run its own code. */
export class Worktree {
  readonly #repository: WorkingTree;
  /** The project's folder, from the top. */
  readonly #root: string;
  readonly #scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'qmexpect-why-')));
  /** Today's folders and ours: the top, and then each above it that has packages installed. */
  readonly #counterparts: [today: string, own: string][] = [];
  #plan: Map<string, Counterpart> | undefined;
  #laidOut: string[] = [];
  #installed: Install | undefined;
  readonly #failures = new Map<string, string>();
  #failedInRow = 0;
  readonly top: string;

  constructor(repository: WorkingTree, root: string) {
    this.#repository = repository;
    this.#root = pathFrom(repository.top, realpathSync.native(root));
    const folders = foldersUp(repository.top).filter((each, up) => !up || existsSync(join(each, 'node_modules')));
    let own = this.#scratch;
    for (const folder of folders.toReversed())
      this.#counterparts.unshift([folder, (own = join(own, basename(folder)))]);
    this.top = own;
  }

  /** Where a real path of today's checkout is here. */
  counterpart(path: string): string {
    const [today, own] = this.#counterparts.find(([folder]) => isWithin(folder, path)) ?? [path, path];
    return join(own, relative(today, path));
  }

  /** Only the files, which is enough to tell that a test file is not there yet. */
  checkOut({ commit, borrowing }: Place): void {
    const { top, head, loose } = this.#repository;
    if (!existsSync(this.top)) createWorktree(top, this.top);
    // Git must not meet the links: on Windows, some versions clean through them.
    this.#laidOut.splice(0).forEach(remove);
    const today = commit === WORKING_TREE;
    checkOut(top, today ? head : commit, this.top, this.#installed !== undefined);
    if (today) for (const path of loose.changed) remove(join(this.top, path));
    for (const path of [
      ...(today ? [...loose.changed, ...loose.untracked] : []),
      ...borrowed(this.#repository, borrowing),
    ])
      copy(join(top, path), join(this.top, path));
  }

  /** Gives the commit its packages. Returns why that cannot be done, if it cannot. */
  async equip(place: Place, installing: (file: string) => void): Promise<string | undefined> {
    const needed = neededInstall(this.#repository, this.#root, this.top);
    if (this.#installed && !(needed?.lasting && this.#installed.lasting && needed.key === this.#installed.key)) {
      this.#installed = undefined;
      this.checkOut(place);
    }
    const failure = needed && !this.#installed ? await this.#install(needed, installing) : undefined;
    if (!failure) this.#layOut(needed && join(this.top, posix.dirname(needed.file)));
    return failure;
  }

  async #install(needed: Install, installing: (file: string) => void): Promise<string | undefined> {
    const known = this.#failedInRow >= MOST_FAILED_INSTALLS ? [...this.#failures.values()].at(-1) : undefined;
    if (known ?? this.#failures.has(needed.key)) return this.#failures.get(needed.key) ?? known;
    installing(needed.file);
    const failure = await install(needed, this.top);
    if (failure) this.#failures.set(needed.key, failure);
    else this.#installed = needed;
    this.#failedInRow = failure ? this.#failedInRow + 1 : 0;
    return failure;
  }

  /** Puts today's packages everywhere but in the folder that has its own. */
  #layOut(installedIn: string | undefined): void {
    const { top, packages } = this.#repository;
    const inRepository = [...new Set([...foldersUp(this.#root || '.'), ...packages])].map((folder) =>
      join(top, folder),
    );
    const holders = [...inRepository, ...this.#counterparts.slice(1).map(([folder]) => folder)];
    this.#plan ??= planModules(
      top,
      holders.map((folder) => join(folder, 'node_modules')),
      inRepository,
    );
    const wanted = (path: string): boolean => {
      const holder = path.slice(0, path.indexOf(`${sep}node_modules${sep}`, this.#scratch.length));
      return !(installedIn && isWithin(installedIn, path)) && existsSync(holder);
    };
    const steps = [...this.#plan].map(([today, counterpart]) => ({
      today,
      path: this.counterpart(today),
      counterpart,
    }));
    // A config may import a qmexpect that no lock file names.
    const gate = installedIn && join(installedIn, 'node_modules', 'qmexpect');
    if (gate && !existsSync(gate)) this.#link(dirname(DIST), gate);
    for (const { today, path, counterpart } of steps.filter((step) => wanted(step.path) && !isThere(step.path))) {
      if (counterpart.kind === 'copy') {
        copy(today, path);
        this.#laidOut.push(path);
      } else this.#link(counterpart.kind === 'own' ? this.counterpart(counterpart.target) : counterpart.target, path);
    }
  }

  #link(target: string, path: string): void {
    remove(path);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path, 'junction');
    this.#laidOut.push(path);
  }

  remove(): void {
    remove(this.#scratch);
  }
}
