import { isPlainAssertion } from '../../src/formats/vitest-failure.js';
import { causesOf, describeValue } from '../../src/result/cause-chain.js';
import type { Difference } from '../../src/result/difference.js';
import { withoutPage } from '../../src/result/essence.js';
import { essenceOf, type Failure, summarizeDiff, summarizeValues } from '../../src/result/failure.js';
import { type Frame, parseFrames } from '../../src/result/frames.js';
import { stripColour } from '../../src/result/text.js';
import { essenceOfVitest } from './essence.js';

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
function withEssence(failure: Failure, error: Serialized): Failure {
  const members = membersOf(error);
  if (members[0] !== error) return { ...failure, essence: members.map(toFailure).flatMap(essenceOf) };
  const timeout = /^(?:Test|Hook) timed out in \d+ms/.exec(failure.message)?.[0];
  return timeout ? { ...failure, essence: [{ words: timeout }] } : failure;
}

export function toFailure(thrown: unknown): Failure {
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
  if (!assertion) return withEssence({ name, message, assertion, frames, causes }, error);

  // From Node 22 on, node:assert keeps one of its options under the name `diff`.
  const printed = error.diff === 'simple' || error.diff === 'full' ? undefined : error.diff;
  const [expected, actual, diff] = [error.expected, error.actual, printed].map(text);
  const snapshot = message.startsWith('Snapshot ');
  const essence = essenceOfVitest({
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
    essence: [essence, ...causes.map((words) => ({ words }))],
    evidence: [name ?? '', wording, `"${expected}"`, `"${actual}"`],
  };
}

/** Vitest reports `.only` in CI as a failure of the test or suite that has it. */
export function isForbiddenOnly({ message }: Failure): boolean {
  return NOT_ALLOWED.test(message);
}
