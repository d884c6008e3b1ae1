import type { TestCase, TestModule, TestSuite } from 'vitest/node';
import { isPlainAssertion } from '../../src/formats/vitest-failure.js';
import { messages } from '../../src/messages/catalogue.js';
import { causesOf, describeValue } from '../../src/result/cause-chain.js';
import type { Difference } from '../../src/result/difference.js';
import { signedPartsOf, type Failure, summarizeDiff, summarizeValues } from '../../src/result/failure.js';
import { type Frame, parseFrames } from '../../src/result/frames.js';
import type { Resource } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { Result } from '../../src/result/result.js';
import { withoutPage } from '../../src/result/sign-failure.js';
import { stripColour } from '../../src/result/text.js';
import { failedHooks, hasStarted, traceOf } from './internals.js';
import { signedPartOfVitest } from './sign-failure.js';
import { isObsoleteSnapshots } from './snapshots.js';

export type Suite = TestSuite | TestModule;
export type Errors = readonly { readonly name?: string; readonly message?: string }[];

function someTest(suite: Suite, holds: (test: TestCase) => boolean): boolean {
  for (const test of suite.children.allTests()) if (holds(test)) return true;
  return false;
}

/**
 * The suite's errors, grouped by the throw that they came from. An empty `AggregateError` leaves none, so one is made
 * for it.
 */
function throwsOf(suite: Suite, errors: Errors): Errors[] {
  const marks = traceOf(suite)?.marks;
  if (marks && marks.length > 1) {
    return marks
      .slice(1)
      .map((end, index) => errors.slice(marks[index], end))
      .map((own) => (own.length > 0 ? own : [{ name: 'Error', message: messages.causeSilent() }]));
  }
  if (errors.length === 0) return [];
  return failedHooks(suite).length > 1 && errors.length > 1 ? [errors.slice(0, -1), errors.slice(-1)] : [errors];
}

/** A suite has one list of errors, whichever of its steps threw them. This gives each step its own throws. */
export function blameSuite(suite: Suite): [Resource, Errors[]][] {
  const errors = suite.errors().filter((error) => !isObsoleteSnapshots(error));
  if (errors.length > 0 && (!hasStarted(suite) || !someTest(suite, () => true))) return [['load', [errors]]];
  const throws = throwsOf(suite, errors);
  const hooks = failedHooks(suite);
  const setUp = !hooks.includes('beforeAll') && (hooks.includes('afterAll') || someTest(suite, hasStarted));
  const steps: [Resource, Errors[]][] = [
    ['beforeAll', setUp ? [] : throws.slice(0, 1)],
    ['afterAll', setUp ? throws : throws.slice(1)],
  ];
  return steps.filter(([, own]) => own.length > 0);
}

/** Records what the test said through `annotate`, and the files that it or Vitest attached, such as a screenshot. */
export function noteAttachments(result: Result, test: TestCase, root: string): void {
  const annotations = test.annotations();
  // Vitest 3 has no artifacts.
  const artifacts = (test.artifacts?.() ?? []) as readonly { attachments?: readonly { path?: string }[] }[];
  if (annotations.length + artifacts.length === 0) return;
  const paths = [
    ...annotations.map(({ attachment }) => attachment),
    ...artifacts.flatMap(({ attachments }) => attachments),
  ]
    .flatMap((attachment) => attachment?.path ?? [])
    .filter((path) => !/^https?:/.test(path));
  result.annotate({
    'qmexpect.notes': annotations.map(({ type, message }) => `${type}: ${message}`).join('\n') || undefined,
    [Result.ATTACHMENTS]: paths.map((path) => pathFrom(root, path)).join('\n') || undefined,
  });
}

/** An error as it arrives from a worker. Anything can be thrown, so nothing is certain. */
interface Serialized {
  readonly name?: unknown;
  readonly message?: unknown;
  readonly stack?: unknown;
  /** Vitest 3 leaves the stack unparsed. */
  readonly stacks?: readonly Frame[];
  readonly expected?: unknown;
  readonly actual?: unknown;
  readonly diff?: unknown;
  readonly cause?: unknown;
  readonly errors?: unknown;
  readonly qmexpectDifferences?: readonly Difference[];
  readonly loc?: { readonly file?: string; readonly line?: number; readonly column?: number };
  readonly id?: unknown;
}

