import { messages } from '../messages/catalogue.js';
import { formatPlace, type Place } from '../messages/error.js';
import { nearest, withSuggestion } from '../messages/suggest.js';
import { groupBy } from '../result/group.js';
import { escapeTitle, fileId, fileOf, parseId, resourceOf, SEPARATOR, unescapeTitle } from '../result/id.js';
import { isFailure } from '../result/result.js';
import { RUNNER_NAMES } from '../runners/registry.js';
import { excuses } from './compare.js';
import { BUILT_IN_CONDITIONS, namesOf, properConditions, properValue } from './conditions.js';
import { daysAfter, type Entry, isExpired, isForeign, scriptOf } from './entry.js';
import { conditionsKey, conditionsOverlap } from './overlap.js';
import { isPattern, literalsOf, matchesLiterals } from './pattern.js';
import { splitTyped, withSeparators } from './typed.js';

export interface LintProblem extends Place {
  readonly message: string;
  /** Whether `--fix` mends it. */
  readonly fixable?: boolean;
  /** It leaves the exit code alone. */
  readonly warning?: boolean;
}

export interface LintOptions {
  readonly today: string;
  /** How the disk spells a path from the root, if it is there. */
  readonly onDisk: (path: string) => string | undefined;
  readonly requireReason: boolean;
  readonly maxDays?: number | undefined;
  /** Whether a pattern for the whole suite is a problem, and not only a warning. */
  readonly strict?: boolean;
  /** The paths of the test files, as far as they are known. */
  readonly testFiles?: readonly string[];
  /** The names of the run annotations that the project is known to set. */
  readonly annotations: readonly string[];
}

/** What Node's documentation lists for `process.platform` and `process.arch`. */
const VALUES: Readonly<Record<string, readonly string[]>> = {
  os: ['aix', 'android', 'darwin', 'freebsd', 'linux', 'openbsd', 'sunos', 'win32'],
  arch: ['arm', 'arm64', 'ia32', 'loong64', 'mips', 'mipsel', 'ppc', 'ppc64', 'riscv64', 's390', 's390x', 'x64'],
};

export function conditionProblems({ conditions }: Pick<Entry, 'conditions'>, annotations: readonly string[]): string[] {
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
      const slips = values.filter((value) => (nearest(value, RUNNER_NAMES) ?? value) !== value && value !== 'pytest');
      return slips.map((value) => messages.lintValue({ name, value, values: RUNNER_NAMES.join(', ') }));
    }
    const names = [...BUILT_IN_CONDITIONS, 'sig', 'until', ...annotations];
    // Any name may be a run annotation, so only a likely slip is reported. Two letters are close to too much.
    const close = names.filter((other) => other.length > 2 && name.length > 2 && other[0] === name[0]?.toLowerCase());
    return !names.includes(name) && nearest(name, close)
      ? [withSuggestion(messages.lintCondition({ name }), name, close)]
      : [];
  });
}

/** What people write between the parentheses as a note, which stops the entry from applying. */
function notesAsConditions({ conditions }: Entry, annotations: readonly string[]): string[] {
  const isNote = (name: string): boolean =>
    /^(?:owner|team|assignee|issue|bug|ticket|jira|pr|link|url|reason|note)s?$/i.test(name);
  return namesOf(conditions).flatMap((name) =>
    isNote(name) && !annotations.includes(name) ? messages.lintNote({ name }) : [],
  );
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
  return [];
}

/** What is wrong with the way in which the id starts, and the id without that fault where no run is needed to tell. */
function pathMistake(entry: Entry, onDisk: LintOptions['onDisk']): { message: string; id?: string } | undefined {
  const typed = isForeign(entry) ? undefined : splitTyped(entry.id);
  const script = scriptOf(entry);
  if (!typed?.titles || (script !== undefined && script === unescapeTitle(typed.file) && onDisk(script) === script))
    return undefined;
  const path = isPattern(typed.file) ? undefined : onDisk(unescapeTitle(typed.file));
  if (path === undefined) return undefined;
  const file = fileId(path);
  if (typed.separator === SEPARATOR) {
    const message = /^\.?\//.test(entry.id) ? messages.lintPath() : messages.lintPathSpelling({ path });
    return { message, id: file + SEPARATOR + typed.titles };
  }
  // Titles that are joined by spaces cannot be told apart.
  const parted = /[>›»]/.test(typed.separator);
  return { message: messages.lintSeparator(), ...(parted && { id: file + SEPARATOR + withSeparators(typed.titles) }) };
}

