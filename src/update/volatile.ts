/** Titles that change with each run or machine, and the narrowest patterns that match them all. */
import { literalsOf } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { escapeTitle, fileOf, unescape } from '../result/id.js';
import { escapeRegExp } from '../result/text.js';
import type { Observation } from './observation.js';

/**
 * Values that differ in each run. The pattern keeps their punctuation, as in `*-*-*-*-*`, so that other titles do not
 * match.
 */
const FRESH = [
  /\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi,
  // The identity of a Java object.
  /(?<=[A-Z][\w$]*;?@)(?=[a-f]*\d)[\da-f]{5,8}\b(?!\.\w)/g,
  /(?<=\(with seed=)-?\d+(?=\))/g,
  /\b\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}(?=Z)/g,
];
/** A word with a digit in it, unless it is part of an escape. */
const NUMBERED = /(?<![\\\w])(?=[a-z]*\d)[a-z\d]+/gi;

const ABSOLUTE = /(?<![\w.*-])(?:[A-Za-z]:)?(?:(?:\/|\\\\)[^\s/\\'"`,;:()]+){3,}/g;

/** Every result that a pattern would match. */
export interface PatternMatches {
  readonly matches: Observation[];
  readonly byMachine: boolean;
}

export interface ProjectFiles {
  readonly root: string;
  /** Whether a path from the root is on disk. */
  readonly exists: (path: string) => boolean;
}

function mapTitles(id: string, change: (titles: string) => string): string {
  const file = fileOf(id);
  return file + change(id.slice(file.length));
}

function starFresh(id: string): string {
  const star = (found: string): string => (/^-?\d+$/.test(found) ? '*' : found.replace(/[\da-f]+/gi, '*'));
  return mapTitles(id, (titles) => FRESH.reduce((rest, fresh) => rest.replace(fresh, star), titles));
}

/** A star for the checkout's path: this one's, or that of another machine, which shows by leading to one of our files. */
function starCheckout(id: string, { root, exists }: ProjectFiles): string {
  const spellings = [root, root.replaceAll('\\', '/')].flatMap((path) => [escapeTitle(path), encodeURI(path)]);
  // A root such as `/app` is as likely to be part of a URL.
  const own = root.split(/[\\/]/).length > 2 ? spellings.map(escapeRegExp) : [];
  const starOther = (path: string): string => {
    const joints = Array.from(path.matchAll(/\/|\\\\/g), ({ index }) => index).slice(1);
    const leadsHome = (joint: number): boolean => exists(unescape(path.slice(joint)).replaceAll('\\', '/').slice(1));
    const end = /\.\w+$/.test(path) ? joints.find(leadsHome) : undefined;
    return end === undefined ? path : `*${path.slice(end)}`;
  };
  return mapTitles(id, (titles) =>
    own
      .reduce((rest, path) => rest.replace(new RegExp(String.raw`(?<![\w.-])${path}(?![\w-]|\.\w)`, 'g'), '*'), titles)
      .replace(ABSOLUTE, starOther),
  );
}

/** Failures that each ran once, in different runs, and whose titles differ only in words with digits. */
function fromDifferences(failures: readonly Observation[]): string[] {
  const once = [...groupBy(failures, ({ id }) => id).values()].flatMap((same) => (same.length === 1 ? same : []));
  const alike = groupBy(once, ({ id }) => mapTitles(id, (titles) => titles.replace(NUMBERED, '*')));
  return [...alike.values()].flatMap((group) => {
    if (group.length < 2 || new Set(group.map(({ place }) => place)).size < group.length) return [];
    const words = group.map(({ id }) => id.slice(fileOf(id).length).match(NUMBERED) ?? []);
    let index = 0;
    const starIfVarying = (word: string): string => {
      const position = index++;
      return words.every((others) => others[position] === word) ? word : '*';
    };
    return [mapTitles(group[0]!.id, (titles) => titles.replace(NUMBERED, starIfVarying))];
  });
}

/**
 * Patterns that may stand for some of the failures, each with whether its title changes with the machine and not
 * with each run. `isVolatile` has the last word.
 */
export function volatileCandidates(
  failures: readonly Observation[],
  severalRuns: boolean,
  checkout: ProjectFiles,
): Map<string, boolean> {
  const patterns = new Map<string, boolean>();
  const plain = failures.filter(({ id }) => {
    const located = /[\\/]/.test(id.slice(fileOf(id).length)) ? starCheckout(id, checkout) : id;
    const pattern = starFresh(located);
    if (pattern !== id) patterns.set(pattern, located !== id);
    return pattern === id;
  });
  for (const pattern of severalRuns ? fromDifferences(plain) : []) patterns.set(pattern, false);
  return patterns;
}

/**
 * Whether the results that a pattern matches are one test under changing titles. They are not if a run has two
 * of them, if a title comes back in another run, or if the test's source spells the title's value out.
 */
export function isVolatile(
  pattern: string,
  { matches, byMachine }: PatternMatches,
  source: (file: string) => string,
): boolean {
  if (new Set(matches.map(({ place }) => place)).size < matches.length) return false;
  const [first] = matches;
  const runs = new Set(matches.map(({ run }) => run));
  if (!first) return false;
  if (runs.size > 1 && !byMachine) return new Set(matches.map(({ id }) => id)).size >= runs.size;
  const literals = literalsOf(pattern);
  const value = first.id.slice(literals[0]!.length, first.id.length - literals.at(-1)!.length);
  return !source(fileOf(first.id)).includes(value);
}
