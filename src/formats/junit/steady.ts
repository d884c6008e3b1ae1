import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { relativeTo } from '../../result/paths.js';
import { withoutBrowserVersion } from '../browser-names.js';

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
  // A root such as /app is also how many a route starts.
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
