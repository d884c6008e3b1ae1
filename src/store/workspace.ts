/** The expectations files above the root, where the root is a package of an npm, pnpm or Yarn workspace. */
import type Picomatch from 'picomatch';
import type Yaml from 'yaml';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { readText } from '../formats/text-file.js';
import { readManifest } from '../project/manifest.js';
import { inputFile } from '../project/root.js';
import { foldersUp, isWithin, pathFrom } from '../result/paths.js';

/** Few projects need these packages, so a reporter loads them only when it does. */
const load = (name: string): unknown => createRequire(import.meta.url)(name);

export function packageGlobs(folder: string): string[] {
  const pnpm = inputFile(join(folder, 'pnpm-workspace.yaml'));
  const { workspaces } = existsSync(pnpm.path)
    ? { workspaces: (load('yaml') as typeof Yaml).parseDocument(readText(pnpm)).toJS() as unknown }
    : (readManifest(folder) as { workspaces?: unknown });
  const globs: unknown = (workspaces as { packages?: unknown } | null)?.packages ?? workspaces;
  return Array.isArray(globs) ? globs.filter((glob) => typeof glob === 'string') : [];
}

function hasMember(workspace: string, folder: string): boolean {
  const matching = packageGlobs(workspace).filter((glob) => {
    const plain = glob.replaceAll('\\', '/').replace(/^!?(?:\.\/)?|\/+$/g, '');
    return plain && (load('picomatch') as typeof Picomatch)(plain, { dot: true })(pathFrom(workspace, folder));
  });
  return matching.length > 0 && matching.every((glob) => !glob.startsWith('!'));
}

/** The root of the workspace that lists the root's package. A root may be a folder of a package, with only a config. */
export function workspaceOf(root: string): string | undefined {
  const own = foldersUp(root).find((folder) => existsSync(join(folder, 'package.json')));
  return own && foldersUp(dirname(own)).find((folder) => hasMember(folder, own));
}

/** The paths of the files of this name from the root's parent up to the workspace's root, the nearest first. */
export function outerFiles(root: string, name: string): string[] {
  const holders = foldersUp(dirname(root)).filter((folder) => existsSync(join(folder, name)));
  const workspace = holders.length > 0 && workspaceOf(root);
  return holders.filter((folder) => workspace && isWithin(workspace, folder)).map((folder) => join(folder, name));
}
