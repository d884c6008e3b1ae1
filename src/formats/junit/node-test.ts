/** The habits of `node --test --test-reporter=junit`. */
import { win32 } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import type { Resource } from '../../result/id.js';
import { shorten } from '../../result/text.js';
import type { XmlElement } from '../xml.js';
import { casesIn, faultsOf, isSkipped, named } from './elements.js';
import { portable, SCRIPT } from './names.js';
import { asResource, type Meaning, type Meanings, meaningsOf } from './meaning.js';

const LATE_ERROR = /^ ?(?:Error|Warning): .* (?:uncaughtException|unhandledRejection) event/s;

/** A `describe` that throws before it has defined a test is written as a case. */
function isBrokenSuite(element: XmlElement): boolean {
  return faultsOf(element).some(
    ({ attributes, text }) => attributes.type === 'testCodeFailure' && /^\s+at (?:async )?SuiteContext\./m.test(text),
  );
}

function meaningOf(element: XmlElement): Meaning | undefined {
  const [fault] = faultsOf(element);
  if (!fault) return undefined;
  const { type, message = '' } = fault.attributes;
  const { name = '' } = element.attributes;
  const cutShortBy = messages.problemUnfinished({ name: shorten(name, 200) });
  const ofFile = (resource: Resource): Meaning => ({ rename: (_, title) => ({ titles: [portable(title)], resource }) });
  if (SCRIPT.test(name)) {
    // The file's process failed, and none of its tests did. Node ends with 1 for an error, so any other end is a crash.
    const exit = /\bexitCode: (\w+),\s+signal: /.exec(fault.text)?.[1];
    if (exit === '1') return ofFile('load');
    if (exit || (type === 'testTimeoutFailure' && /[\\/]|\.test\./.test(name))) {
      return { ...ofFile('load'), cutShortBy, inexcusable: messages.inexcusableForeignCrash() };
    }
    if (type === 'hookFailed' && win32.isAbsolute(name)) return ofFile('afterAll');
  }
  if (isBrokenSuite(element)) return asResource('load');
  if (type === 'cancelledByParent' && message.includes('event loop has already resolved')) return { cutShortBy };
  if (type === 'hookFailed' && /^failed running (?:\w+Each|after) hook/.test(message)) return { borrowed: true };
  // A suite's failure shows only in the tests that it kept from running.
  return type === 'cancelledByParent' || type === 'hookFailed'
    ? { ...asResource('beforeAll'), borrowed: true }
    : undefined;
}

const allIn = (element: XmlElement): XmlElement[] => [element, ...element.children.flatMap(allIn)];

/** A test with subtests is written as a suite, whose own failure shows only in the totals. These are comments. */
export function nodeTestMeanings(top: XmlElement): Meanings | undefined {
  const holders = [top, ...named(top, 'undefined')];
  const totals = new Map(
    holders.flatMap(({ comments }) => comments).map((text) => text.trim().split(' ', 2) as [string, string]),
  );
  if (!totals.has('cancelled') || !totals.has('duration_ms')) return undefined;
  const total = (name: string): number => Number(totals.get(name)) || 0;

  const cases = casesIn(top);
  const elements = allIn(top);
  const suites = elements.filter(({ name }) => name === 'testsuite');
  const fails = (element: XmlElement): boolean =>
    faultsOf(element).length > 0 && !isSkipped(element) && !isBrokenSuite(element);
  // Only a test counts, and fails with its subtests. A `describe` does not count, and looks like a case if it is skipped.
  const skippedSuites = Math.max(0, cases.filter(isSkipped).length - total('skipped') - total('todo'));
  const parents = Math.max(0, suites.length + skippedSuites + cases.filter(isBrokenSuite).length - total('suites'));
  const found =
    cases.filter(fails).length +
    Math.min(parents, suites.filter((suite) => casesIn(suite).some((one) => fails(one) || isBrokenSuite(one))).length);
  const declared = total('fail') + total('cancelled');

  const late = elements.flatMap(({ comments }) => comments).filter((text) => LATE_ERROR.test(text));
  return {
    cases: meaningsOf(cases, meaningOf),
    problems: [
      ...(declared > found ? [messages.problemNodeCount({ declared, found })] : []),
      ...late.map((text) => messages.problemUnhandled({ detail: shorten(text.trim(), 400) })),
    ],
  };
}
