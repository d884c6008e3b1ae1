import {
  constants,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, posix, relative, sep } from 'node:path';
import { DIST } from '../../project/dist.js';
import { foldersUp, isWithin, pathFrom } from '../../result/paths.js';
import { staysBehind } from '../git/loose-files.js';
import type { Repository } from '../git/repository.js';
import { type Loan, type Place, WORKING_TREE } from '../search/trial.js';
import { checkOut, createWorktree } from './checkout.js';
import { install, type Install, neededInstall } from './install.js';
import { planModules, type Standin } from './modules.js';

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

/** What a commit borrows under this loan. */
export function borrowed({ loose }: Repository, loan: Loan): string[] {
  return [...loose.data, ...(loan === 'data' ? [] : loose.untracked), ...(loan === 'built' ? loose.built : [])];
}

/** A temporary folder in which one commit after another can run its own code. */
export class Worktree {
  readonly #repository: Repository;
  /** The project's folder, from the top. */
  readonly #root: string;
  readonly #scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'qmexpect-why-')));
  /** Today's folders and ours: the top, and then each above it that has packages installed. */
  readonly #counterparts: [today: string, own: string][] = [];
  #plan: Map<string, Standin> | undefined;
  #laidOut: string[] = [];
  #installed: Install | undefined;
  readonly #failures = new Map<string, string>();
  #failedInRow = 0;
  readonly top: string;

  constructor(repository: Repository, root: string) {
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
  checkOut({ commit, loan }: Place): void {
    const { top, head, loose } = this.#repository;
    if (!existsSync(this.top)) createWorktree(top, this.top);
    // Git must not meet the links: on Windows, some versions clean through them.
    this.#laidOut.splice(0).forEach(remove);
    const today = commit === WORKING_TREE;
    checkOut(top, today ? head : commit, this.top, this.#installed !== undefined);
    if (today) for (const path of loose.changed) remove(join(this.top, path));
    for (const path of [...(today ? [...loose.changed, ...loose.untracked] : []), ...borrowed(this.#repository, loan)])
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
    const steps = [...this.#plan].map(([today, standin]) => ({ today, path: this.counterpart(today), standin }));
    // A config may import a qmexpect that no lock file names.
    const gate = installedIn && join(installedIn, 'node_modules', 'qmexpect');
    if (gate && !existsSync(gate)) this.#link(dirname(DIST), gate);
    for (const { today, path, standin } of steps.filter((step) => wanted(step.path) && !isThere(step.path))) {
      if (standin.kind === 'copy') {
        copy(today, path);
        this.#laidOut.push(path);
      } else this.#link(standin.kind === 'own' ? this.counterpart(standin.target) : standin.target, path);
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
