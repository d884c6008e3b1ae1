import { existsSync, readdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type InputFile, readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { foldersUp } from '../result/paths.js';
import { ALL_RUNNERS, RUNNER_NAMES, type RunnerName, RUNNERS } from '../runners/registry.js';

/** The folder of built files. Every chunk lies one level below it, in `esm` or `cjs`. */
export const DIST: string = fileURLToPath(import.meta.url).replace(/[\\/][^\\/]+[\\/][^\\/]+$/, '');

interface Manifest {
  readonly qmexpect?: unknown;
  readonly version?: string;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

/** The project's package.json, which need not exist. */
export function readManifest(root: string): Manifest {
  const file = inputFile(join(root, 'package.json'));
  if (!existsSync(file.path)) return {};
  const text = readText(file);
  try {
    return (JSON.parse(text) as Manifest | null) ?? {};
  } catch (error) {
    throw new InputError(messages.badPackageJson({ detail: errorMessage(error) }), { file: file.name });
  }
}

/** For a caller that is not the one to complain of it. */
export function readManifestIfAny(root: string): Manifest {
  try {
    return readManifest(root);
  } catch {
    return {};
  }
}

/** A secondary runner's config often lies in a folder of its own, whose tests share the list of the package. */
const CONFIGS = ALL_RUNNERS.flatMap(({ configs, secondary }) => (secondary ? [] : configs)).join('|');
const MARKER = new RegExp(String.raw`^(?:package\.json|(?:${CONFIGS})\.config\.\w+)$`);

export function isRoot(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) => MARKER.test(name));
  } catch {
    return false;
  }
}

export function hasRunnerConfig(folder: string, runners: readonly RunnerName[] = RUNNER_NAMES): boolean {
  const stems = runners.flatMap((runner) => RUNNERS[runner].configs);
  return readdirSync(folder).some((name) => stems.includes(/^(.*)\.config\.\w+$/.exec(name)?.[1] ?? ''));
}

/**
 * The folder that ids are relative to: the nearest, from `start` up, with a package.json or a runner's
 * config. The reporters and the command find the same one, even where the runner's own root is a subfolder.
 */
export function findRoot(start: string): string {
  return foldersUp(resolve(start)).find(isRoot) ?? resolve(start);
}

/** A file to read, named from the current folder so that a terminal can follow the name. */
export function inputFile(path: string): InputFile {
  return { path: resolve(path), name: relative(process.cwd(), path) || '.' };
}
