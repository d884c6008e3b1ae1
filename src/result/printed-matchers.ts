/** Some diffs set `expect.any(Number)` against the number that it matched. This takes such lines out. */

/** One line that only one side of a diff has: the expected side is 0. */
export interface ValueChange {
  readonly side: 0 | 1;
  readonly path: string;
  readonly text: string;
}

/** Parts the steps of a path. No line holds it. */
export const STEP = '\n';
/** The step from the line that opens a value to the line that closes it. */
export const CLOSING = 'end';

const MATCHER = /\b(?:Any<|Anything|(?:Object|Array|String)Containing|StringMatching|NumberCloseTo)/;
const TYPES: Readonly<Record<string, RegExp>> = {
  Number: /^(?:-?(?:\d[\d.e+-]*|Infinity)|NaN)$/,
  String: /^"/,
  Boolean: /^(?:true|false)$/,
  BigInt: /^-?\d+n$/,
  Symbol: /^Symbol\(/,
  Function: /^\[(?:Mock)?Function/,
  Date: /^\d{4}-\d\d-\d\dT/,
  Array: /^(?:Array )?\[\]?$/,
  Object: /[[\]{}]$|^\d{4}-\d\d-\d\dT/,
};

const valueIn = ({ text }: ValueChange): string => text.replace(/^\s*(?:".*?"(?::| =>) )?|,$/g, '');

function matchesPattern(printed: string, text: string): boolean {
  const end = printed.lastIndexOf('/');
  try {
    return new RegExp(printed.slice(1, end), printed.slice(end + 1)).test(text);
  } catch {
    return false;
  }
}

/** Whether a matcher takes a value, going by the first line of each. */
function accepts(matcher: string, value: string): boolean {
  if (matcher === 'Anything') return value !== 'null' && value !== 'undefined';
  const [, type] = /^Any<(\w+)>$/.exec(matcher) ?? [];
  if (type) return Object.hasOwn(TYPES, type) ? TYPES[type]!.test(value) : RegExp(`^(?:\\[?${type}\\b|{)`).test(value);
  const [, near, digits] = /^NumberCloseTo (\S+) \((\d+) digit/.exec(matcher) ?? [];
  if (near) return Math.abs(Number(value) - Number(near)) < 10 ** -Number(digits) / 2;
  const [, kind, sample = ''] = /^String(Containing|Matching) (.+)$/.exec(matcher) ?? [];
  if (!kind || !value.startsWith('"')) return false;
  const text = value.slice(1).replace(/"$/, '');
  return kind === 'Containing' ? text.includes(sample.slice(1, -1)) : matchesPattern(sample, text);
}

/** The path and each that leads to it, the longest first. */
function lineageOf(path: string): string[] {
  const paths = [];
  for (let end = path.length; end > 0; end = path.lastIndexOf(STEP, end - 1)) paths.push(path.slice(0, end));
  return paths;
}

/** With `subset`, every expected object is as if it were an `objectContaining`. */
export function withoutMatched(changes: readonly ValueChange[], subset: boolean): readonly ValueChange[] {
  const matchers = changes.filter(({ side, text }) => side === 0 && MATCHER.test(text));
  if (matchers.length === 0 && !subset) return changes;
  const received = new Map(changes.filter(({ side }) => side === 1).map((change) => [change.path, valueIn(change)]));
  const expected = changes.filter(({ side, path }) => side === 0 && !path.endsWith(STEP + CLOSING));
  const asked = new Set(expected.flatMap(({ path }) => lineageOf(path)));
  const unmet = new Set(expected.flatMap(({ path }) => lineageOf(path).slice(1)));
  const matched = new Set<string>();
  const partial = new Set<string>();
  for (const change of matchers) {
    const { path } = change;
    const [matcher, value] = [valueIn(change), received.get(path)];
    if (value === undefined) continue;
    if (matcher === 'ObjectContaining {' && value.endsWith('{')) partial.add(path);
    else if (matcher === 'ArrayContaining [' ? value.endsWith('[') && !unmet.has(path) : accepts(matcher, value))
      matched.add(path);
  }
  const isExtra = (path: string, parent: string = ''): boolean =>
    !asked.has(path) && (partial.has(parent) || (subset && path.endsWith('"')));
  return changes.filter(
    ({ path }) =>
      !partial.has(path) &&
      !lineageOf(path).some((each, index, all) => matched.has(each) || isExtra(each, all[index + 1])),
  );
}
