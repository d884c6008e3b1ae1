import { lstatSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { errorCode } from '../messages/error.js';

/** A folder that may not be read proves nothing about what is in it. */
function mayExist(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return errorCode(error) === 'EACCES' || errorCode(error) === 'EPERM';
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function findAlike(root: string, path: string, keyOf: (name: string) => string): string | undefined {
  let found = [''];
  for (const part of path.split('/')) {
    const key = keyOf(part);
    found = found.flatMap((folder) =>
      namesIn(join(root, folder)).flatMap((name) => (keyOf(name) === key ? (folder ? `${folder}/${name}` : name) : [])),
    );
  }
  return found[0];
}

/** The absolute path of what an id calls `path`. Ids are composed (NFC), and a name on disk need not be. */
export function pathOnDisk(root: string, path: string): string {
  const plain = resolve(root, path);
  if (path === path.normalize('NFD') || mayExist(plain)) return plain;
  return resolve(root, findAlike(root, path, (name) => name.normalize()) ?? path);
}

/** How the disk spells a path from the root, which may be in another letter case. Nothing if it is not there. */
export function spellingOnDisk(root: string, path: string): string | undefined {
  if (mayExist(pathOnDisk(root, path))) return path;
  return findAlike(root, path, (name) => name.normalize().toLowerCase())?.normalize();
}

/** Returns a function that says whether a path from the root is there, as any system would find it. */
export function existsIn(root: string): (path: string) => boolean {
  return (path) => spellingOnDisk(root, path) !== undefined;
}
