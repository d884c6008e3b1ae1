import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { syntaxOf } from './detect.js';
import { decodeHead, type InputFile, readHead } from './text-file.js';
import { rootName } from './xml-prolog.js';

const PASSED_OVER: readonly string[] = ['node_modules', '.git'];
const RESULTS_ROOTS: readonly string[] = ['results', 'testsuites', 'testsuite'];
const REPORT_STARTS: readonly string[] = ['{"numTotalTestSuites', '{"numFailedTestSuites'];
const REPORT_KEYS = /"(?:numTotalTestSuites|numFailedTestSuites|testResults)"/;

export function isFolder({ path }: InputFile): boolean {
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
export function expandFolders(files: readonly InputFile[]): InputFile[] {
  const expanded = files.flatMap((file) => {
    const found = isFolder(file) ? filesIn(file, new Set()) : [file];
    if (found.length === 0) throw new InputError(messages.noResultsInFolder(), { file: file.name });
    return found;
  });
  return [...new Map(expanded.map((file) => [file.path, file])).values()];
}