/** The entry as `--fix` writes it. It is the very same if nothing is wrong that can be mended. */
export function respelt(entry: Entry, { onDisk, annotations }: Pick<LintOptions, 'onDisk' | 'annotations'>): Entry {
  const id = pathMistake(entry, onDisk)?.id ?? entry.id;
  // For another tool's results, a project may well give `os` its own values.
  const ours =
    splitTyped(id) && !isForeign(entry) && !namesOf(entry.conditions).some((name) => annotations.includes(name));
  const conditions = ours ? properConditions(entry.conditions) : entry.conditions;
  return id === entry.id && conditions === entry.conditions ? entry : { ...entry, id, conditions };
}

function folderProblems({ id }: Entry, onDisk: LintOptions['onDisk']): string[] {
  const head = literalsOf(fileOf(id))[0]!;
  const path = unescapeTitle(head.slice(0, Math.max(0, head.lastIndexOf('/'))));
  return isPattern(fileOf(id)) && path && !onDisk(path) ? [messages.lintMissingFolder({ path })] : [];
}

/** Whether the entry names nothing in particular, or else takes in all of every test file. */
function isForWholeSuite(entry: Entry, testFiles: readonly string[]): boolean {
  if (!isPattern(entry.id) || !excuses(entry)) return false;
  const literals = literalsOf(entry.id);
  const named = literals.join('').replace(/[._-](?:test|spec)\b|\.[cm]?[jt]sx?\b/g, '');
  const takesIn = (path: string): boolean => matchesLiterals(literals, `${fileId(path)}${SEPARATOR}\0${SEPARATOR}\0`);
  return !/[\p{L}\p{N}]/u.test(named) || (testFiles.length > 0 && testFiles.every(takesIn));
}

function expiryProblems(entry: Entry, { today, maxDays: days }: LintOptions): string[] {
  if (isExpired(entry, today)) return [messages.lintExpired({ until: entry.until! })];
  if (days === undefined || !excuses(entry)) return [];
  const [{ until }, latest] = [entry, daysAfter(today, days)];
  if (until === undefined) return [messages.lintNoExpiry({ days, latest })];
  return until > latest ? [messages.lintLateExpiry({ until, days, latest })] : [];
}

function conflictingEntries(entries: readonly Entry[]): LintProblem[] {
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
          fixable: other.file === entry.file && unitable([other, entry]).length === 1,
        },
      ];
    }),
  );
}

function unionKey({ id, conditions, until, outcomes }: Entry): string {
  return JSON.stringify([id, conditionsKey(conditions), until, outcomes.includes('SKIP'), excuses({ outcomes })]);
}

/**
 * The entries in groups that can each become one line without excusing more. A line has signatures for all its outcomes
 * or none, and a PASS beside a failure is a fix that `prune` has yet to see, and not a flaky test.
 */
export function unitable(entries: readonly Entry[]): Entry[][] {
  return [...groupBy(entries, unionKey).values()].flatMap((same) => {
    const unsigned = same.flatMap(({ signatures, outcomes }) => (signatures.length > 0 ? [] : outcomes));
    const needsSignature = ({ signatures, outcomes }: Entry): boolean =>
      signatures.length > 0 && outcomes.some((outcome) => isFailure(outcome) && !unsigned.includes(outcome));
    return [...groupBy(same, needsSignature).values()];
  });
}

/** What is wrong with entries that parse. Their ids are from the root. */
export function lintEntries(entries: readonly Entry[], options: LintOptions): LintProblem[] {
  const { onDisk, requireReason, annotations, strict, testFiles = [] } = options;
  const alone = entries.flatMap((entry): LintProblem[] => {
    const place = { file: entry.file, line: entry.line };
    const path = scriptOf(entry);
    const slip = pathMistake(entry, onDisk);
    const lasting = conditionProblems(respelt(entry, options), annotations);
    const problems = [
      ...(slip ? [] : idProblems(entry)),
      ...expiryProblems(entry, options),
      ...(requireReason && !entry.reason && entry.outcomes.join() !== 'PASS' ? [messages.lintNoReason()] : []),
    ];
    return [
      ...(slip ? [{ ...place, message: slip.message, fixable: slip.id !== undefined }] : []),
      ...conditionProblems(entry, annotations).map((message) => ({
        ...place,
        message,
        fixable: !lasting.includes(message),
      })),
      ...problems.map((message) => ({ ...place, message })),
      ...(isForWholeSuite(entry, testFiles) ? [{ ...place, message: messages.lintEveryTest(), warning: !strict }] : []),
      // An entry that allows a test not to run may be what lets its file be deleted.
      ...(!slip && path !== undefined && !onDisk(path)
        ? [{ ...place, message: messages.lintMissingFile({ path }), warning: entry.outcomes.join() === 'UNTESTED' }]
        : []),
      ...[...folderProblems(entry, onDisk), ...notesAsConditions(entry, annotations)].map((message) => ({
        ...place,
        message,
        warning: true,
      })),
    ];
  });
  return [...alone, ...conflictingEntries(entries)];
}
