import { baselineOf } from '../expectations/baseline.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { parseEntries } from '../expectations/parse.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import type { StoredRun } from '../result/run.js';
import { isJsonl, openJsonl } from './jsonl.js';
import { decodeHead, type InputFile, readHead, readText } from './text-file.js';

/** The runs in the files, whatever their formats. `root` is the folder that ids are relative to. */
export async function readRuns(files: readonly InputFile[], _root: string): Promise<StoredRun[]> {
  return files.map((file) => {
    const head = decodeHead(readHead(file));
    if (head === '' || isJsonl(head)) return openJsonl(file);
    throw new InputError(messages.notResults(), { file: file.name });
  });
}

/** Whether the file holds entries, as opposed to results or another tool's expectations. */
export function holdsEntries(file: InputFile): boolean {
  return !isJsonl(decodeHead(readHead(file)));
}

/** The expectations in a file, whatever its format. */
export async function readExpectations(file: InputFile, root: string): Promise<Expectations> {
  if (holdsEntries(file)) return new EntrySet(parseEntries(readText(file), file.name));
  return baselineOf(await readRuns([file], root));
}
