import { messages } from '../../messages/catalogue.js';
import { shorten } from '../../result/text.js';
import { isJestCrash, jestHookIn } from '../jest-failure.js';
import type { XmlElement } from '../xml.js';
import { casesIn, faultsOf, isSkipped } from './elements.js';
import { echoesIn, isGo } from './go.js';
import { splitTitles } from './names.js';
import { nodeTestMeanings } from './node-test.js';
import { asResource, type Meaning, type Meanings, meaningsOf } from './meaning.js';
import { vitestMeanings } from './vitest.js';

/** pytest opens a case as a test starts, and names it when there is a result. */
export function isBlank(element: XmlElement): boolean {
  return !('name' in element.attributes || 'classname' in element.attributes) && element.children.length === 0;
}

/** The habits of jest-junit, Bun, pytest and go-junit-report, which a case shows by itself. */
function meaningOf(element: XmlElement): Meaning | undefined {
  const faults = faultsOf(element);
  const [fault] = faults;
  if (!fault) return undefined;
  const { name = '', classname = '' } = element.attributes;
  const { message = '' } = fault.attributes;
  const cutShortBy = messages.problemUnfinished({ name: shorten(name, 200) });
  const crash = { cutShortBy, inexcusable: messages.inexcusableForeignCrash() };

  if (classname === 'Test suite failed to run') return isJestCrash(fault.text) ? crash : undefined;
  if (`${classname} ${name}`.includes('Test execution failure: could be caused by test hooks')) {
    return asResource('afterAll', splitTitles(name).length);
  }
  const hook = jestHookIn(faults.map(({ text }) => text).join('\n'));
  if (hook) return { ...(hook === 'beforeAll' && asResource(hook)), borrowed: true };

  if (name === '(unhandled error)') return asResource('load', 1);
  if (name === '(unnamed)') return asResource('beforeAll', 1);

  if (classname === 'pytest' && name === 'internal') {
    return { cutShortBy: messages.problemPytestStopped(), inexcusable: messages.inexcusableUnhandled() };
  }
  if (/worker '\w+' crashed while running/.test(message)) return crash;
  if (/^failed on (?:setup|teardown) with/.test(message)) return { borrowed: true };
  return message === 'No test result found' ? { cutShortBy } : undefined;
}

/** What the habits of the file's producer tell. */
export function producerMeanings(top: XmlElement): Meanings {
  const own = nodeTestMeanings(top) ?? vitestMeanings(top);
  if (own) return own;
  const cases = casesIn(top);
  const uncollected = (element: XmlElement): boolean =>
    faultsOf(element)[0]?.attributes.message === 'collection failure';
  const meanings = { cases: meaningsOf(cases, meaningOf) };
  if (isGo(top)) {
    for (const echo of echoesIn(top)) meanings.cases.set(echo, { echo: true });
    return { ...meanings, repeatsAreAttempts: true };
  }
  if (cases.some(isBlank)) return { ...meanings, cutShortBy: messages.problemPytestStopped() };
  const ranNone = cases.every((element) => uncollected(element) || isSkipped(element)) && cases.some(uncollected);
  return ranNone ? { ...meanings, cutShortBy: messages.problemPytestCollection() } : meanings;
}
