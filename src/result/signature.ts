import { stripColour } from './text.js';

/** What differs between two runs that fail in the same way, and what stands in for it. */
const VOLATILE: readonly (readonly [RegExp, string])[] = [
  [/\r\n/g, '\n'],
  [/^[ \t]+at .*(?::\d+:\d+|<anonymous>|native)\)?$\n?/gm, ''],
  // A line of a code frame.
  [/^(?:> +| +)\d+ \|.*$\n?|^ +\| *\^.*$\n?/gm, ''],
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

/** FNV-1a, folded to 24 bits. A signature only tells failures of one test apart, so it can be short. */
function hash(text: string): string {
  let state = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  return (((state >>> 24) ^ state) & 0xffffff).toString(16).padStart(6, '0');
}

export const SIGNATURE = /^[a-z][\da-f]{6}$/;

/**
 * A short mark of how a test fails. Its first letter names the maker (`v` for Vitest, `j` for Jest), since
 * each words the same failure differently. Signatures are stored, so a change here needs new letters.
 */
export function signature(maker: string, evidence: readonly string[]): string {
  const steady = evidence.map((text) =>
    VOLATILE.reduce((rest, [pattern, standIn]) => rest.replace(pattern, standIn), stripColour(text)).trim(),
  );
  return maker + hash(steady.join('\0'));
}

/** Whether `found` differs from all the `recorded` signatures that its own maker wrote. */
export function signatureChanged(recorded: readonly string[], found: string | undefined): boolean {
  if (found === undefined) return false;
  return !recorded.includes(found) && recorded.some((other) => other[0] === found[0]);
}
