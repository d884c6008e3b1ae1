import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import type { StoredRun } from '../result/run.js';
import { syntaxOf } from './detect.js';
import { cutShort } from './ending.js';
import { expandFolders, isFolder } from './folders.js';
import { openJsonl } from './jsonl.js';
import { decodeHead, type InputFile, readBytes, readHead, readTextUpToCut } from './text-file.js';
import type { XmlFiles } from './xml-files.js';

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
