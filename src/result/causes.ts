/** Groups failures as a person would. The triage page imports this file, so it holds nothing of Node's. */
import { DIFF_HEAD, unlikeSides } from './difference.js';
import { groupBy } from './group.js';
import { fileOf, scopesOf, SEPARATOR, withoutProject } from './id.js';
import { Result, type ResultData } from './result.js';
import { sharedEnds } from './shared-ends.js';
import { shorten } from './text.js';

type Caused = Pick<ResultData, 'id' | 'annotations'>;

const KEPT_LINES = 100;
const KEPT_WIDTH = 1000;

/** The cause, and below it the lines of the diff that differ, or else the error. */
export function accountOf(result: Result): string {
  const diff = result.get(Result.DIFF);
  const changed = diff && !unlikeSides(diff) && /^[-+]/m.test(diff) ? /^[-+]/ : /\S/;
  const details = (diff ?? result.get(Result.EXCEPTION) ?? '')
    .split('\n')
    .filter((line) => changed.test(line) && !DIFF_HEAD.test(line))
    .slice(0, KEPT_LINES);
  return [result.cause, ...details.map((line) => shorten(line.replace(/^([-+]) +/, '$1 '), KEPT_WIDTH))].join('\n');
}

/** What differs between two tests that meet one error, and what stands in for it. */
const INCIDENTAL: readonly (readonly [RegExp, string])[] = [
  [/^The [\w ]+ hook failed: /, ''],
  // Each test has its own name for the object, and a bundler adds more.
  [/^(\w*Error: ).*?([\w$]+)\)? (is not (?:a function|a constructor|iterable))/, '$1$2 $3'],
  [/^((?:Cannot find|Failed to (?:resolve|load)) [\w ]+ ['"]?)(?:\.\.?\/)*(\S+) .*/, '$1$2'],
  [/\b(?:[a-z][\w+.-]*:\/\/|urn:)[^\s'"]*[^\s'".,]/g, '<url>'],
  [/\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi, '#'],
  [/\/(?:tmp|T|Temp)\/[^\s/'"]+/g, '/tmp/#'],
  [/(?<!(?:status|code|errno|HTTP)[ :=]{1,3})\b(?=[a-f]*\d)[\da-f]+(?:m?s)?\b/gi, '#'],
];
const TOKEN = /[\p{L}\p{N}_]+|[^]/gu;
/** The key of values that differ in nothing else. */
export const WHITE_SPACE = 'diff in white space';
const LINES_READ = 200;
const LINE_LENGTH = 1000;

/** The lines that a diff takes out, and those that it puts in. */
function sidesOf(diff: string): string[][] {
  const lines = diff.split('\n', LINES_READ).filter((line) => !DIFF_HEAD.test(line));
  return ['- ', '+ '].map((sign) =>
    lines.filter((line) => line.startsWith(sign)).map((line) => line.slice(2, LINE_LENGTH).trim()),
  );
}

/** Where two values part, without what they share. Absent where they share no word, or a diff has only one side. */
function differenceIn(diff: string): string | undefined {
  const sides = sidesOf(diff);
  const [before, after] = sides.map((lines) => lines.join('').replace(/\s+/g, ''));
  if (before && before === after) return WHITE_SPACE;
  const [expected, actual] = sides.map(([first]) => first?.match(TOKEN));
  if (!expected || !actual) return undefined;
  const [head, tail] = sharedEnds(expected, actual);
  const lead = expected.slice(0, head).join('');
  if (!/\p{L}/u.test(lead + expected.slice(expected.length - tail).join(''))) return undefined;
  // A few marks that one side lacks are the difference, whatever else differs further on.
  const extra = (own: string[], other: string[]): string | undefined => {
    const marks = own.slice(head, Math.max(head, own.indexOf(other[head]!, head))).join('');
    return /^[^\p{L}\p{N}]{1,3}$/u.test(marks) ? marks : undefined;
  };
  const marks = [extra(expected, actual) ?? '', extra(actual, expected) ?? ''];
  const parts = marks.some(Boolean)
    ? marks
    : [expected, actual].map((tokens) => tokens.slice(head, tokens.length - tail).join(''));
  // Two numbers say less than what they are the value of.
  if (parts.every((part) => /^[\d.-]+$/.test(part))) return `diff ${lead}`;
  return parts.some(Boolean) ? `diff ${parts.join('\n')}` : undefined;
}

/** The words of a cause that any test might have, as in "Expected true to be false." */
const SAYS_NOTHING =
  /^(?:\W|expected|received|to|not|be|deeply|strictly|equal|true|false|truthy|falsy|null|undefined|defined)+$/i;

export function saysNothing(cause: string = ''): boolean {
  return cause.length < 100 && SAYS_NOTHING.test(cause);
}

/**
 * What failures with one cause share: for compared values the first place where they differ, and for an error its
 * message without what belongs to one test. Empty for a result without a cause. A cause that says nothing is shared only
 * within a file, or within an outer suite where they nest deeply.
 */
export function causeKey({ id, annotations }: Caused): string {
  const { 'qmtest.cause': cause = '', 'qmexpect.diff': diff } = annotations;
  const difference = diff && differenceIn(diff);
  if (difference) return difference;
  if (saysNothing(cause))
    return `${cause} ${scopesOf(withoutProject(id)).slice(0, -1).at(-1) ?? fileOf(withoutProject(id)) + SEPARATOR}`;
  if (/^(?:Expected|Received|Assert)/.test(cause)) return cause;
  return INCIDENTAL.reduce(
    (rest, [pattern, replacement]) => rest.replace(pattern, replacement),
    cause.slice(0, LINE_LENGTH),
  );
}

/** The items by cause, the largest group first. Groups of one size, and the members of each, keep their order. */
export function groupByCause<Item>(items: Iterable<Item>, resultOf: (item: Item) => Caused): Item[][] {
  return [...groupBy(items, (item) => causeKey(resultOf(item))).values()].sort((a, b) => b.length - a.length);
}
