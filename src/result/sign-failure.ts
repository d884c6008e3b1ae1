/** Signs what a failure is, as opposed to how one version of a runner prints it on one system. */
import type { Difference } from './difference.js';
import { sharedEnds } from './shared-ends.js';
import { hash, NOISE, replacerOf, type Replacements, STACK_LINES } from './signature.js';

export interface SignedPart {
  /** What the failure says, apart from the values that it compares. */
  readonly words: string;
  readonly differences?: readonly Difference[] | undefined;
}

/** Every system reads `test\nope.txt` as a path, since there is no telling it from an escape. */
const IN_VALUES: Replacements = [[/(?<=[\w.:>)\]-])\\+(?=[\w.@([-])/g, '/'], [/\r$/gm, ''], ...STACK_LINES, ...NOISE];

const IN_WORDS: Replacements = [
  // A line of a code frame.
  [/^ *(?:> *)?\d+ \|.*$\n?|^ +\| *\^.*$\n?/gm, ''],
  // What a compiler makes of an imported name.
  [/\(0 ?, ?([\w$.]+)\)/g, '$1'],
  [/__(?:vite_ssr|vi)_import_\d+__\./g, ''],
  // Vitest's versions word a missing import differently, and a missing method to spy on.
  [/Cannot find (?:module|package) '(?:[^'\n]*\/)?([^'\n/]*)' imported from [^]*/g, 'Cannot find $1'],
  [/^The property "(.+)" is not defined on the \w+\.$/gm, '$1 does not exist'],
  [/[ \t]+$/gm, ''],
];

const [steadyValue, steadyWords] = [replacerOf(IN_VALUES), replacerOf(IN_WORDS)];
/** What no rule applies to. */
const BARE = /^[\n-]?\d{0,9}\n?$/;
const PAGE = /\n\n(?:Ignored nodes: comments|Here are the (?:accessible roles|available roles|matching elements):)/;
const TOKEN = /[\p{L}\p{N}_]+(?:[.-][\p{L}\p{N}_]+)*|[^]/gu;

/** A message without the page that Testing Library prints below it. */
export function withoutPage(name: string | undefined, message: string): string {
  const end = name?.endsWith('ElementError') ? message.indexOf('\n\n') : message.search(PAGE);
  return end < 0 ? message : message.slice(0, end);
}

/** The words that two texts do not share at either end, and how many come before them. */
function parting(expected: string, actual: string): string {
  const left = expected.match(TOKEN) ?? [];
  const right = actual.match(TOKEN) ?? [];
  const [head, tail] = sharedEnds(left, right);
  const middle = (tokens: string[]): string => tokens.slice(head, tokens.length - tail).join('');
  return `${head}\0${middle(left)}\0${middle(right)}`;
}

function textOf({ words, differences = [] }: SignedPart, relative: (text: string) => string): string {
  const steady = (text: string): string => (BARE.test(text) ? text : steadyValue(relative(text)));
  let text = words && steadyWords(steady(words)).trim();
  for (const place of differences) {
    const expected = steady(place[1]);
    const actual = steady(place[2]);
    if (expected !== actual) text += `\0${steady(place[0])}\0${parting(expected, actual)}`;
  }
  return text;
}

/** Signatures are stored, so a change in what goes into this needs new letters. */
export function signParts(letter: string, parts: readonly SignedPart[], relative: (text: string) => string): string {
  return letter + hash([...new Set(parts.map((part) => textOf(part, relative)))].join('\0\0'));
}
