/** The expectations files above the root, where the root is a package of an npm, pnpm or Yarn workspace. */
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

export function packageGlobs(folder: string): string[] {
  const pnpm = inputFile(join(folder, 'pnpm-workspace.yaml'));
  const { workspaces } = existsSync(pnpm.path)
    ? { workspaces: readYaml(pnpm) }
    : (readManifest(folder) as { workspaces?: unknown });
  const globs: unknown = (workspaces as { packages?: unknown } | null)?.packages ?? workspaces;
  return Array.isArray(globs) ? globs.filter((glob) => typeof glob === 'string') : [];
}

/** Returns a function that says whether the workspace lists the folder at a path from it. */
function membership(workspace: string): (path: string) => boolean {
  const globs = packageGlobs(workspace).flatMap((glob) => {
    const plain = glob.replaceAll('\\', '/').replace(/^!?(?:\.\/)?|\/+$/g, '');
    return plain
      ? { excludes: glob.startsWith('!'), fits: (load('picomatch') as typeof Picomatch)(plain, { dot: true }) }
      : [];
  });
  return (path) => {
    const matching = globs.filter(({ fits }) => fits(path));
    return matching.length > 0 && matching.every(({ excludes }) => !excludes);
  };
}

/** The root of the workspace that lists the root's package. A root may be a folder of a package, with only a config. */
export function workspaceOf(root: string): string | undefined {
  const own = foldersUp(root).find((folder) => existsSync(join(folder, 'package.json')));
  return own && foldersUp(dirname(own)).find((folder) => membership(folder)(pathFrom(folder, own)));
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

/** The folders of the workspace's packages, from its root. */
export async function workspacePackages(workspace: string): Promise<string[]> {
  const wanted = packageGlobs(workspace).filter((glob) => !glob.startsWith('!'));
  if (wanted.length === 0) return [];
  const { glob } = await import('tinyglobby');
  const manifests = wanted.map((each) => posix.join(each.replaceAll('\\', '/'), 'package.json'));
  const found = await glob(manifests, { cwd: workspace, ignore: '**/node_modules', expandDirectories: false });
  const isMember = membership(workspace);
  return found
    .map((path) => posix.dirname(path))
    .filter((folder) => folder !== '.' && isMember(folder))
    .sort();
}
