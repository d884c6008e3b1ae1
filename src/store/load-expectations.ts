import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MountedExpectations } from '../database/mounted-expectations.js';
import type { Expectations } from '../expectations/expectations.js';
import { parseEntries } from '../expectations/parse.js';
import { holdsEntries, readExpectations } from '../formats/read.js';
import { readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { inputFile } from '../project/root.js';
import type { StoredRun } from '../result/run.js';
import { isResultsName, RESULTS_FOLDER } from './last-run.js';
import { pathOnDisk } from './on-disk.js';

export const EXPECTATIONS_FILE = 'test-expectations.txt';

/** The expectations file that is named: by the options, or else by the stored runs. '' stands for the default. */
export function namedOutcomes(
  root: string,
  outcomes: string,
  runs: readonly Pick<StoredRun, 'source' | 'header'>[],
): string {
  const recorded = runs.find(({ header }) => header.outcomes)?.header.outcomes;
  const path = outcomes || (recorded ? resolve(root, recorded) : '');
  // A live run may be judged against the last one, whose file it then replaces. Against itself it is always green.
  const replaced =
    dirname(path) === join(root, RESULTS_FOLDER) &&
    isResultsName(basename(path)) &&
    (!outcomes || runs.some(({ source }) => resolve(source) === path));
  if (replaced) throw new InputError(messages.judgedAgainstItself(), { file: inputFile(path).name });
  return path;
}

/** The named file, which must exist, or else the default files of the root and of the folders below it. */
export async function loadExpectations(root: string, named: string = ''): Promise<Expectations> {
  const main = inputFile(join(root, EXPECTATIONS_FILE));
  if (named && (named !== main.path || !existsSync(named))) return readExpectations(inputFile(named), root);
  if (existsSync(main.path) && !holdsEntries(main)) return readExpectations(main, root);
  return new MountedExpectations((mount) => {
    const file = inputFile(join(pathOnDisk(root, mount), EXPECTATIONS_FILE));
    return existsSync(file.path) ? parseEntries(readText(file), file.name) : undefined;
  });
}
