import { messages } from '../messages/catalogue.js';
import { splitCauses } from '../result/cause-chain.js';
import { withoutPage } from '../result/essence.js';
import { type Failure, summarizeDiff, summarizeValues } from '../result/failure.js';
import { framesIn, isStackLine } from '../result/frames.js';
import { stripColour } from '../result/text.js';
import { essenceOfJest, JEST_DIFF } from './jest-essence.js';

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
  const essence = [essenceOfJest(withoutPage(name, message)), ...causes.map((words) => ({ words }))];
  return { name, message, assertion, frames, causes, essence, evidence, ...describeAssertion(message) };
}
