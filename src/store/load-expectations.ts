import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MountedExpectations } from '../database/mounted-expectations.js';
import { entriesWithin } from '../database/mounts.js';
import { BASELINE, withBaseline } from '../expectations/baseline.js';
import type { Entry } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { parseEntries } from '../expectations/parse.js';
import { holdsEntries, readExpectations, readRuns } from '../formats/read.js';
import { readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { inputFile } from '../project/root.js';
import type { StoredRun } from '../result/run.js';
import { evidenceIn } from './evidence.js';
import { isResultsName, RESULTS_FOLDER } from './last-run.js';
import { pathOnDisk } from './on-disk.js';
import { outerFiles } from './workspace.js';

export const EXPECTATIONS_FILE = 'test-expectations.txt';

type Recorded = readonly Pick<StoredRun, 'source' | 'header'>[];

function chosen(root: string, given: string, recorded: string | undefined, runs: Recorded, refusal: string): string {
  const path = given || (recorded ? resolve(root, recorded) : '');
  // A live run may be judged against the last one, whose file it then replaces. Against itself it is always green.
  const replaced =
    dirname(path) === join(root, RESULTS_FOLDER) &&
    isResultsName(basename(path)) &&
    (!given || runs.some(({ source }) => resolve(source) === path));
  if (replaced) throw new InputError(refusal, { file: inputFile(path).name });
  return path;
}

/** The expectations file that is named: by the options, or else by the stored runs. '' stands for the default. */
export function namedOutcomes(root: string, outcomes: string, runs: Recorded): string {
  const recorded = runs.find(({ header }) => header.outcomes)?.header.outcomes;
  return chosen(root, outcomes, recorded, runs, messages.judgedAgainstItself());
}

/** The baseline that is named: by the options, or else by the stored runs. '' stands for none. */
export function namedBaseline(root: string, baseline: string, runs: Recorded): string {
  const recorded = runs.find(({ header }) => header.annotations[BASELINE])?.header.annotations[BASELINE];
  return chosen(root, baseline, recorded, runs, messages.baselineIsItself());
}

/**
 * The named file, which must exist, or else the default files. `baseline` names results whose failures are
 * excused as well.
 */
export async function loadExpectations(root: string, named: string = '', baseline: string = ''): Promise<Expectations> {
  const listed = await loadListed(root, named);
  if (listed.kind === 'entries') listed.recall = evidenceIn(root);
  return baseline ? withBaseline(listed, await readRuns([inputFile(baseline)], root)) : listed;
}

async function loadListed(root: string, named: string): Promise<Expectations> {
  const main = inputFile(join(root, EXPECTATIONS_FILE));
  if (named && (named !== main.path || !existsSync(named))) return readExpectations(inputFile(named), root);
  if (existsSync(main.path) && !holdsEntries(main)) return readExpectations(main, root);
  const read = (path: string): Entry[] => parseEntries(readText(inputFile(path)), inputFile(path).name);
  const outer = outerFiles(root, EXPECTATIONS_FILE).map(({ path, down }) => entriesWithin(down, read(path)));
  return new MountedExpectations((mount) => {
    const path = join(pathOnDisk(root, mount), EXPECTATIONS_FILE);
    return existsSync(path) ? read(path) : undefined;
  }, outer);
}
