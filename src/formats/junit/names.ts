import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { relativeTo } from '../../result/paths.js';
import { withoutBrowserVersion } from '../former-ids.js';
import { childId, fileId, type Resource, resourceId } from '../../result/id.js';
import type { XmlElement } from '../xml.js';

/** Takes out of names what differs from one run, or one machine, to the next. */
export interface Steady {
  readonly test: (name: string) => string;
  /** For a suite or a class, which also loses a time. In a test's name, a time is more likely its data. */
  readonly suite: (name: string) => string;
}

const TIME =
  /[-_ @.]{0,4}[([]?(?<!\d)(?:20\d\d-?[01]\d-?[0-3]\d[-T_ ]?[0-2]\d[-:._]?[0-5]\d[-:._]?[0-5]\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?|1[6-9]\d{11})(?!\d)[)\]]?/g;
const PYTEST_FOLDER =
  /(?:[A-Z]:)?(?:[\\/]+[\w.~-]+){1,12}[\\/]+pytest-of-[^\\/]+[\\/]+pytest-\d+(?:[\\/]+popen-gw\d+)?/g;
const ABSOLUTE = /(?<![\w./\\:-])(?:file:\/\/)?(?:\/?[A-Z]:)?(?:[\\/]+[\w.@~+-]+){2,40}/g;
const TEST_FILE = /(?:test|spec).*\.\w+$/i;

export function steadyNames(root: string): Steady {
  const relative = relativeTo(root);
  // A short root such as /app may just as well be the start of a URL's path in a title.
  const distinctive = root.split(/[\\/]+/).filter(Boolean).length > 1;
  const placed = new Map<string, string>();
  /** A path from this or another checkout, as the file that it is here. */
  const place = (path: string): string => {
    const own = relative(path);
    if (own !== path && !/^[\\/]/.test(own) && (distinctive || existsSync(join(root, own))))
      return own.replace(/\\+/g, '/');
    const parts = path.split(/[\\/]+/);
    const tails = TEST_FILE.test(parts.slice(-2).join('/'))
      ? parts.map((_, at) => parts.slice(at).join('/')).slice(2)
      : [];
    return tails.find((tail) => existsSync(join(root, tail))) ?? path;
  };
  const test = (name: string): string => {
    if (!/[\\/]/.test(name)) return name;
    const text = name.includes('pytest-of-') ? name.replace(PYTEST_FOLDER, '<tmp>') : name;
    const near = text.replace(ABSOLUTE, (path) => placed.get(path) ?? placed.set(path, place(path)).get(path)!);
    // The root may hold characters, such as a space, that end any other path.
    return distinctive && near.includes(root) ? relative(near) : near;
  };
  const suites = new Map<string, string>();
  const suite = (name: string): string => {
    const timeless = (text: string): string =>
      text.search(TIME) < 0 ? text : text.replace(TIME, '').replace(/^[-_ ]+/, '');
    return suites.get(name) ?? suites.set(name, withoutBrowserVersion(timeless(test(name)))).get(name)!;
  };
  return { test, suite };
}

/** A case's suites and title, from the outside in. `resource` is set where the case is really a hook or a load of those. */
export interface CaseName {
  readonly titles: readonly string[];
  readonly resource?: Resource | undefined;
}

export const SCRIPT = /\.[cm]?[jt]sx?$/;
const NESTING = / [>›] /;

/** What producers call a case that stands for tests that never ran: Go, JUnit, Gradle, Mocha, unittest. */
const PLACEHOLDER_NAMES: readonly (readonly [RegExp, Resource])[] = [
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
  const resource = fault && PLACEHOLDER_NAMES.find(([pattern]) => pattern.test(name))?.[1];
  // Mocha's name for a hook says which suite it is of.
  if (resource) return { titles: name.includes('" hook') ? [...parents, name] : parents, resource };
  return { titles: [...parents, ...splitTitles(name)] };
}

export function idOf({ titles: [first = '', ...rest], resource }: CaseName): string {
  const id = rest.reduce(childId, fileId(first));
  return resource ? resourceId(id, resource) : id;
}
