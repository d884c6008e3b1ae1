import { messages } from '../messages/catalogue.js';
import { ALL_RUNNERS } from '../runners/registry.js';
import { DIFF_HEAD, unlikeSides } from './difference.js';
import { type Frame, isRunnerFrame } from './frames.js';
import { Result } from './result.js';
import { type SignedPart, signParts, withoutPage } from './sign-failure.js';
import { FINER, FORMER_SIGNATURE, signature } from './signature.js';
import { sentence, shorten, stripColour } from './text.js';

interface Why {
  /** The id of the setup that failed. */
  readonly blocker?: string | undefined;
  readonly todo?: boolean;
  /** It was meant to run, and the runner never said what became of it. */
  readonly lost?: boolean;
  /** Whether it is known not to have been left out by a filter of the call. */
  readonly chosen?: boolean;
  /** What the test said as it skipped itself. */
  readonly note?: string | undefined;
}

export function untestedResult(id: string, { blocker, todo, lost, chosen, note }: Why): Result {
  const result = new Result('test', id);
  if (blocker) return result.setOutcome('UNTESTED', messages.causeResource(), { [Result.RESOURCE]: blocker });
  if (lost) return result.setOutcome('UNTESTED', messages.causeLost());
  if (todo || chosen) result.set(Result.UNRUN, todo ? 'todo' : 'skip');
  return result.setOutcome('UNTESTED', note ? sentence(note) : todo ? messages.causeTodo() : messages.causeSkipped());
}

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
  /** What led to it, the nearest first, each as its type and message. */
  readonly causes?: readonly string[] | undefined;
  /** What the signature is made of, where the type, the message and the causes would not do. */
  readonly signedParts?: readonly SignedPart[] | undefined;
  /** What the test's author has called the assertion. */
  readonly label?: string | undefined;
  /** The same for the signature of version 0.1, which stays as it is. */
  readonly evidence?: readonly string[] | undefined;
}

export interface FailureSite {
  /** The first letter of the signature, as version 0.1 had it if that knew the tool. */
  readonly letter: string;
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
  const sides = unlikeSides(diff);
  if (sides) return summarizeValues(...sides);
  const lines = diff.split('\n').filter((line) => !DIFF_HEAD.test(line));
  const firsts = (show: (line: string) => string): (string | undefined)[] =>
    ['-', '+'].map((sign) => {
      const line = lines.find((other) => other[0] === sign && show(other.slice(2)) !== '');
      return line && shorten(show(line.slice(2)), 80);
    });
  const plain = firsts((line) => line.trim().replace(/,$/, ''));
  // Only quotes show a difference in white space.
  const [expected, actual] = plain[0] === plain[1] ? firsts((line) => JSON.stringify(line || '\n')) : plain;
  if (expected && actual) return expected === actual ? undefined : summarizeValues(expected, actual);
  if (expected) return messages.causeMissing({ expected });
  return actual ? messages.causeExtra({ actual }) : undefined;
}

function headline({ name, message }: Failure): string {
  return name ? `${name}: ${message}` : message;
}

function withChain(failure: Failure): string {
  return [headline(failure), ...(failure.causes ?? []).map((error) => messages.causedBy({ error }))].join('\n');
}

export function signedPartsOf(failure: Failure): readonly SignedPart[] {
  const { name, message, causes = [] } = failure;
  return failure.signedParts ?? [{ words: [name, withoutPage(name, message), ...causes].join('\n') }];
}

