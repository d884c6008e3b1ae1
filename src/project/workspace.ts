/** The packages of an npm, pnpm, Yarn, Bun or Nx workspace, and the expectations files above one of them. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import type Picomatch from 'picomatch';
import type Yaml from 'yaml';
import { type InputFile, readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { foldersUp, isWithin, pathFrom } from '../result/paths.js';
import { inputFile, readManifest } from './root.js';

/** Few projects need these packages, so a reporter loads them only when it does. */
const load = (name: string): unknown => createRequire(import.meta.url)(name);

function readYaml(file: InputFile): unknown {
  const document = (load('yaml') as typeof Yaml).parseDocument(readText(file).replace(/\r\n?/g, '\n'));
  const [error] = document.errors;
  if (!error) return document.toJS();
  const detail = error.message.replace(/ at line [^]*/, '');
  throw new InputError(messages.badWorkspaceFile({ detail }), { file: file.name, line: error.linePos?.[0].line });
}

function packageGlobs(folder: string): string[] {
  const pnpm = inputFile(join(folder, 'pnpm-workspace.yaml'));
  const { workspaces } = existsSync(pnpm.path)
    ? { workspaces: readYaml(pnpm) }
    : (readManifest(folder) as { workspaces?: unknown });
  const globs: unknown = (workspaces as { packages?: unknown } | null)?.packages ?? workspaces;
  return Array.isArray(globs) ? globs.filter((glob) => typeof glob === 'string') : [];
}

/** Nx takes any folder with this file for a project, whatever the package manager has. */
const NX_PROJECT = 'project.json';
const hasNx = (folder: string): boolean => existsSync(join(folder, 'nx.json'));

export function isWorkspace(folder: string): boolean {
  return packageGlobs(folder).length > 0 || hasNx(folder);
}

/** Whether the globs take in a path. One that starts with `!` leaves it out again. */
export function isAmong(path: string, globs: readonly string[]): boolean {
  const { isMatch } = load('picomatch') as typeof Picomatch;
  const matching = globs.filter((glob) => /[^!]/.test(glob) && isMatch(path, glob.replace(/^!/, ''), { dot: true }));
  return matching.length > 0 && !matching.some((glob) => glob.startsWith('!'));
}

/** Returns a function that says whether the workspace has the folder at a path from it. */
function membership(workspace: string): (path: string) => boolean {
  const globs = packageGlobs(workspace).map((glob) => glob.replaceAll('\\', '/').replace(/^(!?)\.\/|\/+$/g, '$1'));
  return (path) => isAmong(path, globs) || (hasNx(workspace) && existsSync(join(workspace, path, NX_PROJECT)));
}

/** The root of the workspace that lists the root's package. A root may be a folder of a package, with only a config. */
export function workspaceOf(root: string): string | undefined {
  const packages = foldersUp(root).filter((folder) =>
    ['package.json', NX_PROJECT].some((name) => existsSync(join(folder, name))),
  );
  // Outside Nx, a project.json is anybody's file, and the package.json above it decides.
  for (const own of packages) {
    const workspace = foldersUp(dirname(own)).find((folder) => membership(folder)(pathFrom(folder, own)));
    if (workspace || existsSync(join(own, 'package.json'))) return workspace;
  }
  return undefined;
}

/**
 * The paths of the files of this name from the root's parent up to `top`, and on to its workspace's root, the nearest
 * first.
 */
export function outerFiles(root: string, name: string, top: string = root): string[] {
  const holders = foldersUp(dirname(root)).filter((folder) => existsSync(join(folder, name)));
  const last = (holders.some((folder) => !isWithin(top, folder)) && workspaceOf(top)) || top;
  return holders.filter((folder) => isWithin(last, folder)).map((folder) => join(folder, name));
}

async function filesMatching(folder: string, globs: readonly string[]): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const ignore = ['**/node_modules', '**/dist'];
  return glob(globs, { cwd: folder, ignore, expandDirectories: false });
}

/** The folders of the workspace's packages, from its root. */
export async function workspacePackages(workspace: string): Promise<string[]> {
  const listed = packageGlobs(workspace).filter((glob) => !glob.startsWith('!'));
  const manifests = listed.map((each) => posix.join(each.replaceAll('\\', '/'), 'package.json'));
  if (hasNx(workspace)) manifests.push(`**/${NX_PROJECT}`);
  if (manifests.length === 0) return [];
  const folders = new Set((await filesMatching(workspace, manifests)).map((path) => posix.dirname(path)));
  folders.delete('.');
  return [...folders].filter(membership(workspace)).sort();
}

/** The innermost of the sorted packages that holds a path. */
export function packageHolding(packages: readonly string[], path: string): string | undefined {
  return packages.findLast((folder) => `${path}/`.startsWith(`${folder}/`));
}

/** The files below a folder that are named as tests are, or lie where they do. */
export function testFilesIn(folder: string): Promise<string[]> {
  const script = '{js,jsx,mjs,cjs,ts,tsx,mts,cts}';
  return filesMatching(folder, [`**/*[._-]{test,spec,e2e}.${script}`, `**/{__tests__,test,tests}/*.${script}`]);
}

export async function packagesWithTests(workspace: string, packages: readonly string[]): Promise<string[]> {
  const holders = new Set((await testFilesIn(workspace)).map((path) => packageHolding(packages, path)));
  return packages.filter((folder) => holders.has(folder));
}
