import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareLists } from '../expectations/compare.js';
import { editDocument, splitLines } from '../expectations/document.js';
import { type Entry, type EntryData, expiresSoon, utcDay } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { lintEntries, type LintOptions, type LintProblem, respelt } from '../expectations/lint.js';
import { parseEntries, parseLine } from '../expectations/parse.js';
import { tidy } from '../expectations/tidy.js';
import { encodeText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace, InputError, isInputError } from '../messages/error.js';
import { shellQuote } from '../messages/shell.js';
import { compareIds, fileOf, unescapeTitle } from '../result/id.js';
import { joinMount, type Mount, splitMount } from '../result/mounts.js';
import { pathFrom } from '../result/paths.js';
import type { StoredRun } from '../result/run.js';
import { isNamedAsTest } from '../verdict/judge-result.js';
import { correctionMessage, expiryMessage } from '../verdict/notices.js';
import type { Report } from '../verdict/report.js';
import type { Base } from '../verdict/since-base.js';
import { Tally } from '../verdict/tally.js';
import { readBase } from './against.js';
import { codeOwnersAt } from './code-owners.js';
import { baseOfNamed, type Document, EXPECTATIONS_FILE, findMounts, readDocument } from './lists.js';
import { checkoutAt, pathOnDisk, spellingsIn } from './on-disk.js';
import { inputFile } from './root.js';
import { trackedScripts } from './rules.js';
import { openStoredRuns } from './stored-runs.js';
import type { Update, UpdateTarget } from './update.js';

interface Parsed {
  readonly mount: Mount;
  readonly document: Document;
  readonly entries: Entry[];
  /** Every malformed line, where reading for a run stops at the first. */
  readonly malformed: LintProblem[];
}

function parse(mount: Mount, document: Document): Parsed {
  if (!document.bytes) throw new InputError(messages.fileMissing(), { file: document.name });
  const parsed: Parsed = { mount, document, entries: [], malformed: [] };
  splitLines(document.text).forEach((text, index) => {
    const place = { file: document.name, line: index + 1 };
    try {
      const entry = parseLine(text, place);
      if (entry) parsed.entries.push(entry);
    } catch (error) {
      if (!isInputError(error)) throw error;
      parsed.malformed.push({ ...place, message: error.message.slice(`${place.file}:${place.line}: `.length) });
    }
  });
  return parsed;
}

function parseAll({ root, outcomes }: UpdateTarget): Parsed[] {
  if (outcomes) {
    const parsed = parse('', readDocument(outcomes));
    return [{ ...parsed, mount: pathFrom(root, baseOfNamed(root, outcomes, parsed.entries)) }];
  }
  return findMounts(root).map((mount) => parse(mount, readDocument(join(root, mount, EXPECTATIONS_FILE))));
}

export interface LintTerms extends Pick<LintOptions, 'requireReason' | 'maxDays' | 'strict' | 'annotations'> {
  /** The last run, if there is one. It tells which tests there are. */
  readonly runs: readonly StoredRun[];
  readonly base?: Base | undefined;
}

/** The last run, or none if it is missing or cannot be read: `lint` does not need one. */
export async function lastRunIfAny(root: string): Promise<StoredRun[]> {
  try {
    const runs = await openStoredRuns(root, []);
    for (const run of runs) run.read(() => {});
    return runs;
  } catch (error) {
    if (isInputError(error)) return [];
    throw error;
  }
}

function fromRoot({ mount, entries }: Parsed): Entry[] {
  return entries.map((entry) => ({ ...entry, id: joinMount(mount, entry.id) }));
}

/** What the runs show of the entries. They say nothing of a test file that has changed since. */
function seenIn(
  { runs, base }: LintTerms,
  root: string,
  entries: readonly Entry[],
): Pick<Report, 'mends' | 'idle' | 'sinceBase' | 'listSummary'> {
  if (runs.length === 0 && !base) return { mends: [], idle: [] };
  const ended = Math.min(...runs.map(({ source }) => statSync(source).mtimeMs));
  const current = new Map<string, boolean>();
  const isCurrent = (id: string): boolean => {
    const file = fileOf(id);
    if (!current.has(file)) {
      const path = pathOnDisk(root, unescapeTitle(file));
      current.set(file, !existsSync(path) || statSync(path).mtimeMs <= ended);
    }
    return current.get(file)!;
  };
  // Without a run, no entry can be found misspelt or unused.
  const listed = new EntrySet(runs.length > 0 ? entries : []);
  const tally = new Tally(listed, { ...checkoutAt(root), base, showsGone: ({ id }) => isCurrent(id) });
  for (const run of runs) tally.read(run);
  const { mends, idle, sinceBase, listSummary } = tally.report();
  return {
    sinceBase,
    listSummary,
    mends: mends.filter(
      ({ kind, from, to, tests }) => kind === 'spelling' && to?.id !== from.id && tests.every(isCurrent),
    ),
    idle: idle.filter(({ id }) => isCurrent(id)),
  };
}

