/** Reads the diffs that the runners print as a list of the places where two values differ. */
import { type ValueChange, CLOSING, STEP, withoutMatched } from './printed-matchers.js';

/** The way to a place in a value, and what each side has there. A side that has nothing there is empty. */
export type Difference = readonly [path: string, expected: string, actual: string];

export const DIFF_HEAD = /^[-+] (?:Expected|Received|Snapshot)(?: properties| value)?(?::| +[-+] +\d+)? ?$/;

/** Stored signatures were made with a heading whose count is padded as part of the diff, so it has to stay one. */
const isSignedHead = (line: string = ''): boolean => DIFF_HEAD.test(line) && !/ {2}\d+ ?$/.test(line);
const UNLIKE = /^- Expected: ?\n([^]*?)\n\n\+ Received: ?\n([^]*)$/;
/** Most diffs are of two numbers or the like, and need no outline. */
const SINGLE = /^- Expected\n\+ Received\n\n- ([\da-z.-]+)\n\+ ([\da-z.-]+)$/;
const HUNK = /^@@ -(\d+),\d+ \+\d+,\d+ @@$/;
const KEY = /^(?:".*?"|Symbol\(.*?\))(?=: | => )/;

/** The two values of a diff in which Vitest prints each whole, since they are of different types. */
export function unlikeSides(diff: string): [expected: string, actual: string] | undefined {
  const sides = UNLIKE.exec(diff);
  return sides ? [sides[1]!, sides[2]!] : undefined;
}

/** Follows the indentation of one side's lines, to tell each line's path. */
class Outline {
  readonly #open: { indent: number; path: string; items: number }[];
  readonly #line: number;

  /** `line` is where the hunk starts. It stands in for the steps that the diff leaves out. */
  constructor(line: number = 1) {
    this.#line = line;
    this.#open = [{ indent: -1, path: line > 1 ? `@${line}` : '', items: 0 }];
  }

  pathOf(line: string): string {
    const open = this.#open;
    const text = line.trimStart();
    const indent = line.length - text.length;
    while (open.at(-1)!.indent > indent) open.pop();
    const sibling = open.at(-1)!.indent === indent ? open.pop() : undefined;
    if (sibling && /^[\]}],?$/.test(text)) return sibling.path + STEP + CLOSING;
    const parent = open.at(-1)!;
    const key = KEY.exec(text)?.[0];
    const outermost = key && this.#line > 1 && open.length === 1 && indent === 2;
    const path = (outermost ? `${STEP}0` : parent.path) + STEP + (key ?? parent.items++);
    open.push({ indent, path, items: 0 });
    return path;
  }
}

function changesIn(diff: string): ValueChange[] {
  const changes: ValueChange[] = [];
  let outlines = [new Outline(), new Outline()] as const;
  const lines = diff.split('\n');
  const start = isSignedHead(lines[0]) && isSignedHead(lines[1]) ? 3 : 0;
  for (const line of lines.slice(start)) {
    const text = line.slice(2);
    const hunk = line[0] === '@' && HUNK.exec(line);
    if (hunk) outlines = [new Outline(Number(hunk[1])), new Outline(Number(hunk[1]))];
    else if (line[0] === '-') changes.push({ side: 0, path: outlines[0].pathOf(text), text });
    else if (line[0] === '+') changes.push({ side: 1, path: outlines[1].pathOf(text), text });
    else for (const outline of outlines) outline.pathOf(text);
  }
  return changes;
}

/** What a diff of lines says, without the lines that matched. With `subset`, a key that was not expected matches. */
export function differencesIn(diff: string, subset: boolean = false): Difference[] {
  const sides = unlikeSides(diff);
  if (sides) return [['', ...sides]];
  const single = SINGLE.exec(diff);
  if (single) return [[`${STEP}0`, `${single[1]}\n`, `${single[2]}\n`]];
  const places = new Map<string, [string, string, string]>();
  for (const { side, path, text } of withoutMatched(changesIn(diff), subset)) {
    const place = places.get(path) ?? [path, '', ''];
    places.set(path, place);
    // The mark keeps an empty line apart from none.
    place[side + 1] += `${text}\n`;
  }
  return [...places.values()];
}

/** A value that Jest prints on one line, as the lines that a diff would have for it. */
function unfolded(value: string, sign: string): string {
  let depth = 0;
  const indent = (): string => `\n${sign} ${'  '.repeat(Math.max(0, depth))}`;
  const text = value.replace(/"(?:[^"\\]|\\.)*"|\{\}|\[\]|\[[A-Z]\w*[ :\]](?:[^[\]]*\])?|[[{]|[\]}]|, /g, (token) => {
    if (token === '[' || token === '{') return (depth++, token + indent());
    if (token === ']' || token === '}') return (depth--, `,${indent()}${token}`);
    return token === ', ' ? `,${indent()}` : token;
  });
  return `${sign} ${text},`;
}

/** The same for two lists of values, each printed on one line. */
export function differencesBetween(expected: string, actual: string): Difference[] {
  return differencesIn(`${unfolded(expected, '-')}\n${unfolded(actual, '+')}`);
}
