/** The files of today's checkout that no commit has as they are. Paths are from the repository's top. */
import { lstatSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gitList } from '../project/git.js';
import { RESULTS_FOLDER } from '../project/last-run.js';
import { LOCK_FILES } from './worktree/locks.js';

const NOT_INSTALLED = [':(exclude,glob)**/node_modules', ':(exclude,glob)**/node_modules/**'];
const CODE = /\.(?:[cm]?[jt]sx?|map|tsbuildinfo|wasm|node|css)$/;
/** An ignored folder beyond these is some other tool's store, and is not copied for each commit. */
const MOST_FILES = 10_000;
const MOST_BYTES = 200 * 2 ** 20;

export interface LooseFiles {
  /** Tracked files that are edited, added or removed. */
  readonly changed: readonly string[];
  readonly untracked: readonly string[];
  /** Ignored files and folders without code, such as `.env`. */
  readonly data: readonly string[];
  /** Those with code, which is most likely built from today's source. */
  readonly built: readonly string[];
}

/** Whether a file or folder of this name is left out of every copy. */
export function staysBehind(path: string): boolean {
  return ['node_modules', '.git', RESULTS_FOLDER].includes(basename(path));
}

function classify(entry: string): 'data' | 'built' | undefined {
  let [files, bytes, code] = [0, 0, false];
  try {
    for (const pending = [entry]; pending.length > 0;) {
      const path = pending.pop()!;
      const stats = lstatSync(path);
      if (stats.isDirectory()) {
        for (const name of readdirSync(path)) if (!staysBehind(name)) pending.push(join(path, name));
      } else if (++files > MOST_FILES || (bytes += stats.size) > MOST_BYTES) return undefined;
      code ||= CODE.test(path);
    }
  } catch {
    // What cannot be read cannot be copied.
    return undefined;
  }
  return files === 0 ? undefined : code ? 'built' : 'data';
}

export function looseFiles(top: string): LooseFiles {
  const status = gitList(top, ['status', '--porcelain', '-z', '-uall', '--no-renames', '--', ...NOT_INSTALLED]);
  const ignored = gitList(top, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
  const paths = (untracked: boolean): string[] =>
    status.filter((line) => line.startsWith('??') === untracked).map((line) => line.slice(3).replace(/\/$/, ''));
  const kinds = ignored
    .map((path) => path.replace(/\/$/, ''))
    // Today's lock file would hide that an old commit needs other packages.
    .filter((path) => !path.split('/').some(staysBehind) && !Object.hasOwn(LOCK_FILES, basename(path)))
    .map((path) => ({ path, kind: classify(join(top, path)) }));
  const ofKind = (wanted: string): string[] => kinds.filter(({ kind }) => kind === wanted).map(({ path }) => path);
  return { changed: paths(false), untracked: paths(true), data: ofKind('data'), built: ofKind('built') };
}
