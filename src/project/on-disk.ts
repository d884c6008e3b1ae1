import { lstatSync, readdirSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { errorCode } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import { foldersUp } from '../result/paths.js';
import { RUNNER_NAMES } from '../runners/registry.js';
import type { Checkout } from '../verdict/moves.js';
import { codeOwnersAt } from './code-owners.js';
import { gitIfAny, repositoryOf } from './git.js';
import { readManifestIfAny } from './root.js';

/** A folder that may not be read proves nothing about what is in it. */
function mayExist(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return errorCode(error) === 'EACCES' || errorCode(error) === 'EPERM';
  }
}

/** Returns a function that finds how the disk spells a path whose names have the same keys. It lists a folder once. */
function finder(root: string, keyOf: (name: string) => string): (path: string) => string | undefined {
  const listed = new Map<string, Map<string, string[]>>();
  const namesIn = (folder: string): Map<string, string[]> => {
    try {
      if (!listed.has(folder)) listed.set(folder, groupBy(readdirSync(join(root, folder)), keyOf));
    } catch {
      listed.set(folder, new Map());
    }
    return listed.get(folder)!;
  };
  const step = (folders: string[], part: string): string[] =>
    folders.flatMap(
      (folder) =>
        namesIn(folder)
          .get(keyOf(part))
          ?.map((name) => posix.join(folder, name)) ?? [],
    );
  return (path) => path.split('/').reduce(step, [''])[0];
}

/** The absolute path of what an id calls `path`. Ids are composed (NFC), and a name on disk need not be. */
export function pathOnDisk(root: string, path: string): string {
  const plain = resolve(root, path);
  if (path === path.normalize('NFD') || mayExist(plain)) return plain;
  return resolve(root, finder(root, (name) => name.normalize())(path) ?? path);
}

/** The files that git tracks and a sparse checkout leaves out, and their folders. */
function leftOutOfCheckout(root: string): Set<string> {
  const listed = repositoryOf(root) && gitIfAny(root, ['ls-files', '-z', '-t', '--full-name', ':/']);
  const paths = (listed ?? '').split('\0').filter((line) => line.startsWith('S '));
  return new Set(paths.flatMap((line) => foldersUp(join(repositoryOf(root)!, line.slice(2)))));
}

/**
 * Returns a function that gives how the disk spells a path from the root, perhaps in another letter case, if it is
 * there.
 */
export function spellingsIn(root: string): (path: string) => string | undefined {
  const find = finder(root, (name) => name.normalize().toLowerCase());
  const known = new Map<string, string | undefined>();
  let sparse: Set<string> | undefined;
  const isThere = (path: string): boolean =>
    mayExist(pathOnDisk(root, path)) || (sparse ??= leftOutOfCheckout(root)).has(resolve(root, path));
  return (path) => {
    if (!known.has(path)) known.set(path, isThere(path) ? path : find(path)?.normalize());
    return known.get(path);
  };
}

/** Returns a function that says whether a path from the root is there, as any system would find it. */
export function existsIn(root: string): (path: string) => boolean {
  const spelling = spellingsIn(root);
  return (path) => spelling(path) !== undefined;
}

/** The files that git takes to have been renamed since a commit, each with its new path. Paths are from the root. */
export function renamedFiles(root: string, commit: string): Map<string, string> {
  const asked = ['diff', '--relative', '-M', '--diff-filter=R', '--name-status', '-z', commit, '--'];
  const fields = gitIfAny(root, asked)?.split('\0') ?? [];
  const renamed = new Map<string, string>();
  // Each rename is three fields: its status and its two paths.
  for (let at = 0; at + 2 < fields.length; at += 3)
    renamed.set(fields[at + 1]!.normalize(), fields[at + 2]!.normalize());
  return renamed;
}

const NAMES_CONFIG = new RegExp(String.raw`\b(?:${RUNNER_NAMES.join('|')})\b[^&|;]* (?:-c|--config)\b`);

/** What judging may ask about the files under a root. */
export function checkoutAt(root: string): Checkout {
  return {
    exists: existsIn(root),
    codeOwners: codeOwnersAt(root),
    hasSeveralConfigs: () =>
      Object.values(readManifestIfAny(root).scripts ?? {}).some((script) => NAMES_CONFIG.test(script)),
    renamedSince(lists) {
      if (!repositoryOf(root)) return new Map();
      const lastChange = gitIfAny(root, [
        'log',
        '-1',
        '--format=%H',
        '--',
        ...lists.map((list) => `:(literal)${resolve(list)}`),
      ]);
      return renamedFiles(root, lastChange || 'HEAD');
    },
  };
}
