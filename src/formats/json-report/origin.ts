import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { shorten } from '../../result/text.js';
import type { JsonReport } from './report.js';

const SAMPLE = 200;
const DEPTH_LIMIT = 100;

export const slashed = (path: string): string => path.replaceAll('\\', '/');

/** The folders that hold all the paths, from the outermost in. Each ends in a slash. */
function sharedFolders(paths: readonly string[]): string[] {
  const parts = paths[0]!.split('/').slice(0, -1).slice(0, DEPTH_LIMIT);
  return parts
    .map((_, index) => `${parts.slice(0, index + 1).join('/')}/`)
    .filter((folder) => paths.every((path) => path.startsWith(folder)));
}

/**
 * Where the root was on the machine that wrote the report, with forward slashes and a last one. It is the
 * folder from which most of the report's files are found in this root, or else the one with its node_modules.
 */
export function originalRoot({ testResults }: JsonReport, root: string, file: string): string {
  const paths = testResults.map(({ name }) => slashed(name));
  const here = slashed(root).replace(/\/?$/, '/');
  if (paths.length === 0) return here;
  const folders = sharedFolders(paths);
  if (folders.includes(here)) return here;

  const found = folders.map(
    (folder) => paths.slice(0, SAMPLE).filter((path) => existsSync(join(root, path.slice(folder.length)))).length,
  );
  const most = Math.max(0, ...found);
  if (most > 0) return folders[found.indexOf(most)]!;

  const stacks = testResults.flatMap(({ message, assertionResults }) => [
    message ?? '',
    ...assertionResults.flatMap(({ failureMessages }) => failureMessages ?? []),
  ]);
  const installed = folders.findLast((folder) =>
    stacks.some((stack) => slashed(stack).includes(`${folder}node_modules/`)),
  );
  if (installed) return installed;
  throw new InputError(messages.reportElsewhere({ path: shorten(paths[0]!, 200) }), { file });
}