const POLLED = 'Matcher did not succeed';
/** Causes that some versions of Vitest add, and that only repeat the error. */
const OWN_CAUSE = /^Error: (?:Matcher did not succeed|Failed to load url .* \(resolved id: )/;
const NOT_ALLOWED = /Unexpected \.only modifier/;

function text(value: unknown): string | undefined {
  return typeof value === 'string' ? stripColour(value) : undefined;
}

function framesOf({ stack, stacks = parseFrames(text(stack) ?? ''), loc, id }: Serialized): readonly Frame[] {
  // A syntax error has the place in the source apart from its stack, which is the parser's.
  const file = loc?.file ?? text(id);
  return file && loc?.line ? [{ method: '', file, line: loc.line, column: loc.column ?? 0 }] : stacks;
}

function describeCause(cause: unknown): string {
  const { name, message } = cause as Serialized;
  return typeof message === 'string' ? stripColour(`${text(name) ?? 'Error'}: ${message}`) : describeValue(cause);
}

/** The errors that an `AggregateError` comes to. Later versions of Vitest report them in its place. */
function membersOf(error: unknown, seen: Set<unknown> = new Set()): unknown[] {
  const { name, errors } = (error ?? {}) as Serialized;
  if (name !== 'AggregateError' || !Array.isArray(errors)) return [error];
  return seen.has(error) ? [] : errors.flatMap((member) => membersOf(member, seen.add(error)));
}

/** What Vitest's versions word differently in an error that is no assertion. */
function withSignedParts(failure: Failure, error: Serialized): Failure {
  const members = membersOf(error);
  if (members[0] !== error) return { ...failure, signedParts: members.map(toFailure).flatMap(signedPartsOf) };
  const timeout = /^(?:Test|Hook) timed out in \d+ms/.exec(failure.message)?.[0];
  return timeout ? { ...failure, signedParts: [{ words: timeout }] } : failure;
}

/** Storybook's plugin puts this before each message: see `modifyErrorMessage` in its vitest-plugin/setup-file.ts. */
const STORYBOOK_BANNER = /^\s*Click to debug the error directly in Storybook: .*\s*/;

export function toFailure(thrown: unknown): Failure {
  const failure = asItCame(thrown);
  if (!STORYBOOK_BANNER.test(failure.message)) return failure;
  // Stored signatures were made with the banner, so only the cause leaves it out.
  const message = failure.message.replace(STORYBOOK_BANNER, '');
  const { summary = `${failure.name === 'Error' ? '' : `${failure.name}: `}${message}` } = asItCame({
    ...(thrown as object),
    message,
  });
  return { ...failure, summary };
}

function asItCame(thrown: unknown): Failure {
  if (typeof thrown !== 'object' || thrown === null) return { message: String(thrown), assertion: false, frames: [] };
  const error: Serialized = thrown;
  const name = text(error.name);
  const message = text(error.message) ?? JSON.stringify({ ...error, stacks: undefined });
  const frames = framesOf(error);

  // Vitest 3 wraps what `expect.poll` last saw.
  if (message.startsWith(POLLED) && error.cause) return { ...toFailure(error.cause), frames };
  const causes = causesOf(error)
    .map(describeCause)
    .filter((cause) => !OWN_CAUSE.test(cause));
  const matched = name === 'Error' && 'actual' in error && 'expected' in error;
  const assertion = matched || name?.endsWith('AssertionError') === true || isPlainAssertion(message);
  if (!assertion) return withSignedParts({ name, message, assertion, frames, causes }, error);

  // From Node 22 on, node:assert keeps one of its options under the name `diff`.
  const printed = error.diff === 'simple' || error.diff === 'full' ? undefined : error.diff;
  const [expected, actual, diff] = [error.expected, error.actual, printed].map(text);
  const snapshot = message.startsWith('Snapshot ');
  const label = /^(?!expected |\s*Click to debug)([^]+?): expected /.exec(message)?.[1];
  const signedParts = signedPartOfVitest({
    message: withoutPage(name, message),
    expected: expected ?? error.expected,
    actual: actual ?? error.actual,
    diff,
    differences: error.qmexpectDifferences,
  });
  const valued = [expected, actual].every((value) => value !== undefined && value !== 'undefined');
  const wording = snapshot || valued ? '' : message.replace(/'[^']*…[^']*'/g, '');
  const vague = snapshot || /…|\{ Object \(|\[ Array\(|^Expected values to be/.test(message);
  const compared = vague && diff && (summarizeDiff(diff) ?? (expected && actual && summarizeValues(expected, actual)));
  const summary = compared || message.replace(' // Object.is equality', '');
  return {
    name,
    message,
    assertion,
    frames,
    expected,
    actual,
    diff,
    summary,
    causes,
    // Any other signature has the message in it already.
    label: signedParts.words.includes(label ?? '') ? undefined : label,
    signedParts: [signedParts, ...causes.map((words) => ({ words }))],
    evidence: [name ?? '', wording, `"${expected}"`, `"${actual}"`],
  };
}

/** Vitest reports `.only` in CI as a failure of the test or suite that has it. */
export function isForbiddenOnly({ message }: Failure): boolean {
  return NOT_ALLOWED.test(message);
}
