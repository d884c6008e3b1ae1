import { ALL_RUNNERS } from '../runners/registry.js';
import { Result } from './result.js';
import { stripColour } from './text.js';

export type Replacements = readonly (readonly [pattern: RegExp, replacement: string])[];

/** What differs between two runs that fail in the same way. */
export const NOISE: Replacements = [
  [
    /(?:file:\/\/)?(?:\/private)?(?:\/var\/folders\/[^/]+\/[^/]+\/T|(?<![\w.>])(?:\/var)?\/tmp|[A-Z]:[\\/][^\s'"]*?[\\/]Temp)[\\/]+[^\s'"`\\/]+/g,
    '<temporary>',
  ],
  [/\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi, '<uuid>'],
  [/\b\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?(?:Z|[+-]\d\d:?\d\d)?/g, '<time>'],
  [/\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? \w+ \w+ \d{4} \d\d:\d\d:\d\d GMT(?:[+-]\d{4}(?: \([^)\n]*\))?)?/g, '<time>'],
  // Milliseconds since 1970. Seconds look too much like any other number, unless their name says so.
  [/(?<![\d.])(?:1[6-9]|2[01])\d{11}(?!\d)/g, '<time>'],
  [/((?:iat|exp|nbf|time|date|stamp|_at|At)["']?[ :=]{1,3})(?:1[6-9]|2[01])\d{8}(?!\d)/g, '$1<time>'],
  // Within a text. One that is the whole of a compared value is more likely what the test is about.
  [/(?<=[\s(:=~+])\d+(?:\.\d+)? ?(?:[mµn]s|s|secs?|(?:milli)?seconds?)\b/g, '<duration>'],
  [/(localhost|\b\d{1,3}(?:\.\d{1,3}){3}|\]|::1?|:\/\/[\w.-]+):\d{2,5}\b/g, '$1:<port>'],
  [/\b(port|pid|seed)(["']?[ :=]+)-?\d+/gi, '$1$2<number>'],
  [/(\.[cm]?[jt]sx?|\.vue|\.svelte|\.py|\.java|\.go|\.rs|\bnode:[\w/]+)(?::\d+(?::\d+)?|: .*? \(\d+:\d+\))/g, '$1'],
  [/\b(Node(?:\.js)? )v?\d+\.\d+\.\d+/g, '$1'],
  // Node 22 adds the position to what `JSON.parse` throws.
  [/ \(line \d+ column \d+\)/g, ''],
];

export const STACK_LINES: Replacements = [
  [/\r\n/g, '\n'],
  [/^[ \t]+at .*(?::\d+:\d+|<anonymous>|native)\)?$\n?/gm, ''],
];

const CODE_FRAME = /^(?:> +| +)\d+ \|.*$\n?|^ +\| *\^.*$\n?/gm;
const VOLATILE: Replacements = [...STACK_LINES, [CODE_FRAME, ''], ...NOISE];

/** Returns a function that applies the rules in order. Most texts need none, which it finds out in one pass. */
export function replacerOf(rules: Replacements): (text: string) => string {
  let any: RegExp | undefined;
  return (text) =>
    (any ??= new RegExp(rules.map(([{ source }]) => source).join('|'), 'im')).test(text)
      ? rules.reduce((rest, [pattern, replacement]) => rest.replace(pattern, replacement), text)
      : text;
}

const withoutVolatile = replacerOf(VOLATILE);

/** FNV-1a, folded to 24 bits. A signature only tells failures of one test apart, so it can be short. */
export function hash(text: string): string {
  let state = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  return (((state >>> 24) ^ state) & 0xffffff).toString(16).padStart(6, '0');
}

export const SIGNATURE = /^[a-z][\da-f]{6}$/;

/**
 * A short mark of how a failure is worded, for where nothing more is known of it. Its first letter names the tool,
 * since each words the same failure differently. Signatures are stored, so a change here needs new letters.
 */
export function signature(letter: string, evidence: readonly string[]): string {
  return letter + hash(evidence.map((text) => withoutVolatile(stripColour(text)).trim()).join('\0'));
}

/**
 * For a letter, that of a finer signature, which a failure gets only if it says more than the first takes in: the label
 * of `expect(value, label)` under Vitest, and in JUnit the text below a message that only repeats the title.
 */
export const FINER = { t: 'u', x: 'y' } as const;

/** The letter of a signature, or the one that it is finer than. */
export function familyOf([letter]: string): string {
  return Object.entries(FINER).find(([, finer]) => finer === letter)?.[0] ?? letter!;
}

/** The signatures that earlier versions gave the same failure, the newest first and with spaces between. Stored entries may have only those. */
export const FORMER_SIGNATURE = 'qmexpect.signature.former';

/** Whether a signature was made under one of our reporters. */
export function isRunnersSignature(found: string): boolean {
  const letter = familyOf(found);
  return ALL_RUNNERS.some(({ letters }) => letter === letters.current || letter === letters.former);
}

/** The result's signatures, the current one first. */
export function signaturesOf({ annotations }: Result): string[] {
  const [current, former] = [annotations[Result.SIGNATURE], annotations[FORMER_SIGNATURE]];
  return current ? (former ? [current, ...former.split(' ')] : [current]) : [];
}

const sameLetter = (recorded: readonly string[], found: string): boolean =>
  recorded.some((other) => other[0] === found[0]);

/** How the result compares with `recorded`, by the newest of its signatures whose letter has one there. */
export function compareSignatures(recorded: readonly string[], result: Result): 'same' | 'other' | 'unknown' {
  const all = signaturesOf(result);
  const found = all.find((each) => sameLetter(recorded, each));
  if (found !== undefined)
    return all.some((each) => each[0] === found[0] && recorded.includes(each)) ? 'same' : 'other';
  // The recorded failure had a finer signature, and this one has none.
  return sameLetter(recorded.map(familyOf), result.get(Result.SIGNATURE) ?? '') ? 'other' : 'unknown';
}

/** Those of `recorded` that say nothing about these failures, since another runner made them. */
export function foreignSignatures(recorded: readonly string[], failures: readonly Result[]): string[] {
  const found = failures.flatMap(signaturesOf);
  return recorded.filter((each) => !sameLetter(found, familyOf(each)));
}

/**
 * Whether `recorded` should gain the current signatures of these failures. Former ones give way only when all
 * of them were seen, so that a test which fails in two ways keeps both.
 */
export function lacksSignature(recorded: readonly string[], failures: readonly Result[]): boolean {
  const found = failures.map(signaturesOf);
  if (recorded.length === 0 || found.every(([current]) => !current || sameLetter(recorded, current))) return false;
  const all = found.flat();
  return recorded.every((each) => all.includes(each) || !sameLetter(all, each));
}
