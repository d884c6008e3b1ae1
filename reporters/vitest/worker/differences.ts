/**
 * Each version of Vitest prints a comparison with `expect.any` or `expect.objectContaining` in its own way, and none
 * shows for certain what matched. So such values are compared here, before Vitest turns them into text.
 */
import type { Difference } from '../../../src/result/difference.js';

interface Matcher {
  readonly sample?: unknown;
  readonly inverse?: boolean;
  asymmetricMatch(value: unknown): boolean;
  toString(): string;
}

export interface Chai {
  readonly AssertionError: { readonly prototype: object };
}

type Parts = Record<string, unknown>;

/** Values may hold a whole program, through a socket or an element. */
const MOST_VALUES = 200_000;
const DEEPEST = 40;

const isObject = (value: unknown): value is Parts => typeof value === 'object' && value !== null;
const isMatcher = (value: unknown): value is Matcher => isObject(value) && typeof value.asymmetricMatch === 'function';

/** What a value holds: an array, a plain object, or for a value without parts something else. */
function contentOf(value: unknown): unknown {
  if (!isObject(value) || Array.isArray(value)) return value;
  if (typeof value.toJSON === 'function') return (value.toJSON as () => unknown)();
  if (typeof value.nodeType === 'number') return value.outerHTML ?? value.textContent;
  if (value instanceof Error) return { ...(value as Parts), name: value.name, message: value.message };
  if (value instanceof RegExp) return String(value);
  return value instanceof Map || value instanceof Set || ArrayBuffer.isView(value)
    ? Array.from(value as Iterable<unknown>)
    : value;
}

class Comparison {
  readonly #within: unknown[] = [];
  #budget = MOST_VALUES;

  /** Calls `look` unless the value is one that is being looked into already. */
  #enter<Found>(value: unknown, look: () => Found, otherwise: Found): Found {
    if (this.#budget-- < 0) throw new RangeError('too large');
    if (this.#within.length > DEEPEST || this.#within.includes(value)) return otherwise;
    this.#within.push(value);
    const found = look();
    this.#within.pop();
    return found;
  }

  hasMatcher(value: unknown): boolean {
    if (!isObject(value) || isMatcher(value)) return isMatcher(value);
    const parts = ArrayBuffer.isView(value) ? undefined : contentOf(value);
    return (
      isObject(parts) && this.#enter(value, () => Object.values(parts).some((part) => this.hasMatcher(part)), false)
    );
  }

  #show(value: unknown): string {
    if (typeof value === 'function') return value.name.replace(/^(?:spy|Mock)$/, '');
    if (isMatcher(value)) return `${value.toString()} ${this.#show(value.sample)}`;
    const parts = contentOf(value);
    if (!isObject(parts)) return typeof parts === 'string' ? `"${parts}"` : String(parts);
    const keys = Array.isArray(parts) ? Object.keys(parts) : Object.keys(parts).sort();
    return this.#enter(value, () => `{${keys.map((key) => `"${key}": ${this.#show(parts[key])}`).join(', ')}}`, '…');
  }

  #whole(path: string, expected: unknown, actual: unknown): Difference[] {
    // A name tells a timestamp from another number.
    const name = path.slice(path.lastIndexOf('.'));
    const [left, right] = [this.#show(expected), this.#show(actual)];
    return left === right ? [] : [[path, `${name}: ${left}`, `${name}: ${right}`]];
  }

  #byKeys(path: string, expected: Parts, actual: Parts, keys: readonly string[]): Difference[] {
    const look = (): Difference[] => keys.flatMap((key) => this.of(`${path}.${key}`, expected[key], actual[key]));
    return this.#enter(expected, look, []);
  }

  /** Where an item is missing or extra, those after it are not wrong as well. */
  #byItems(path: string, expected: readonly unknown[], actual: readonly unknown[]): Difference[] {
    const most = expected.length === actual.length ? 0 : Math.min(expected.length, actual.length);
    let tail = 0;
    while (tail < most && this.of(path, expected.at(-1 - tail), actual.at(-1 - tail)).length === 0) tail++;
    const [left, right] = [expected, actual].map((items) => items.slice(0, items.length - tail)) as [never, never];
    const keys = Array.from({ length: Math.max(expected.length, actual.length) - tail }, (_, index) => String(index));
    return this.#byKeys(path, left, right, keys);
  }

  #byMatcher(path: string, matcher: Matcher, actual: unknown): Difference[] {
    if (matcher.asymmetricMatch(actual)) return [];
    const { sample } = matcher;
    const kind = matcher.inverse || !isObject(sample) ? '' : matcher.toString();
    const found =
      kind === 'ObjectContaining' && isObject(actual)
        ? this.#byKeys(path, sample as Parts, actual, Object.keys(sample as Parts).sort())
        : [];
    return found.length > 0 ? found : this.#whole(path, matcher, actual);
  }

  of(path: string, expected: unknown, actual: unknown): Difference[] {
    if (Object.is(expected, actual)) return [];
    if (isMatcher(expected)) return this.#byMatcher(path, expected, actual);
    const [left, right] = [contentOf(expected), contentOf(actual)];
    if (!isObject(left) || !isObject(right) || Array.isArray(left) !== Array.isArray(right))
      return this.#whole(path, expected, actual);
    if (Array.isArray(left)) return this.#enter(expected, () => this.#byItems(path, left, right as never), []);
    return this.#byKeys(path, left, right, [...new Set([...Object.keys(left), ...Object.keys(right)])].sort());
  }
}

function noteDifferences(error: Parts): void {
  try {
    const comparison = new Comparison();
    if (comparison.hasMatcher(error.expected))
      error.qmexpectDifferences = comparison.of('', error.expected, error.actual);
  } catch {
    // A value that throws or has no end is signed by Vitest's diff, and is so in every run.
  }
}

/**
 * `processError` in @vitest/utils' error.ts asks an error for `diffOptions` just before it prints the values, and only
 * if the error fails a test.
 */
export function observeDifferences(chai: Chai | undefined): void {
  if (!chai) return;
  Object.defineProperty(chai.AssertionError.prototype, 'diffOptions', {
    configurable: true,
    get(this: Parts): void {
      if (isObject(this.expected)) noteDifferences(this);
    },
    set(this: object, value: unknown) {
      Object.defineProperty(this, 'diffOptions', { value, configurable: true, enumerable: true, writable: true });
    },
  });
}
