/** What one of Jest's assertions says, without the parts of its values that matched. */
import { type Difference, differencesBetween, differencesIn } from '../result/difference.js';
import type { Essence } from '../result/essence.js';

export const JEST_DIFF = /^- (?:Expected|Snapshot)(?: properties)?(?: +- \d+)?\n\+ Received/m;

const SPY = /^expect\(.*\)\.(?<!not\.)to\w+(?:CalledWith|ReturnedWith)\(/;
const COUNT = /\n\nNumber of (?:calls|returns): [^]*$/;
/** The start of one call in a list of them. An arrow marks the one that the matcher is about. */
const CALL = /^(?=(?:->| {2}) +\d+(?:: |$))/m;
const PAIR = /^(?:Expected|Snapshot)( value)?: +(?!not )(.*)\nReceived\1: +(.*)$/m;
/** A snapshot's name is its test's, and the rest are whole values of which the matcher looked at one part. */
const BESIDE_THE_POINT =
  /^Snapshot name: .*$|^(Received (?:length|path): .*|Received constructor: .*(?=\n\nReceived value: ))\n[^]*/gm;

/** Jest 30 dropped the short names of some matchers. */
function withFullNames(message: string): string {
  return message.replace(/^(.*?\.)(?:toBe(Called)|toThrowError(?=\())/, (_, start: string, called?: string) =>
    called ? `${start}toHaveBeenCalled` : `${start}toThrow`,
  );
}

function differencesOfCall(expected: string, call: string): Difference[] {
  const [, number = '', values] = /^\D+(\d+)(?:: ([^]*))?/.exec(call.trimEnd()) ?? [];
  const diff = call.slice(call.indexOf('\n') + 1).replace(/^ {8}/gm, '');
  return (values === undefined ? differencesIn(diff) : differencesBetween(expected, values)).map(([path, ...sides]) => [
    number + path,
    ...sides,
  ]);
}

function differencesOfCalls(body: string): Difference[] | undefined {
  const [, expected, one, many] = /^Expected: ([^]*?)\nReceived(?:: ([^]*)|\n([^]*))/m.exec(body) ?? [];
  if (expected === undefined) return undefined;
  if (many === undefined) return differencesBetween(expected, one!);
  const calls = many.split(CALL);
  const marked = calls.filter((call) => call.startsWith('->'));
  return (marked.length > 0 ? marked : calls).flatMap((call) => differencesOfCall(expected, call));
}

export function essenceOfJest(whole: string): Essence {
  const message = withFullNames(whole).replace(BESIDE_THE_POINT, '$1');
  const title = message.split('\n', 1)[0]!;
  const spy = SPY.test(title);
  const count = (spy && COUNT.exec(message)?.[0]) || '';
  const body = message.slice(0, message.length - count.length);
  const start = body.search(JEST_DIFF);
  if (start >= 0) {
    // node:assert prints both values whole above its diff.
    const head = title.startsWith('assert') ? title : body.slice(0, start);
    return { words: head + count, differences: differencesIn(body.slice(start)) };
  }
  const calls = spy && differencesOfCalls(body);
  if (calls) return { words: title + count, differences: calls };
  const pair = PAIR.exec(message);
  if (!pair || pair[2] === pair[3]) return { words: message };
  const [expected, actual] = [pair[2]!, pair[3]!];
  const listed = /^(?:\w+Containing )?[[{]/.test(expected) && /^[[{]/.test(actual);
  return {
    words: message.replace(PAIR, ''),
    differences: listed ? differencesBetween(expected, actual) : [['', expected, actual]],
  };
}
