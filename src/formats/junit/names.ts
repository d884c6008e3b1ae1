import { childId, fileId, type Resource, resourceId } from '../../result/id.js';
import type { XmlElement } from '../xml.js';

/** Where a case stands, from the outside in. A failure that poses as a test is the resource of its titles. */
export interface CaseName {
  readonly titles: readonly string[];
  readonly resource?: Resource | undefined;
}

export const SCRIPT = /\.[cm]?[jt]sx?$/;
const NESTING = / [>›] /;

/** What producers call a case that stands for tests that never ran: Go, JUnit, Gradle, Mocha, unittest. */
const STAND_INS: readonly (readonly [RegExp, Resource])[] = [
  [/^\[(?:build|setup) failed\]$|^(?:initializationError|TestMain)$/, 'load'],
  [/^(?:classMethod|executionError|)$|"before (?:all|each)" hook|^setUp(?:Class|Module)\b/, 'beforeAll'],
  [/"after (?:all|each)" hook|^tearDown(?:Class|Module)\b/, 'afterAll'],
];

/** The same path under Windows and elsewhere. */
export function portable(name: string): string {
  return SCRIPT.test(name) ? name.replaceAll('\\', '/') : name;
}

/** PHPUnit writes one class as `A\B` and as `A.B`. */
function same(a: string, b: string): boolean {
  return a.length === b.length && a.replace(/[\\/]/g, '.') === b.replace(/[\\/]/g, '.');
}

export function splitTitles(text: string): string[] {
  return NESTING.test(text) ? text.split(NESTING).map((title) => portable(title.trim())) : [portable(text.trim())];
}

/** Whether a class only repeats the innermost suites backwards, as Bun's does. */
export function mirrors(group: string, suites: readonly string[]): boolean {
  const backwards = suites.toReversed();
  return [' > ', ' &gt; '].some(
    (joint) => group.includes(joint) && `${backwards.join(joint)}${joint}`.startsWith(group + joint),
  );
}

/** The suites, the class unless it only repeats one of them, and the name. `fault` is the case's failure, if it has one. */
export function nameOf(
  { attributes }: Pick<XmlElement, 'attributes'>,
  suites: readonly string[],
  fault: XmlElement | undefined,
): CaseName {
  const name = attributes.name?.trim() ?? '';
  const group = attributes.classname?.trim() ?? '';
  // jest-junit, and Vitest, report a file's own failure as a test that has the file's name.
  if (fault && (group === 'Test suite failed to run' || (SCRIPT.test(name) && name === group))) {
    return { titles: [portable(name)], resource: 'load' };
  }
  const repeats = group === '' || group === name || suites.some((suite) => same(suite, group));
  const parents = repeats ? suites : [...suites, ...splitTitles(group)];
  if (name === 'Failure' && fault?.attributes.message === 'Runtime error') return { titles: parents, resource: 'load' };
  if (fault?.attributes.message === 'collection failure' || (fault && group.endsWith('._FailedTest'))) {
    return { titles: [...parents, name], resource: 'load' };
  }
  const resource = fault && STAND_INS.find(([pattern]) => pattern.test(name))?.[1];
  // Mocha's name for a hook says which suite it is of.
  if (resource) return { titles: name.includes('" hook') ? [...parents, name] : parents, resource };
  return { titles: [...parents, ...splitTitles(name)] };
}

export function idOf({ titles: [first = '', ...rest], resource }: CaseName): string {
  const id = rest.reduce(childId, fileId(first));
  return resource ? resourceId(id, resource) : id;
}
