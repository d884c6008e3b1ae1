import { messages } from '../messages/catalogue.js';
import { formatPlace, type Place } from '../messages/error.js';
import { nearest, withSuggestion } from '../messages/suggest.js';
import { groupBy } from '../result/group.js';
import { escapeTitle, fileOf, parseId, resourceOf, SEPARATOR, unescapeTitle } from '../result/id.js';
import { BUILT_IN_CONDITIONS, namesOf, properValue } from './conditions.js';
import { type Entry, isExpired, scriptOf } from './entry.js';
import { conditionsKey, conditionsOverlap } from './overlap.js';
import { isPattern } from './pattern.js';

export interface Finding extends Place {
  readonly message: string;
  /** Whether `--fix` mends it. */
  readonly fixable?: boolean;
}

export interface LintOptions {
  readonly today: string;
  /** Whether a path from the root is on disk. */
  readonly exists: (path: string) => boolean;
  readonly requireReason: boolean;
  /** The names of the run annotations that the project is known to set. */
  readonly annotations: readonly string[];
}

/** What Node's documentation lists for `process.platform` and `process.arch`. */
const VALUES: Readonly<Record<string, readonly string[]>> = {
  os: ['aix', 'android', 'darwin', 'freebsd', 'linux', 'openbsd', 'sunos', 'win32'],
  arch: ['arm', 'arm64', 'ia32', 'loong64', 'mips', 'mipsel', 'ppc', 'ppc64', 'riscv64', 's390', 's390x', 'x64'],
};

function conditionProblems({ conditions }: Entry, annotations: readonly string[]): string[] {
  if (!conditionsOverlap(conditions, [])) return [messages.lintContradiction()];
  return conditions.flatMap(({ name, operator, values: typed }) => {
    const values = operator ? typed.map((value) => properValue(name, value)) : typed;
    if (name === 'node')
      return values.filter((value) => !/^[1-9]\d*$/.test(value)).map((value) => messages.lintNode({ value }));
    const known = Object.hasOwn(VALUES, name) ? VALUES[name]! : undefined;
    if (known)
      return values
        .filter((value) => !known.includes(value))
        .map((value) => messages.lintValue({ name, value, values: known.join(', ') }));
    if (name === 'runner') {
      const slips = values.filter(
        (value) => (nearest(value, ['vitest', 'jest']) ?? value) !== value && value !== 'pytest',
      );
      return slips.map((value) => messages.lintValue({ name, value, values: 'vitest, jest' }));
    }
    const names = [...BUILT_IN_CONDITIONS, 'sig', 'until', ...annotations];
    // Any name may be a run annotation, so only a likely slip is reported. Two letters are close to too much.
    const close = names.filter((other) => other.length > 2 && name.length > 2 && other[0] === name[0]?.toLowerCase());
    return !names.includes(name) && nearest(name, close)
      ? [withSuggestion(messages.lintCondition({ name }), name, close)]
      : [];
  });
}

function idProblems(entry: Entry): string[] {
  const { id, outcomes } = entry;
  if (resourceOf(id) && isPattern(id)) return [messages.lintResourcePattern()];
  if (resourceOf(id) && outcomes.includes('SKIP')) return [messages.lintResourceSkip()];
  if (isPattern(id)) return [];
  if (!id.includes(SEPARATOR) && scriptOf(entry)) return [messages.lintFileOnly({ id })];
  const { titles } = parseId(id);
  const written = id.split(SEPARATOR).slice(1);
  const wrong = titles.findIndex((title, index) => !written[index]!.startsWith(escapeTitle(title)));
  if (wrong >= 0)
    return [messages.lintSpelling({ found: written[wrong]!, spelling: escapeTitle(titles[wrong]!.trim()) })];
  return /^\.?\//.test(unescapeTitle(fileOf(id))) && scriptOf(entry) ? [messages.lintPath()] : [];
}

function rivalries(entries: readonly Entry[]): Finding[] {
  return [...groupBy(entries, ({ id }) => id).values()].flatMap((same) =>
    same.flatMap((entry, index) => {
      const ties = same
        .slice(0, index)
        .filter(
          ({ conditions }) =>
            namesOf(conditions).length === namesOf(entry.conditions).length &&
            conditionsOverlap(conditions, entry.conditions),
        );
      const twin = ties.find(({ conditions }) => conditionsKey(conditions) === conditionsKey(entry.conditions));
      const rival = ties.find(({ outcomes }) => outcomes.join() !== entry.outcomes.join());
      const other = rival ?? twin;
      if (!other) return [];
      const message = (rival ? messages.lintConflict : messages.lintDuplicate)({ place: formatPlace(other) });
      return [
        {
          file: entry.file,
          line: entry.line,
          message,
          fixable: other.file === entry.file && unionKey(other) === unionKey(entry),
        },
      ];
    }),
  );
}

/** Entries with the same key can become one line without changing what is excused. */
export function unionKey({ id, conditions, until, outcomes }: Entry): string {
  return JSON.stringify([id, conditionsKey(conditions), until, outcomes.includes('SKIP')]);
}

/** What is wrong with entries that parse. Their ids are from the root. */
export function lintEntries(
  entries: readonly Entry[],
  { today, exists, requireReason, annotations }: LintOptions,
): Finding[] {
  const alone = entries.flatMap((entry) => {
    const path = scriptOf(entry);
    const problems = [
      ...idProblems(entry),
      ...conditionProblems(entry, annotations),
      ...(isExpired(entry, today) ? [messages.lintExpired({ until: entry.until! })] : []),
      ...(path !== undefined && !exists(path) ? [messages.lintMissingFile({ path })] : []),
      ...(requireReason && !entry.reason && entry.outcomes.join() !== 'PASS' ? [messages.lintNoReason()] : []),
    ];
    return problems.map((message) => ({ file: entry.file, line: entry.line, message }));
  });
  return [...alone, ...rivalries(entries)];
}
