/** The files that have a say in a report: results, lists, options, owners, and git's log of commits. */
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { FSWatcher } from 'chokidar';
import { isWithin } from '../result/paths.js';
import { gitIfAny } from './git.js';
import { RESULTS_FOLDER, resultsPath } from './last-run.js';
import { EXPECTATIONS_FILE } from './lists.js';
import { outerFiles } from './workspace.js';

const FILES = [EXPECTATIONS_FILE, 'package.json', 'CODEOWNERS'];
const HIDDEN_FOLDERS = [RESULTS_FOLDER, '.github', '.gitlab'];

const isInStore = (path: string): boolean => basename(dirname(path)) === RESULTS_FOLDER;

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${path} ${ino} ${size} ${mtimeMs} ${ctimeMs}\n`;
  } catch {
    return '';
  }
}

export class WatchedFiles {
  readonly #watcher: FSWatcher;
  readonly #results: readonly string[];
  /** Those that were asked for by name, wherever they are and whether or not they exist. */
  readonly #named = new Set<string>();
  readonly #found = new Set<string>();
  readonly ready: Promise<unknown>;

  /** `results` are the files or folders that a person named. */
  constructor(root: string, results: readonly string[], onChange: () => void) {
    this.#results = results.map((path) => resolve(path));
    this.#watcher = new FSWatcher({
      followSymlinks: false,
      ignored: (path, stats) =>
        stats !== undefined && resolve(path) !== root && !this.#matters(resolve(path), stats.isDirectory()),
    });
    this.#watcher.on('add', (path) => this.#found.add(resolve(path))).on('all', onChange);
    // Where the system has no watches left, the files that are known still have their stamps.
    this.#watcher.on('error', () => {});
    const commits = resolve(root, gitIfAny(root, ['rev-parse', '--git-path', 'logs/HEAD']) ?? '.git/logs/HEAD');
    const start = (): void => this.add([commits, ...outerFiles(root, EXPECTATIONS_FILE), ...this.#results]);
    this.#found.add(resultsPath(root)).add(join(root, EXPECTATIONS_FILE));
    this.ready = once(this.#watcher.add(root), 'ready').then(start, start);
  }

  #matters(path: string, isFolder: boolean): boolean {
    const name = basename(path);
    const named = [...this.#named];
    if (named.some((each) => isWithin(path, each))) return true;
    if (name === 'node_modules') return false;
    if (named.some((each) => isWithin(each, path))) return true;
    if (isInStore(path)) return name.startsWith('results');
    if (!isFolder) return FILES.includes(name);
    return !name.startsWith('.') || HIDDEN_FOLDERS.includes(name);
  }

  add(paths: readonly string[]): void {
    const news = paths.filter((path) => path && !this.#named.has(path));
    for (const path of news) this.#named.add(path);
    if (news.length > 0) this.#watcher.add(news);
  }

  /** Changes whenever one of the results files, or one of the others, changes, comes or goes. */
  stamp(of: 'results' | 'others'): string {
    const holdsResults = (path: string): boolean =>
      isInStore(path) || this.#results.some((named) => isWithin(named, path));
    const paths = [...new Set([...this.#named, ...this.#found])];
    return paths
      .filter((path) => holdsResults(path) === (of === 'results'))
      .map(stampOf)
      .join('');
  }

  close(): Promise<void> {
    return this.#watcher.close();
  }
}
