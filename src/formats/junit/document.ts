import { messages } from '../../messages/catalogue.js';
import { namesakeCounter } from '../../result/id.js';
import type { RunEnd } from '../../result/run.js';
import { shorten } from '../../result/text.js';
import { Ending } from '../ending.js';
import { parseRecords, type XmlElement } from '../xml.js';
import { readCase, type Reading, type Setting } from './case.js';
import { faultsOf } from './elements.js';
import { joinAttempts } from './go.js';
import { portable, SCRIPT } from './names.js';
import { isBlank, producerMeanings } from './producers.js';

/** One JUnit file. */
export interface JunitDocument {
  readonly readings: readonly Reading[];
  readonly end: RunEnd;
  readonly runner: string | undefined;
  /** Its root is one `<testsuite>`, as where a producer writes a file for each class. */
  readonly partial: boolean;
  /** The test file that all of it is about, which Mocha's root suite names under Cypress. */
  readonly spec: string | undefined;
}

/** Surefire counts each attempt as a failure. */
const ATTEMPT = /^(?:flaky|rerun)(?:Failure|Error)$/;

const OUTPUT = ['system-out', 'system-err'];
const PROBLEMS = 10;

function runnerOf({ name, attributes, children }: XmlElement): string | undefined {
  const titled = /^(vitest|jest|pytest)(?: tests)?$/.exec(attributes.name ?? children[0]?.attributes.name ?? '');
  if (titled) return titled[1];
  const ofFile = ({ attributes: suite }: XmlElement): boolean => SCRIPT.test(suite.name ?? '') && 'hostname' in suite;
  return name === 'testsuites' && 'id' in attributes && children.every(ofFile) ? 'playwright' : undefined;
}

/**
 * A repeated name may be a namesake or a retry. Each keeps its own result, so that no failure is lost. Tests whose
 * names differ only in a time or a path keep those, since an ordinal would not say which is which.
 */
function tellApart(readings: readonly Reading[]): void {
  const origins = new Map<string, string | undefined>();
  for (const { result, former } of readings.some((one) => one.result.id !== one.former.id) ? readings : []) {
    const alone = !origins.has(result.id) || origins.get(result.id) === former.id;
    origins.set(result.id, alone ? former.id : undefined);
  }
  const unique = namesakeCounter();
  const formerly = origins.size > 0 ? namesakeCounter() : undefined;
  for (const { result, former } of readings) {
    result.id = unique(result.kind === 'test' && !origins.get(result.id) ? former.id : result.id);
    former.id = formerly?.(former.id) ?? result.id;
  }
}

const count = (...values: (string | undefined)[]): number =>
  values.reduce((sum, value) => sum + (Number(value) || 0), 0);

/** Some producers count assertions in a suite, or requests in the root, so a count holds only where both agree. */
function declaredTests({ name, attributes, children }: XmlElement): number {
  const inSuites = children.reduce((sum, suite) => sum + count(suite.attributes.tests), 0);
  if (name !== 'testsuites' || count(attributes.tests) !== inSuites) return 0;
  const leftOut = children.reduce((sum, suite) => sum + count(suite.attributes.skipped, suite.attributes.disabled), 0);
  return inSuites - Math.max(leftOut, count(attributes.skipped, attributes.disabled));
}

export function parseJunit(
  text: string,
  root: string,
  file: string,
  here: Pick<Setting, 'relative' | 'steady'>,
): JunitDocument {
  const { element: top, complete } = parseRecords(text, file, { root, record: 'testcase', abridged: OUTPUT });
  const runner = top && runnerOf(top);
  const meanings = top && producerMeanings(top);
  const ending = new Ending();
  const readings: Reading[] = [];
  let cutShortBy = meanings?.cutShortBy;
  let listed = 0;

  /** Returns how many failures it found. */
  const visit = (element: XmlElement, outer: Setting): number => {
    const { name, attributes, children } = element;
    const faults = name.startsWith('test') ? faultsOf(element) : [];
    let setting = outer;
    if (name === 'testcase' || ATTEMPT.test(name)) listed++;
    if (name === 'testcase' && !isBlank(element)) {
      const { type, message = '' } = faults[0]?.attributes ?? {};
      const meaning = meanings?.cases.get(element);
      cutShortBy ??= meaning?.cutShortBy;
      if (!ending.takeReason(type, `${attributes.name}: ${message}`)) readings.push(readCase(element, outer, meaning));
    } else if (name === 'testsuite' || name === 'testsuites') {
      const title = name === 'testsuite' ? portable(attributes.name?.trim() ?? '') : '';
      const suites = title === '' || title === outer.suites.at(-1) ? outer.suites : [...outer.suites, title];
      // Playwright puts the project's name where others put the machine's.
      setting = { ...outer, suites, project: runner === 'playwright' ? (attributes.hostname ?? '') : '' };
      const meaning = meanings?.cases.get(element);
      if (faults.length > 0 || meaning) readings.push(readCase(element, setting, meaning));
    }

    const problems = ending.problems.length;
    const found = children.reduce(
      (sum, child) => sum + visit(child, setting),
      faults.length + Number(ATTEMPT.test(name)),
    );
    const declared = count(attributes.failures, attributes.errors);
    if (complete && name.startsWith('testsuite') && declared > found && ending.problems.length === problems) {
      ending.problems.push(
        messages.problemJunitCount({ suite: shorten(attributes.name ?? name, 200), declared, found }),
      );
    }
    return found;
  };
  if (top) visit(top, { suites: [], project: '', ...here });

  const declared = top ? declaredTests(top) : 0;
  if (declared > listed) cutShortBy ??= messages.problemJunitTests({ declared, found: listed });
  if (complete)
    ending.problems.push(...(cutShortBy ? [cutShortBy] : []), ...(meanings?.problems ?? []).slice(0, PROBLEMS));
  ending.complete &&= complete && !cutShortBy;
  if (!meanings?.repeatsAreAttempts) tellApart(readings);
  const spec = top?.children.find(({ attributes }) => attributes.name === 'Root Suite')?.attributes.file;
  return {
    readings: meanings?.repeatsAreAttempts ? joinAttempts(readings) : readings,
    end: ending.end,
    runner,
    partial: root === 'testsuite',
    spec: spec && portable(here.relative(spec)),
  };
}
