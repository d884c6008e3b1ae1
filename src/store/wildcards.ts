import { existsSync, lstatSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { namesIn } from './on-disk.js';

const WILD: Readonly<Record<string, string>> = { '**/': '(?:[^/]+/)*', '**': '.*', '*': '[^/]*', '?': '[^/]' };

function sourceOf(glob: string): string {
  return glob.replace(/\*\*\/|\*\*|\{([^{}]*,[^{}]*)\}|[$()*+.?[\\\]^{|}]/g, (found, choices?: string) =>
    choices ? `(?:${choices.split(',').map(sourceOf).join('|')})` : (WILD[found] ?? `\\${found}`),
  );
}

/** Whether a path with forward slashes matches a glob of `*`, `**`, `?` and `{a,b}`. */
export function matchesGlob(path: string, glob: string): boolean {
  return new RegExp(`^${sourceOf(glob)}$`, process.platform === 'win32' ? 'is' : 's').test(path);
}

function children(folder: string, glob: string): string[] {
  // As in sh, only a dot matches a leading dot.
  const names = namesIn(folder).filter((name) => (glob[0] === '.' || name[0] !== '.') && matchesGlob(name, glob));
  return names.sort().map((name) => join(folder, name));
}

function withSubfolders(folder: string): string[] {
  const inside = children(folder, '*').filter(
    (path) => basename(path) !== 'node_modules' && lstatSync(path).isDirectory(),
  );
  return [folder, ...inside.flatMap(withSubfolders)];
}

function matches(path: string): string[] {
  if (existsSync(path)) return [path];
  if (!/[*?{]/.test(path) || dirname(path) === path) return [];
  const name = basename(path);
  return matches(dirname(path)).flatMap((folder) => (name === '**' ? withSubfolders(folder) : children(folder, name)));
}

/** Expands a glob, since the shells of Windows do not. What matches nothing stays, to be refused. */
export function expandWildcards(path: string): string[] {
  // A folder already stands for all the results below it.
  const found = matches(basename(path) === '**' ? dirname(path) : path);
  return found.length > 0 ? found : [path];
}
