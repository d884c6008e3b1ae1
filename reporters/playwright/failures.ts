/** Reads the errors of one of Playwright's attempts. */
import type { TestError, TestResult, TestStep } from '@playwright/test/reporter';
import { parseJestFailure } from '../../src/formats/jest-failure.js';
import { messages } from '../../src/messages/catalogue.js';
import type { Failure } from '../../src/result/failure.js';
import { parseFrames } from '../../src/result/frames.js';
import { stripColour } from '../../src/result/text.js';
import { AFTERMATH } from './trace.js';

const CALL_LOG = /\n+(?:Call [Ll]og:|=+ logs =+)\n[^]*/;
const WAITED_FOR = /^ *- (waiting for .*)/m;
const TIMEOUT = /^Test timeout of \d+ms exceeded/;
const SNAPSHOT = /^(?:Error: )?(?:A snapshot doesn't exist|(?:Snapshot|Screenshot) comparison failed)/;

/** What a message says of time, of the attempt and of where it put its files. */
const PASSING: readonly (readonly [RegExp, string])[] = [
  [/^Timeout: +\d+ms\n?/gm, ''],
  [/^ *(?:Expected|Received|Previous|Diff): .*\.(?:png|jpe?g|webp|txt|dat)$\n?/gm, ''],
  [/\d+ pixels \(ratio [\d.]+ of all image pixels\)/g, 'Some pixels'],
  [/-(?:retry|repeat)\d+(?=[\\/-])/g, ''],
  [/, writing actual\.$/m, '.'],
];

const textOf = ({ message, value }: TestError): string => stripColour(message ?? `thrown: ${value}`);

/** The messages of the errors that a matcher threw, a custom one too. */
function matchedIn(steps: readonly TestStep[]): (string | undefined)[] {
  return steps.flatMap((step) => [
    ...(step.category === 'expect' ? [step.error?.message] : []),
    ...matchedIn(step.steps),
  ]);
}

function causesOf({ cause }: TestError): string[] {
  return cause ? [textOf(cause).replace(CALL_LOG, ''), ...causesOf(cause)] : [];
}

function toFailure(error: TestError, matched: boolean): Failure {
  const whole = textOf(error);
  const steady = PASSING.reduce((text, [from, to]) => text.replace(from, to), whole.replace(CALL_LOG, ''));
  const custom = /^Error: (?!expect\b)(.*)\n\n(expect[(.][^]*)/.exec(steady);
  // Playwright's `expect` is Jest's, and so are its words.
  const failure = parseJestFailure(custom ? `Error: ${custom[2]}` : steady, matched || SNAPSHOT.test(whole));
  const causes = causesOf(error);
  const missing = /^Error: (element\(s\) not found|strict mode violation.*)/m.exec(steady.replace(/.*/, ''))?.[1];
  const locator = /^Locator: +(.*)/m.exec(steady)?.[1];
  const said = failure.assertion ? (missing ?? failure.summary) : undefined;
  const waited = WAITED_FOR.exec(whole)?.[1];
  const summary = said
    ? [custom?.[1], locator, said].filter(Boolean).join(': ')
    : waited && !failure.assertion && `${failure.message.split('\n', 1)[0]!.replace(/\.$/, '')}, ${waited}`;
  return {
    ...failure,
    message: failure.name ? whole.replace(`${failure.name}: `, '').trim() : failure.message,
    frames: parseFrames(stripColour(error.stack ?? '')),
    summary: summary || undefined,
    causes,
    essence: [
      ...(failure.essence ?? [{ words: `${failure.name}\n${failure.message}` }]),
      ...causes.map((words) => ({ words })),
    ],
  };
}

/** A test that runs out of time has that error, and then one from each call that was still waiting. */
export function failuresOf({ errors, steps }: TestResult): Failure[] {
  const matched = new Set(matchedIn(steps));
  const limit = errors.findIndex((error) => TIMEOUT.test(textOf(error)));
  const isLate = (error: TestError, index: number): boolean =>
    index > 0 && ((limit >= 0 && index > limit) || AFTERMATH.test(textOf(error)));
  const waiting = errors.find(isLate);
  return errors.flatMap((error, index) => {
    if (isLate(error, index)) return [];
    const failure = toFailure(error, error.message !== undefined && matched.has(error.message));
    if (index !== limit || !waiting) return failure;
    // Where the time ran out depends on the machine, so it is shown and not signed.
    const { frames, message } = toFailure(waiting, false);
    const call = WAITED_FOR.exec(message)?.[1];
    const summary = call && messages.causeWaiting({ cause: failure.message.replace(/\.$/, ''), call });
    return { ...failure, frames, summary, message: `${failure.message}\n\n${message}` };
  });
}

/** An error that belongs to no test, in a line or two. */
export function describe(error: TestError): string {
  const { location } = error;
  const text = textOf(error)
    .replace(/^Error: /, '')
    .split('\n', 1)[0]!;
  return location?.line ? `${text} (${location.file}:${location.line})` : text;
}
