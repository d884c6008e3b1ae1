/** The habits of Vitest's `junit` reporter. */
import { messages } from '../../messages/catalogue.js';
import { shorten } from '../../result/text.js';
import type { XmlElement } from '../xml.js';
import { faultsOf, isSkipped, named } from './elements.js';
import { portable, SCRIPT, splitTitles } from './names.js';
import { asResource, type Meaning, type Meanings } from './meaning.js';

const UNHANDLED = 'vitest unhandled errors';
const TYPE_TESTS = /-d\.[cm]?[jt]sx?$/;

const nameOf = ({ attributes }: XmlElement): string => attributes.name ?? '';
const timeOf = ({ attributes }: XmlElement): number => Number(attributes.time);
const unfinished = (name: string): string => messages.problemUnfinished({ name: shorten(name, 200) });

/** The root's name is an option, so the shape tells too. */
function isVitest({ name, attributes, children }: XmlElement): boolean {
  if (attributes.name === 'vitest tests') return true;
  const ofFile = (suite: XmlElement): boolean =>
    nameOf(suite) === UNHANDLED ||
    (SCRIPT.test(nameOf(suite)) && 'hostname' in suite.attributes && (suite.attributes.timestamp ?? '').endsWith('Z'));
  return name === 'testsuites' && 'errors' in attributes && !('id' in attributes) && children.every(ofFile);
}

/** A test that never ran is written as a pass in no time. Under a browser's clock, or as a type, a real one is too. */
function timesTell(suite: XmlElement, cases: readonly XmlElement[]): boolean {
  const times = [suite, ...cases].map(timeOf).filter((time) => time > 0);
  // No browser's clock is finer than five microseconds.
  const fine = (time: number): boolean => Math.abs(time * 2e5 - Math.round(time * 2e5)) > 1e-4;
  return times.length > 0 ? times.some(fine) : !TYPE_TESTS.test(nameOf(suite));
}

/** After a file's tests come the suites that failed, each as a case that has only the suite's own title. */
function failedSuiteCase(
  element: XmlElement,
  suite: XmlElement,
  tests: readonly XmlElement[],
  titles: ReadonlySet<string>,
): Meaning | undefined {
  const name = nameOf(element);
  const file = [nameOf(suite), element.attributes.classname ?? ''].find((path) => `/${path}`.endsWith(`/${name}`));
  if (file && SCRIPT.test(name)) return { rename: () => ({ titles: [portable(file)], resource: 'load' }) };
  if (faultsOf(element)[0]!.attributes.message?.startsWith('No test found in suite')) return asResource('load');

  if (!name.split(' > ').every((title) => titles.has(title))) return undefined;
  const pathTo = (test: XmlElement): string | undefined => {
    const at = ` > ${nameOf(test)}`.indexOf(` > ${name} > `);
    return at < 0 ? undefined : nameOf(test).slice(0, at + name.length);
  };
  const path = tests.map(pathTo).find((found) => found !== undefined);
  if (path === undefined) return undefined;
  const resource = tests.every((test) => pathTo(test) !== path || isSkipped(test)) ? 'beforeAll' : 'afterAll';
  return {
    rename: (seen) => ({
      titles: [...seen.titles.slice(0, -splitTitles(name).length), ...splitTitles(path)],
      resource,
    }),
  };
}

export function vitestMeanings(top: XmlElement): Meanings | undefined {
  if (!isVitest(top)) return undefined;
  const meanings = new Map<XmlElement, Meaning>();
  for (const suite of top.children) {
    const cases = named(suite, 'testcase');
    if (cases.length === 0) meanings.set(suite, { error: messages.causeNoTestsListed() });
    const timed = timesTell(suite, cases);
    const lastPassed = cases.findLastIndex((element) => faultsOf(element).length === 0);
    const suiteTitles = new Set(cases.flatMap((element) => nameOf(element).split(' > ').slice(0, -1)));
    for (const [index, element] of cases.entries()) {
      const [fault] = faultsOf(element);
      let meaning: Meaning | undefined;
      if (!fault) {
        const lost = timed && element.attributes.time === '0' && !isSkipped(element);
        if (lost) meaning = { lost, cutShortBy: unfinished(`${nameOf(suite)} > ${nameOf(element)}`) };
      } else if (nameOf(suite) === UNHANDLED) meaning = { inexcusable: messages.inexcusableUnhandled() };
      else if (fault.attributes.message?.includes('Unexpected .only modifier')) {
        meaning = { inexcusable: messages.inexcusableOnly() };
      } else if (index > lastPassed) meaning = failedSuiteCase(element, suite, cases, suiteTitles);
      if (meaning) meanings.set(element, meaning);
    }
  }
  return { cases: meanings };
}
