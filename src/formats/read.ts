import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import type { StoredRun } from '../result/run.js';
import { cutShort } from './ending.js';
import { isJsonl, openJsonl } from './jsonl.js';
import { decodeHead, type InputFile, readBytes, readHead, readTextUpToCut } from './text-file.js';
import type { XmlFiles } from './xml-files.js';
import { rootName } from './xml-text.js';

/** `text` is anything else, such as entries. */
type Syntax = 'jsonl' | 'pickle' | 'xml' | 'json' | 'text';

/** A version number in protocol 0, 1 or 2, or the result with which the oldest files start. */
const PICKLE = /^(?:I\d\n\.|K[\x01-\x08]\.|\x80[\x02-\x05]|\(?[ci](?:qm\.test\.|copy_reg\n))/;

/** What a file is written in, going by its first bytes. */
function syntaxOf(bytes: Buffer): Syntax {
  if (PICKLE.test(bytes.toString('latin1', 0, 20))) return 'pickle';
  const head = decodeHead(bytes);
  if (isJsonl(head)) return 'jsonl';
  // Entries may start with git's conflict marker.
  return /^<(?!<)/.test(head) ? 'xml' : head.startsWith('{') ? 'json' : 'text';
}

/** Where `check` keeps the results of other commits, inside the results folder. */
export const BASES_FOLDER = 'kept-bases';
/** Where the runs before the last are kept, back to the last whole one. */
export const EARLIER_FOLDER = 'earlier-runs';
const PASSED_OVER: readonly string[] = ['node_modules', '.git', BASES_FOLDER, EARLIER_FOLDER];
const RESULTS_ROOTS: readonly string[] = ['results', 'testsuites', 'testsuite'];
const REPORT_STARTS: readonly string[] = ['{"numTotalTestSuites', '{"numFailedTestSuites'];
const REPORT_KEYS = /"(?:numTotalTestSuites|numFailedTestSuites|testResults)"/;

function isFolder({ path }: InputFile): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Opening it as a file will say what is wrong.
    return false;
  }
}

/** The name counts only where the content is too damaged to tell: such a file must be red, not passed over. */
function mayHoldResults(file: InputFile): boolean {
  const bytes = readHead(file);
  const head = decodeHead(bytes);
  const syntax = syntaxOf(bytes);
  const root = syntax === 'xml' ? rootName(head) : undefined;
  if (root !== undefined) return RESULTS_ROOTS.includes(root);
  if (syntax === 'jsonl' || syntax === 'pickle' || (syntax === 'json' && REPORT_KEYS.test(head))) return true;
  const stump = REPORT_STARTS.some((start) => start.startsWith(head));
  return /\.(?:xml|jsonl|qmr)$/i.test(file.path) || (stump && /\.json$/i.test(file.path));
}

function filesIn(folder: InputFile, visited: Set<string>): InputFile[] {
  let names: string[];
  try {
    const real = realpathSync(folder.path);
    names = visited.has(real) ? [] : readdirSync(real).sort();
    visited.add(real);
  } catch (error) {
    throw new InputError(messages.fileUnreadable({ detail: errorMessage(error) }), { file: folder.name });
  }
  return names.flatMap((name) => {
    const file = { path: join(folder.path, name), name: join(folder.name, name) };
    if (isFolder(file)) return PASSED_OVER.includes(name) ? [] : filesIn(file, visited);
    return statSync(file.path, { throwIfNoEntry: false })?.isFile() && mayHoldResults(file) ? [file] : [];
  });
}

/** The files, with each folder replaced by the results files below it. A file that is named twice counts once. */
function expandFolders(files: readonly InputFile[]): InputFile[] {
  const expanded = files.flatMap((file) => {
    const found = isFolder(file) ? filesIn(file, new Set()) : [file];
    if (found.length === 0) throw new InputError(messages.noResultsInFolder(), { file: file.name });
    return found;
  });
  return [...new Map(expanded.map((file) => [file.path, file])).values()];
}

async function loadXml(root: string): Promise<XmlFiles> {
  const { XmlFiles } = await import('./xml-files.js');
  return new XmlFiles(root);
}

/** The runs in the files and folders, whatever their formats. `root` is the folder that ids are relative to. */
export async function readRuns(files: readonly InputFile[], root: string): Promise<StoredRun[]> {
  let xml: XmlFiles | undefined;
  const open = async (file: InputFile): Promise<StoredRun> => {
    const head = readHead(file);
    switch (syntaxOf(head)) {
      case 'jsonl':
        return openJsonl(file);
      case 'xml':
        return (xml ??= await loadXml(root)).run(file);
      case 'pickle':
        return (await import('./qmtest/results-pickle.js')).openQmtestPickle(readBytes(file), file.name);
      case 'json':
        return (await import('./json-report/run.js')).openJsonReport(readTextUpToCut(file), file.name, root);
      case 'text':
        if (decodeHead(head) === '') return cutShort(file.name);
        throw new InputError(messages.notResults(), { file: file.name });
    }
  };
  const runs: StoredRun[] = [];
  for (const file of expandFolders(files)) runs.push(await open(file));
  return runs;
}

/** Whether the file holds entries, as opposed to results or another tool's expectations. */
export function holdsEntries(file: InputFile): boolean {
  return !isFolder(file) && syntaxOf(readHead(file)) === 'text';
}

/** QMTest's rules, or else the runs in a file or folder. */
export async function rulesOrRuns(file: InputFile, root: string): Promise<Expectations | StoredRun[]> {
  if (isFolder(file) || syntaxOf(readHead(file)) !== 'xml') return readRuns([file], root);
  const found = (await loadXml(root)).rulesOrRun(file);
  return 'read' in found ? [found] : found;
}
