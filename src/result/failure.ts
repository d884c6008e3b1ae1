import { messages } from '../messages/catalogue.js';
import { type Frame, isRunnerFrame } from './frames.js';
import { Result } from './result.js';
import { signature } from './signature.js';
import { sentence, shorten, stripColour } from './text.js';

/** One error of a test, in terms that no longer depend on the runner. */
export interface Failure {
  /** The error's type; absent when something else was thrown. */
  readonly name?: string | undefined;
  readonly message: string;
  readonly assertion: boolean;
  readonly frames: readonly Frame[];
  /** Better words for the cause than the first line of the message. */
  readonly summary?: string | undefined;
  readonly expected?: string | undefined;
  readonly actual?: string | undefined;
  readonly diff?: string | undefined;
  /** What the signature is made of, where the type and the message would not do. */
  readonly evidence?: readonly string[] | undefined;
}

export interface FailureSite {
  /** The first letter of the signature. */
  readonly maker: string;
  /** The test's file, relative to the root. */
  readonly path: string;
  /** Makes the paths in a text relative to the root. */
  readonly relative: (text: string) => string;
  /** What failed around the test's body: the name of a hook, or `fixture`, `cleanup` or `neighbour`. */
  readonly hook?: string | undefined;
}

export function summarizeValues(expected: string, actual: string): string {
  const short = (value: string): string =>
    shorten(value.slice(0, 1000).replace(/\s*\n\s*/g, ' '), 80).replace(/[[{]$/, (opening) =>
      opening === '[' ? '[…]' : '{…}',
    );
  return messages.causeCompared({ expected: short(expected), actual: short(actual) });
}

/** The first lines that differ, as one sentence, for values too long to quote whole. */
export function summarizeDiff(diff: string): string | undefined {
  const lines = diff.split('\n').filter((line) => !/^[-+] (?:Expected|Received|Snapshot)(?: +[-+] \d+)?$/.test(line));
  const [expected, actual] = ['-', '+'].map((sign) => {
    const line = lines.find((other) => other.startsWith(`${sign} `) && other.slice(2).trim() !== '');
    return line && shorten(line.slice(2).trim().replace(/,$/, ''), 80);
  });
  if (expected && actual) return expected === actual ? undefined : summarizeValues(expected, actual);
  if (expected) return messages.causeMissing({ expected });
  return actual ? messages.causeExtra({ actual }) : undefined;
}

function headline({ name, message }: Failure): string {
  return name ? `${name}: ${message}` : message;
}

function causeOf(failure: Failure | undefined): string {
  if (!failure) return messages.causeUnknown();
  if (failure.summary) return failure.summary;
  if (!failure.name) return messages.causeThrown({ value: failure.message.slice(0, 1000).replace(/\s+/g, ' ') });
  const text = failure.assertion || failure.name === 'Error' ? failure.message.trim() : headline(failure);
  // A line that ends in a colon only announces the next.
  return text.replace(/^(.*:)\n\s*/, '$1 ') || messages.causeException();
}

function causeAround(hook: string | undefined, cause: string): string {
  if (hook === 'fixture') return messages.causeFixture({ cause });
  if (hook === 'neighbour') return messages.causeNeighbour({ cause });
  if (hook === 'cleanup') return messages.causeCleanup({ cause });
  return hook ? messages.causeHook({ hook, cause }) : cause;
}

/** A parser's error has no frame in the file that it is about, but names the line. */
function lineInMessage(message: string, path: string): string {
  const start = message.indexOf(`${path}:`);
  const [, direct, bracketed] =
    (start >= 0 && /^(\d+)|^ .*\((\d+):\d+\)/.exec(message.slice(start + path.length + 1))) || [];
  return direct ?? bracketed ?? '1';
}

/** Gives the result its outcome and its evidence: FAIL for assertions alone, and otherwise ERROR. */
export function noteFailures(result: Result, failures: readonly Failure[], site: FailureSite): Result {
  const { maker, path, hook } = site;
  const relative = (text: string): string => site.relative(stripColour(text));
  const asserted =
    !hook && result.kind === 'test' && failures.length > 0 && failures.every(({ assertion }) => assertion);
  const main = hook ? failures.at(-1) : (failures.find(({ assertion }) => !assertion) ?? failures[0]);
  const cause = sentence(relative(causeOf(main)));

  const frames = (main?.frames ?? [])
    .filter((frame) => !isRunnerFrame(frame))
    .map(({ method, file, line, column }) => ({
      method,
      place: `${relative(file).replaceAll('\\', '/')}:${line}:${column}`,
    }));
  const own =
    frames.find(({ place }) => place.startsWith(`${path}:`)) ??
    frames.find(({ place }) => !place.includes('node_modules/'));
  const evidence = failures.map((failure) => (failure.evidence ?? [headline(failure)]).map(relative).join('\n'));

  // Stored signatures name these two hooks alone.
  const signedHook = hook && /^(?:before|after)Each/.test(hook) ? hook : '';

  return result.setOutcome(asserted ? 'FAIL' : 'ERROR', causeAround(hook, cause)).annotate({
    [Result.EXCEPTION]: relative([...new Set(failures.map(headline))].join('\n\n')) || cause,
    [Result.TRACEBACK]:
      frames.map(({ method, place }) => (method ? `at ${method} (${place})` : `at ${place}`)).join('\n') ||
      `at ${path}`,
    [Result.LOCATION]: own?.place ?? `${path}:${lineInMessage(relative(main?.message ?? ''), path)}`,
    [Result.EXPECTED]: main?.expected && relative(main.expected),
    [Result.ACTUAL]: main?.actual && relative(main.actual),
    [Result.DIFF]: main?.diff && relative(main.diff),
    [Result.SIGNATURE]: signature(maker, [signedHook, ...new Set(evidence)]),
  });
}

/** Makes a failed result the pass that followed it, keeping the evidence of the failure. */
export function passedOnRetry(result: Result, failedAttempts: number): Result {
  return result.setOutcome('PASS').set(Result.FLAKY, String(failedAttempts));
}
