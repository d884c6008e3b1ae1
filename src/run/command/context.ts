import { statSync } from 'node:fs';
import { readText } from '../../formats/text-file.js';
import { messages } from '../../messages/catalogue.js';
import { formatPlace, InputError } from '../../messages/error.js';
import { warn } from '../../report/sinks.js';
import { inputFile } from '../../project/root.js';
import { type Annotations, Result } from '../../result/result.js';
import { FORMER_SIGNATURE } from '../../result/signature.js';
import { escapeRegExp } from '../../result/text.js';

const DEFAULT_FILE = 'context';
/** A shorter value, such as `1` or `false`, turns up in texts that have nothing to do with it. */
const SHORTEST_HIDDEN = 6;
/** The annotations in which no value is hidden: we write them, and other code reads them. */
const NEVER_QUOTING: readonly string[] = [
  Result.TARGET,
  Result.RESOURCE,
  Result.SIGNATURE,
  FORMER_SIGNATURE,
  Result.DURATION,
  Result.ASSERTIONS,
  Result.LOCATION,
  Result.ATTACHMENTS,
  Result.UNRUN,
];

/**
 * Warnings for a line that a shell or a `.env` file would read in another way than we do. People's files rely on our
 * way, so it stays.
 */
function doubtsOn(name: string, value: string): string[] {
  const quoted = /^(["']).*\1(?=\s+#|$)/.exec(value)?.[0] ?? '';
  return [
    ...(/^export\s/.test(name) ? [messages.contextExport()] : []),
    ...(quoted ? [messages.contextQuotes()] : []),
    ...(/\s#/.test(value.slice(quoted.length)) ? [messages.contextComment()] : []),
  ];
}

/** A file of `name=value` lines. */
export function readContext(path: string): Annotations {
  const file = inputFile(path);
  const pairs = readText(file)
    .split(/\r\n?|\n/)
    .flatMap((text, index) => {
      const line = text.trim();
      if (line === '' || line.startsWith('#')) return [];
      const equals = line.indexOf('=');
      // The line is not quoted, since it may be a secret.
      if (equals < 1) throw new InputError(messages.badContextLine(), { file: file.name, line: index + 1 });
      const [name, value] = [line.slice(0, equals).trim(), line.slice(equals + 1).trim()];
      for (const doubt of doubtsOn(name, value)) warn(`${formatPlace({ file: file.name, line: index + 1 })}: ${doubt}`);
      return [[name, value] as const];
    });
  return Object.fromEntries(pairs);
}

/** The properties in the current folder's `context` file. A folder of that name is somebody's source code. */
export function defaultContext(): Annotations {
  return statSync(DEFAULT_FILE, { throwIfNoEntry: false })?.isFile() ? readContext(DEFAULT_FILE) : {};
}

/** Returns a function that puts a property's name wherever a text quotes its value; nothing, if no value is to be hidden. */
export function contextHider(context: Annotations): ((text: string) => string) | undefined {
  const names = new Map<string, string>();
  for (const [name, value] of Object.entries(context)) {
    if (value.length < SHORTEST_HIDDEN) continue;
    const spellings = [value, JSON.stringify(value).slice(1, -1), value.charAt(0).toUpperCase() + value.slice(1)];
    for (const spelling of spellings) names.set(spelling, name);
  }
  if (names.size === 0) return undefined;
  const longestFirst = [...names.keys()].sort((a, b) => b.length - a.length);
  const values = new RegExp(longestFirst.map(escapeRegExp).join('|'), 'g');
  return (text) => text.replace(values, (value) => messages.contextValue({ name: names.get(value)! }));
}

export function hideIn(result: Result, hide: (text: string) => string): void {
  for (const [name, value] of result) {
    const hidden = NEVER_QUOTING.includes(name) ? value : hide(value);
    if (hidden !== value) result.set(name, hidden);
  }
}