/** A line that ends in a colon or opens a list only announces what follows. */
function firstLine(text: string): string {
  const [line = ''] = text.split('\n', 1);
  if (/(?:^|: )[[{]$/.test(line)) return text.slice(0, 2000).replace(/\s*\n\s*/g, ' ');
  return line.endsWith(':') ? text.replace(/\n\s*/, ' ').split('\n', 1)[0]! : line;
}

function causeOf(failure: Failure | undefined): string {
  if (!failure) return messages.causeUnknown();
  const cause = ownCause(failure);
  const root = failure.assertion ? undefined : failure.causes?.at(-1);
  const error = root && firstLine(root.replace(/^Error: /, ''));
  if (!error || cause.includes(error.replace(/^\w+: /, ''))) return cause;
  return messages.causeChain({ cause: shorten(cause.replace(/[.:]$/, ''), 150), error });
}

function ownCause(failure: Failure): string {
  if (failure.summary) return failure.summary;
  if (!failure.name) return messages.causeThrown({ value: failure.message.slice(0, 1000).replace(/\s+/g, ' ') });
  const text = failure.assertion || failure.name === 'Error' ? failure.message.trim() : headline(failure);
  return firstLine(text) || messages.causeException();
}

function causeAround(hook: string | undefined, cause: string): string {
  if (hook === 'fixture') return messages.causeFixture({ cause });
  if (hook === 'neighbour') return messages.causeNeighbour({ cause });
  if (hook === 'cleanup') return messages.causeCleanup({ cause });
  return hook ? messages.causeHook({ hook, cause }) : cause;
}

/** A parser's error has no frame in the file that it is about, but names the line. Without one, the file is all we know. */
function placeInMessage(message: string, path: string): string {
  const start = message.indexOf(`${path}:`);
  const [, direct, bracketed] =
    (start >= 0 && /^(\d+)|^ .*\((\d+):\d+\)/.exec(message.slice(start + path.length + 1))) || [];
  const line = direct ?? bracketed;
  return line ? `${path}:${line}` : path;
}

/** The failure as version 0.2 saw it under Jest on Node 22 and later: with each cause's message, but not its type. */
function withUntypedCauses(failure: Failure): Failure {
  const { causes = [], signedParts } = failure;
  const untyped = (text: string): string => (causes.includes(text) ? text.replace(/^\w+: /, '') : text);
  const parts = signedParts?.map((part) => ({ ...part, words: untyped(part.words) }));
  return { ...failure, causes: causes.map(untyped), signedParts: parts };
}

/** The signature, and those that earlier versions made where they are others. */
function sign(
  failures: readonly Failure[],
  { letter, hook }: FailureSite,
  relative: FailureSite['relative'],
): string[] {
  // Stored signatures name these two hooks alone.
  const words = hook && /^(?:before|after)Each/.test(hook) ? hook : '';
  const { current, former } =
    ALL_RUNNERS.find(({ letters }) => (letters.former ?? letters.current) === letter)?.letters ?? {};
  const signatures = current ? [signParts(current, [{ words }, ...failures.flatMap(signedPartsOf)], relative)] : [];
  const labels = failures.flatMap(({ label }) => label ?? []);
  if (current && labels.length > 0)
    signatures.unshift(signParts(FINER.t, [{ words: [signatures[0], ...labels].join('\n') }], relative));
  if (current && !former) return signatures;
  const evidence = failures.map((failure) => (failure.evidence ?? [headline(failure)]).map(relative).join('\n'));
  signatures.push(signature(letter, [words, ...new Set(evidence)]));
  if (current === 's' && failures.some(({ causes }) => causes?.length))
    signatures.push(
      signParts(current, [{ words }, ...failures.map(withUntypedCauses).flatMap(signedPartsOf)], relative),
    );
  return signatures;
}

/** Gives the result its outcome and its evidence: FAIL for assertions alone, and otherwise ERROR. */
export function noteFailures(result: Result, failures: readonly Failure[], site: FailureSite): Result {
  const { path, hook } = site;
  const relative = (text: string): string => site.relative(stripColour(text));
  const asserted =
    !hook && result.kind === 'test' && failures.length > 0 && failures.every(({ assertion }) => assertion);
  // After a `beforeEach` has failed, the `afterEach` often does too. Any other hook's error follows the test's own.
  const main = hook
    ? failures.at(hook === 'beforeEach' ? 0 : -1)
    : (failures.find(({ assertion }) => !assertion) ?? failures[0]);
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
  const signatures = sign(failures, site, relative);

  return result.setOutcome(asserted ? 'FAIL' : 'ERROR', causeAround(hook, cause)).annotate({
    [Result.EXCEPTION]: relative([...new Set(failures.map(withChain))].join('\n\n')) || cause,
    [Result.TRACEBACK]:
      frames.map(({ method, place }) => (method ? `at ${method} (${place})` : `at ${place}`)).join('\n') ||
      `at ${path}`,
    [Result.LOCATION]: own?.place ?? placeInMessage(relative(main?.message ?? ''), path),
    [Result.EXPECTED]: main?.expected && relative(main.expected),
    [Result.ACTUAL]: main?.actual && relative(main.actual),
    [Result.DIFF]: main?.diff && relative(main.diff),
    [Result.SIGNATURE]: signatures[0],
    [FORMER_SIGNATURE]: signatures.slice(1).join(' ') || undefined,
  });
}

/** Makes a failed result the pass that followed it, keeping the evidence of the failure. */
export function passedOnRetry(result: Result, failedAttempts: number): Result {
  return result.setOutcome('PASS').set(Result.FLAKY, String(failedAttempts));
}
