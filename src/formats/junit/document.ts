import { messages } from '../../messages/catalogue.js';
import { namesakeCounter } from '../../result/id.js';
import type { Result } from '../../result/result.js';
import type { RunEnd } from '../../result/run.js';
import { shorten } from '../../result/text.js';
import { Ending } from '../ending.js';
import { parseRecords, type XmlElement } from '../xml.js';
import { caseResult, faultsOf, type Setting, suiteResult } from './case.js';
import { portable, SCRIPT } from './names.js';

/** One JUnit file. */
export interface JunitDocument {
  readonly results: Result[];
  readonly end: RunEnd;
  readonly runner: string | undefined;
  /** Its root is one `<testsuite>`, as where a producer writes a file for each class. */
  readonly partial: boolean;
}

/** Surefire counts each attempt as a failure. */
const ATTEMPT = /^(?:flaky|rerun)(?:Failure|Error)$/;

function runnerOf({ name, attributes, children }: XmlElement): string | undefined {
  const titled = /^(vitest|jest|pytest)(?: tests)?$/.exec(attributes.name ?? children[0]?.attributes.name ?? '');
  if (titled) return titled[1];
  const ofFile = ({ attributes: suite }: XmlElement): boolean => SCRIPT.test(suite.name ?? '') && 'hostname' in suite;
  return name === 'testsuites' && 'id' in attributes && children.every(ofFile) ? 'playwright' : undefined;
}

export function parseJunit(text: string, root: string, file: string, relative: Setting['relative']): JunitDocument {
  const { element: top, complete } = parseRecords(text, file, { root, record: 'testcase' });
  const runner = top && runnerOf(top);
  const ending = new Ending();
  const results: Result[] = [];

  /** Returns how many failures it found. */
  const visit = (element: XmlElement, outer: Setting): number => {
    const { name, attributes, children } = element;
    const faults = name.startsWith('test') ? faultsOf(element) : [];
    let setting = outer;
    if (name === 'testcase') {
      const { type, message = '' } = faults[0]?.attributes ?? {};
      if (!ending.takeReason(type, `${attributes.name}: ${message}`)) results.push(caseResult(element, outer));
    } else if (name === 'testsuite' || name === 'testsuites') {
      const title = name === 'testsuite' ? portable(attributes.name?.trim() ?? '') : '';
      const suites = title === '' || title === outer.suites.at(-1) ? outer.suites : [...outer.suites, title];
      // Playwright puts the project's name where others put the machine's.
      setting = { ...outer, suites, project: runner === 'playwright' ? (attributes.hostname ?? '') : '' };
      const own = suiteResult(element, setting);
      if (own) results.push(own);
    }

    const problems = ending.problems.length;
    const found = children.reduce(
      (sum, child) => sum + visit(child, setting),
      faults.length + Number(ATTEMPT.test(name)),
    );
    const declared = (Number(attributes.failures) || 0) + (Number(attributes.errors) || 0);
    if (complete && name.startsWith('testsuite') && declared > found && ending.problems.length === problems) {
      ending.problems.push(
        messages.problemJunitCount({ suite: shorten(attributes.name ?? name, 200), declared, found }),
      );
    }
    return found;
  };
  if (top) visit(top, { suites: [], project: '', relative });

  // A repeated name may be a namesake or a retry. Each keeps its own result, so that no failure is lost.
  const unique = namesakeCounter();
  for (const result of results) result.id = unique(result.id);
  ending.complete &&= complete;
  return { results, end: ending.end, runner, partial: root === 'testsuite' };
}
