/** Titles that change with each run, and the narrowest patterns that match them all. */
import { literalsOf } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import type { Observation } from './observation.js';

/** What is almost always made afresh. The stand-ins keep the punctuation, so that other words do not match. */
const FRESH = [
  /\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi,
  /(?<=\(with seed=)-?\d+(?=\))/g,
  /\b\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}(?=Z)/g,
];
/** A word with a digit in it, unless it is part of an escape. */
const NUMBERED = /(?<![\\\w])(?=[a-z]*\d)[a-z\d]+/gi;

function mapTitles(id: string, change: (titles: string) => string): string {
  const file = fileOf(id);
  return file + change(id.slice(file.length));
}

function starFresh(id: string): string {
  const star = (found: string): string => (/^-?\d+$/.test(found) ? '*' : found.replace(/[\da-f]+/gi, '*'));
  return mapTitles(id, (titles) => FRESH.reduce((rest, fresh) => rest.replace(fresh, star), titles));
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

/** Patterns that may stand for some of the failures. `isVolatile` has the last word. */
export function volatileCandidates(failures: readonly Observation[], severalRuns: boolean): string[] {
  const patterns = new Set<string>();
  const plain = failures.filter(({ id }) => {
    const pattern = starFresh(id);
    if (pattern !== id) patterns.add(pattern);
    return pattern === id;
  });
  return [...patterns, ...(severalRuns ? fromDifferences(plain) : [])];
}

/**
 * Whether the results that a pattern matches are one test under changing titles. They are not if a run has two
 * of them, if a title comes back in another run, or if the test's source spells the title's value out.
 */
export function isVolatile(
  pattern: string,
  matches: readonly Observation[],
  source: (file: string) => string,
): boolean {
  if (new Set(matches.map(({ place }) => place)).size < matches.length) return false;
  const [first] = matches;
  const runs = new Set(matches.map(({ run }) => run));
  if (!first || (runs.size > 1 && new Set(matches.map(({ id }) => id)).size < runs.size)) return false;
  if (runs.size > 1) return true;
  const literals = literalsOf(pattern);
  const value = first.id.slice(literals[0]!.length, first.id.length - literals.at(-1)!.length);
  return !source(fileOf(first.id)).includes(value);
}
