import { tmpdir } from 'node:os';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { escapeRegExp } from './text.js';

/** The path from `root` to `path`, with forward slashes on every system. */
export function pathFrom(root: string, path: string): string {
  return relative(root, path).replaceAll(sep, '/');
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** A folder and those above it, the nearest first. */
export function foldersUp(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...foldersUp(dirname(folder))];
}

/** Returns a function that takes the checkout's place, and the system's folder for temporary files, out of a text. */
export function relativeTo(root: string): (text: string) => string {
  const spellings = (folder: string): string =>
    [pathToFileURL(folder).href, folder, folder.replaceAll('\\', '/'), folder.replaceAll('\\', '\\\\')]
      .map(escapeRegExp)
      .join('|');
  const inside = new RegExp(String.raw`(?<![\w./-])(?:${spellings(root)})(?:([\\/]+)|(?![\w-]|\.\w))`, 'g');
  const temporary = new RegExp(String.raw`(?<![\w./-])(?:${spellings(tmpdir())})(?=[\\/])`, 'g');
  return (text) =>
    /[\\/]/.test(text)
      ? text.replace(inside, (_, slash?: string) => (slash ? '' : '.')).replace(temporary, '/tmp')
      : text;
}
