import { messages } from '../messages/catalogue.js';
import { splitCauses } from '../result/cause-chain.js';
import { type Difference, differencesBetween, differencesIn } from '../result/difference.js';
import { type Failure, summarizeDiff, summarizeValues } from '../result/failure.js';
import { framesIn, isStackLine } from '../result/frames.js';
import { type SignedPart, withoutPage } from '../result/sign-failure.js';
import { stripColour } from '../result/text.js';

const JEST_DIFF = /^- (?:Expected|Snapshot)(?: properties)?(?: +- \d+)?\n\+ Received/m;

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

function signedPartOfJest(whole: string): SignedPart {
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

const CALLER = /\b_callCircusHook\b.*\n(?:.*\n){0,5}?.*\b_runTest(sForDescribeBlock)?/;

/** Which kind of hook a stack of jest-circus comes from. After an `await`, a stack no longer shows it. */
export function jestHookIn(stack: string): 'beforeAll' | 'each' | undefined {
  if (!stack.includes('_callCircusHook')) return undefined;
  return CALLER.exec(stack)?.[1] ? 'beforeAll' : 'each';
}

const NAME = /^(\w*(?:Error|Exception))(?: \[\w+\])?(?:: ?|$)/m;
const MATCHER = /^(?:expect|assert)[.(][^\n]*/;
/** Jest 30 prints what led to an error after it. */
const CAUSE = /\n\n\[(?:cause|errors)\]: /;
/** `Expected: 2`, or node:assert's `Expected value to be equal to:` with the value on the next line. */
const compared = (word: string): RegExp => new RegExp(String.raw`^${word}([\w ]*):[ \t]*(?:\n {2})?(.+)`, 'm');
const EXPECTED = compared('(?:Expected|Snapshot(?! name))');
const RECEIVED = compared('Received');

/** Whether a file's error says that its worker died, as opposed to the file not loading. */
export function isJestCrash(text: string): boolean {
  return /jest worker (?:process|encountered|ran out)|Call retries were exceeded|suite is leaking memory/i.test(text);
}

/** An assertion's message starts with the matcher's name, so the cause is made from what follows. */
function describeAssertion(message: string): Pick<Failure, 'summary' | 'expected' | 'actual' | 'diff'> {
  const start = message.search(JEST_DIFF);
  const diff = start < 0 ? undefined : message.slice(start).trim();
  const head = start < 0 ? message : message.slice(0, start);
  const [, label = '', expected] = EXPECTED.exec(head) ?? [];
  const actual = RECEIVED.exec(head)?.[2];
  const matcher = MATCHER.exec(message)?.[0]
    .replace(/ \/\/.*/, '')
    .replace(/^expect(?:\([^)]*\))?\./, '')
    .replace(/\(.*/, '');
  const [, type, thrown] = /^Error name: +"(.*)"\nError message: +"(.*?)"?$/m.exec(message) ?? [];
  const detail = type
    ? `${type}: ${thrown}`
    : /\n(?!Snapshot name:|[-+] (?:Expected|Received|Snapshot))(.*\S.*)/.exec(message)?.[1];

  let summary = diff && summarizeDiff(diff);
  if (expected && actual && !(summary && /[[{]$|^.{80}/.test(expected))) {
    const what = label.startsWith(' value') ? '' : label.trimStart();
    summary = summarizeValues(`${what} ${expected}`.trim(), actual);
  }
  summary ??= /^Message:\n +(.+)/m.exec(message)?.[1];
  if (!summary && matcher && detail) summary = messages.causeMatcher({ matcher, detail: detail.trim() });
  return { summary, expected, actual, diff };
}

function withoutStack(text: string): string {
  return text
    .split('\n')
    .filter((line) => !isStackLine(line))
    .join('\n')
    .trim();
}

/**
 * Reads one of a test's `failureMessages`. The text is the same in band, with workers and in a JSON
 * report, which the error objects are not. `matched` says that a matcher, perhaps a custom one, threw it.
 */
export function parseJestFailure(text: string, matched: boolean = false): Failure {
  const [error, seen] = splitCauses(text);
  const [stack, rest]: [string[], string[]] = [[], []];
  for (const line of stripColour(error).split('\n')) (isStackLine(line) ? stack : rest).push(line);
  const frames = framesIn(stack);
  const body = rest.join('\n').trim();
  const named = NAME.exec(body);
  // A syntax error starts with the source that it is about.
  const at = named && (named.index === 0 || named[1] === 'SyntaxError') ? named : undefined;
  const whole = at ? body.slice(at.index + at[0].length).trim() : body;
  const [own = '', ...printed] = (at ? body.slice(at.index + at[0].length) : body).split(CAUSE);
  const message = own.trim();
  const name = at?.[1] ?? 'Error';
  const [, file, line] = (at && /^(.+):(\d+)$/m.exec(body.slice(0, at.index))) ?? [];
  if (file) frames.unshift({ method: '', file, line: Number(line), column: 1 });

  if (message.startsWith('thrown: ')) {
    const value = message.slice('thrown: '.length);
    const timeout = /^"(Exceeded timeout of [^\n]*)/.exec(value)?.[1];
    return timeout
      ? { name, message: timeout, assertion: false, frames }
      : { message: value, assertion: false, frames, evidence: [whole.slice('thrown: '.length)] };
  }
  const causes = (seen ?? printed)
    .map((cause) => withoutStack(stripColour(cause)))
    .filter((cause) => !/^(?:\[Circular |thrown: )/.test(cause));
  const assertion =
    matched ||
    name.endsWith('AssertionError') ||
    MATCHER.test(message) ||
    /^(?:Expected value |Failing test passed)/.test(message);
  if (!assertion) return { name, message, assertion, frames, causes, evidence: [`${name}: ${whole}`] };
  // A snapshot's name is its test's, which a rename changes.
  const evidence = [whole.replace(/^Snapshot name: .*$/m, '')];
  const signedParts = [signedPartOfJest(withoutPage(name, message)), ...causes.map((words) => ({ words }))];
  return { name, message, assertion, frames, causes, signedParts, evidence, ...describeAssertion(message) };
}
