import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import type { StoredRun } from '../result/run.js';
import { cutShort } from './ending.js';
import { JunitFiles } from './junit/runs.js';
import { openQmtestXml } from './qmtest/results-xml.js';
import { qmtestRules } from './qmtest/rules.js';
import type { InputFile } from './text-file.js';
import { prologLength, readXmlText, rootName } from './xml-text.js';
import { parseXml } from './xml.js';

/** Reads XML files of every kind, each by its root element. */
export class XmlFiles {
  readonly #junit: JunitFiles;

  constructor(root: string) {
    this.#junit = new JunitFiles(root);
  }

  run(file: InputFile, text: string = readXmlText(file)): StoredRun {
    const root = rootName(text);
    if (root === 'results') return openQmtestXml(text, file.name);
    if (root === 'testsuites' || root === 'testsuite') return this.#junit.add(file, text, root);
    if (root === undefined) {
      if (!text.includes('>', prologLength(text))) return cutShort(file.name);
      // It says what is wrong with the start.
      parseXml(text, file.name);
    }
    throw new InputError(messages.notResults(), { file: file.name });
  }

  /** QMTest's rules, or else the run in the file. */
  rulesOrRun(file: InputFile): Expectations | StoredRun {
    const text = readXmlText(file);
    return rootName(text) === 'expectations' ? qmtestRules(parseXml(text, file.name), file.name) : this.run(file, text);
  }
}
