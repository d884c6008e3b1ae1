import { isPlainAssertion } from '../../src/formats/vitest-failure.js';
import { type Failure, summarizeDiff, summarizeValues } from '../../src/result/failure.js';
import { type Frame, parseFrames } from '../../src/result/frames.js';
import { stripColour } from '../../src/result/text.js';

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
  readonly loc?: { readonly file?: string; readonly line?: number; readonly column?: number };
  readonly id?: unknown;
}

const NOT_ALLOWED = /Unexpected \.only modifier/;

function text(value: unknown): string | undefined {
  return typeof value === 'string' ? stripColour(value) : undefined;
}

function framesOf({ stack, stacks = parseFrames(text(stack) ?? ''), loc, id }: Serialized): readonly Frame[] {
  // A syntax error has the place in the source apart from its stack, which is the parser's.
  const file = loc?.file ?? text(id);
  return file && loc?.line ? [{ method: '', file, line: loc.line, column: loc.column ?? 0 }] : stacks;
}

export function toFailure(thrown: unknown): Failure {
  if (typeof thrown !== 'object' || thrown === null) return { message: String(thrown), assertion: false, frames: [] };
  const error: Serialized = thrown;
  const name = text(error.name);
  const message = text(error.message) ?? JSON.stringify({ ...error, stacks: undefined });
  const frames = framesOf(error);

  // Vitest 3 wraps what `expect.poll` last saw.
  if (message.startsWith('Matcher did not succeed') && error.cause) return { ...toFailure(error.cause), frames };
  const matched = name === 'Error' && 'actual' in error && 'expected' in error;
  const assertion = matched || name?.endsWith('AssertionError') === true || isPlainAssertion(message);
  if (!assertion) return { name, message, assertion, frames };

  const [expected, actual, diff] = [error.expected, error.actual, error.diff].map(text);
  const snapshot = message.startsWith('Snapshot ');
  // Where the values say it all, the message is left out of the signature: it quotes them cut short, may hold the
  // test's name, and from node:assert differs with each Node.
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
    evidence: [name ?? '', wording, `"${expected}"`, `"${actual}"`],
  };
}

/** Vitest reports `.only` in CI as a failure of the test or suite that has it. */
export function isForbiddenOnly({ message }: Failure): boolean {
  return NOT_ALLOWED.test(message);
}