export interface LintReport extends Pick<Report, 'sinceBase' | 'listSummary'> {
  readonly findings: readonly LintProblem[];
  readonly entries: number;
  readonly files: number;
}

/** Checks the named file, or every default file under the root. */
export function lint(target: UpdateTarget, terms: LintTerms): LintReport {
  const all = parseAll(target);
  const entries = all.flatMap(fromRoot);
  const today = utcDay();
  const testFiles = trackedScripts(target.root).paths?.filter(isNamedAsTest) ?? [];
  const plain = lintEntries(entries, { ...terms, today, testFiles, onDisk: spellingsIn(target.root) });
  const { mends, idle, sinceBase, listSummary } = seenIn(terms, target.root, entries);
  const at = ({ file, line }: Entry, message: string): LintProblem => ({ file, line, message });
  const codeOwners = codeOwnersAt(target.root);
  const misspelt = new Set(mends.map(({ from }) => formatPlace(from)));
  const faulted = new Set(plain.map(formatPlace));
  const findings = [
    ...all.flatMap(({ malformed }) => malformed),
    ...plain.filter((finding) => !misspelt.has(formatPlace(finding))),
    ...mends.map((mend) => ({ ...at(mend.from, correctionMessage(mend)), fixable: mend.to !== undefined })),
    ...[
      ...entries
        .filter((entry) => expiresSoon(entry, today))
        .map((entry) => at(entry, expiryMessage(entry, codeOwners))),
      ...idle
        .filter((entry) => !faulted.has(formatPlace(entry)))
        .map((entry) => at(entry, messages.noticeIdle({ id: entry.id }))),
    ].map((finding) => ({ ...finding, warning: true })),
  ];
  findings.sort((a, b) => compareIds(a.file, b.file) || a.line! - b.line!);
  return { findings, entries: entries.length, files: all.length, sinceBase, listSummary };
}

/**
 * Corrects and sorts the lines of each file, and joins those that say the same. One with a malformed line is left for a
 * person.
 */
export function planTidy(target: UpdateTarget, terms: LintTerms): Update {
  const all = parseAll(target).map((parsed) => ({ ...parsed, joined: fromRoot(parsed) }));
  const { mends } = seenIn(
    terms,
    target.root,
    all.flatMap(({ joined }) => joined),
  );
  const meant = new Map(mends.map(({ from, to }) => [from, to]));
  const options = { annotations: terms.annotations, onDisk: spellingsIn(target.root) };
  const after: Entry[] = [];
  const files = all.flatMap(
    ({ mount, document: { path, name, bytes, text, encoding }, entries, joined, malformed }) => {
      if (malformed.length > 0) return (after.push(...joined), []);
      const replaced = new Map<number, EntryData[]>();
      for (const entry of joined) {
        const to = meant.get(entry);
        const mended = meant.has(entry) && !to ? entry : respelt(to ? { ...entry, ...to } : entry, options);
        const id = splitMount(mount, mended.id);
        if (mended !== entry && id) replaced.set(entry.line!, [{ ...mended, id }]);
      }
      const { edited } = editDocument(text, entries, replaced, []);
      const tidied = replaced.size > 0 ? tidy(edited, parseEntries(edited, name)) : tidy(text, entries);
      for (const entry of parseEntries(tidied, name)) after.push({ ...entry, id: joinMount(mount, entry.id) });
      return tidied === text ? [] : [{ path, name, before: bytes, after: encodeText(tidied, encoding), changes: [] }];
    },
  );
  return {
    files,
    change: compareLists(
      all.flatMap(({ joined }) => joined),
      after,
      utcDay(),
    ),
    stillRed: [],
  };
}

/**
 * The lists at the base. `lint` cannot read the runner's config, which may name a list. So it is refused if the last run
 * had another list, or if there is none at all.
 */
export function baseToLint(target: UpdateTarget, revision: string, runs: LintTerms['runs']): Base {
  const { root, outcomes } = target;
  const base = readBase(root, outcomes, revision);
  const recorded = runs?.map(({ header }) => header.outcomes).find(Boolean);
  if (base.problem || outcomes) return base;
  if (recorded && recorded !== EXPECTATIONS_FILE)
    throw new InputError(messages.lintAgainstOtherList({ file: shellQuote(inputFile(join(root, recorded)).name) }));
  if (base.before.length === 0 && !parseAll(target).some(({ document }) => document.bytes))
    throw new InputError(messages.lintAgainstNoList());
  return base;
}
