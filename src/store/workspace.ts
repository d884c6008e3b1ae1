/** The expectations files above the root, where the root is a package of an npm, pnpm or Yarn workspace. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText } from '../formats/text-file.js';
import { readManifest } from '../project/manifest.js';
import { inputFile } from '../project/root.js';
import { pathFrom } from '../result/paths.js';
import { matchesGlob } from './wildcards.js';

export interface OuterFile {
  readonly path: string;
  /** The path from the file's folder down to the root. */
  readonly down: string;
}

/** The list `packages` of pnpm-workspace.yaml, in either of YAML's two styles. */
function pnpmGlobs(yaml: string): string[] {
  const text = yaml.replace(/\r\n?/g, '\n').replace(/(?:^|[ \t])#.*/gm, '');
  const [, flow, block = ''] =
    /^["']?packages["']?[ \t]*:(?:\s*\[([^\]]*)\]|.*((?:\n(?:[ \t-].*)?)*))/m.exec(text) ?? [];
  const items = flow?.match(/'[^']*'|"[^"]*"|[^,\s]+/g) ?? block.match(/(?<=^[ \t]*-[ \t]).*/gm) ?? [];
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/, '$2'));
}

function packageGlobs(folder: string): string[] {
  const pnpm = join(folder, 'pnpm-workspace.yaml');
  if (existsSync(pnpm)) return pnpmGlobs(readText(inputFile(pnpm)));
  const { workspaces } = readManifest(folder) as { workspaces?: { packages?: unknown } };
  const globs: unknown = workspaces?.packages ?? workspaces;
  return Array.isArray(globs) ? globs.filter((glob) => typeof glob === 'string') : [];
}

function hasMember(workspace: string, folder: string): boolean {
  const path = `${pathFrom(workspace, folder)}/`;
  const matching = packageGlobs(workspace).filter((glob) =>
    matchesGlob(
      path,
      glob
        .replaceAll('\\', '/')
        .replace(/^!?(?:\.\/)?/, '')
        .replace(/\/*$/, '/'),
    ),
  );
  return matching.length > 0 && matching.every((glob) => !glob.startsWith('!'));
}

/** The files of this name from the root's parent up to the workspace's root, the nearest first. */
export function outerFiles(root: string, name: string): OuterFile[] {
  const above: string[] = [];
  for (let folder = root; folder !== dirname(folder); folder = dirname(folder)) above.push(dirname(folder));
  const holders = above.filter((folder) => existsSync(join(folder, name)));
  // A root may also be a folder of a package that has a runner's config and no package.json.
  const own = holders.length > 0 && [root, ...above].find((folder) => existsSync(join(folder, 'package.json')));
  const workspace = own && above.find((folder) => folder.length < own.length && hasMember(folder, own));
  if (!workspace) return [];
  return holders
    .filter((folder) => folder.length >= workspace.length)
    .map((folder) => ({ path: join(folder, name), down: pathFrom(folder, root) }));
}
