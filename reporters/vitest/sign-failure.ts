/** What one of Vitest's assertions says, in terms that all its versions share. */
import { type Difference, differencesIn } from '../../src/result/difference.js';
import type { SignedPart } from '../../src/result/sign-failure.js';

/** An assertion's error. The values are printed by Vitest 3, and by later versions only beside a diff. */
export interface Assertion {
  readonly message: string;
  readonly expected: unknown;
  readonly actual: unknown;
  readonly diff: string | undefined;
  /** From the in-worker part. */
  readonly differences: readonly Difference[] | undefined;
}

const CALL = /\n+ {2}\d+\w\w .+ call(?: return)?:\n\n/;
const COUNT = /\n+Number of calls: \d+\s*$/;
const CHANGED_LINE = /^[-+]/m;

/** Vitest 3 names plain objects and arrays where later versions do not, and calls a mock a spy. */
function printed(text: string): string {
  return text.replace(/\b(?:Object (?=\{)|Array (?=\[))/g, '').replaceAll('[Function spy]', '[Function Mock]');
}

function wording(message: string): string {
  return printed(message)
    .replace(/^Snapshot .*mismatched/, 'Snapshot')
    .replace(/^expected [^]* (to (?:not )?have (?:\w+ )*property)/, '$1')
    .replace(/(?<![\d,.-])[\d,.-]+(?= ops\/sec|% (?:faster|slower))/g, '')
    .replaceAll('"spy"', '"vi.fn()"')
    .replace(/(?<![\w)])\+0\b/g, '0')
    .replace(/'[^']*…[^']*'/g, '');
}

/** The texts and numbers in the array that `toContain` searched, which its message cuts short. */
function itemsOf(actual: unknown): string[] {
  if (!Array.isArray(actual)) return String(actual).match(/(?<=^ {2})(?:".*"|-?\d[\d.e+-]*)(?=,$)/gm) ?? [];
  return actual.flatMap((item) => {
    if (typeof item === 'string') return item.includes('\n') || item.startsWith('Function<') ? [] : `"${item}"`;
    return Number.isFinite(item) ? String(item) : [];
  });
}

function ofCalls(head: string, calls: readonly string[], count: string): SignedPart {
  const diffs = calls.filter((call) => CHANGED_LINE.test(call));
  if (diffs.length === 0) return { words: wording([head, ...calls, count].join('\n')) };
  const differences = diffs.flatMap((diff, index) =>
    differencesIn(printed(diff)).map(([path, ...sides]): Difference => [index + path, ...sides]),
  );
  // The message quotes the expected arguments, those that matched too.
  return { words: wording(head.replace(/:[^]*/, '')) + count, differences };
}

function ofDiff({ message, expected, actual, diff = '' }: Assertion): SignedPart {
  const [left, right] = [String(expected), String(actual)];
  if (diff.startsWith('Expected: ')) return { words: '', differences: [['', `"${left}"`, `"${right}"`]] };
  const whole = CHANGED_LINE.test(diff) && !diff.includes('... Diff result is truncated');
  if (!whole) return { words: printed(`"${left}"\n"${right}"`) };
  const subset = /^Snapshot (?:properties )?mismatched/.test(message);
  return { words: '', differences: differencesIn(diff.replaceAll('[Function spy]', '[Function Mock]'), subset) };
}

/** Where the values say it all, the message is left out: it quotes them cut short, with the parts that matched. */
export function signedPartOfVitest(assertion: Assertion): SignedPart {
  const { message, expected, actual, diff, differences } = assertion;
  if (differences && (differences.length > 0 || / not /.test(message))) return { words: '', differences };
  if (diff !== undefined) return ofDiff(assertion);
  const count = COUNT.exec(message)?.[0] ?? '';
  const [head, ...calls] = message.slice(0, message.length - count.length).split(CALL);
  if (calls.length > 0) return ofCalls(head!, calls, count.trim());
  if (/^expected \[.* to (?:not )?include /.test(message))
    return { words: [wording(message), ...itemsOf(actual)].join() };
  // A snapshot that was never written has nothing to be compared with.
  const unwritten = message.startsWith('Snapshot ') && (expected ?? 'undefined') === 'undefined';
  return { words: wording(message) + (unwritten ? String(actual) : '') };
}
