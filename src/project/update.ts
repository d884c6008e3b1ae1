/** The one way in which expectations change: plan an update, show it if need be, and save it. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { excuses, type ListChange } from '../expectations/compare.js';
import { type Entry, isScript, utcDay } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { inHistory, underStoredIds } from '../formats/former-ids.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace, InputError } from '../messages/error.js';
import { withSuggestion } from '../messages/suggest.js';
import { unescapeTitle } from '../result/id.js';
import { Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { exactSelection, labelSelection, type Selection } from '../result/selection.js';
import { acceptEdits, withCorrections } from '../update/accept.js';
import { type Edit, outcomeOf } from '../update/edit.js';
import { labelNotes } from '../update/explain.js';
import {
  additionsIn,
  excusedAnew,
  leftRed,
  resultsOf,
  withoutAdditions,
  withOwner,
  withReason,
} from '../update/known.js';
import { type Observed, observeRuns } from '../update/observe.js';
import { pruneEdits } from '../update/prune.js';
import { withShiftedWords } from '../update/shifted.js';
import { wasUnskipped } from '../update/unskipped.js';
import { nothingRan, ungatedNotices } from '../verdict/activity.js';
import type { Judged } from '../verdict/judge.js';
import { correctionMessage } from '../verdict/notices.js';
import { failOnReason } from '../verdict/reasons.js';
import { countRed, type Report } from '../verdict/report.js';
import { shardProblems } from '../verdict/shards.js';
import type { RedRules } from '../verdict/tally.js';
import { ChangedMeanwhile, replaceFiles } from './atomic-write.js';
import { applyEdits, type FileUpdate } from './editable.js';
import { EvidenceKeeper } from './evidence.js';
import { Lists } from './lists.js';
import { checkoutAt, pathOnDisk } from './on-disk.js';
import { type Proof, proofOf } from './proof.js';

/** Which expectations to change. */
export interface UpdateTarget {
  readonly root: string;
  /** The named file, or '' for the default ones. */
  readonly outcomes: string;
  /** The files as they were read earlier, where the update is not to be of them as they are now. */
  readonly lists?: Lists;
}

interface Scope extends Pick<RedRules, 'strict'> {
  /** Tests, suites, files or folders. Nothing outside them changes. */
  readonly only?: readonly string[];
  /** If given, nothing changes but for the results and entries of these ids. */
  readonly among?: Pick<Selection, 'has'> | undefined;
  /** Each of those stands for one test or entry, and not for a suite of the same name as well. */
  readonly exactly?: boolean;
}

export interface PruneOptions extends Scope {
  /** How many runs must agree for a set of outcomes to be narrowed. */
  readonly streak?: number | undefined;
}

export interface AcceptOptions extends Scope {
  /** Bring the entries of listed tests up to date, and list no other. */
  readonly known?: boolean | undefined;
  readonly assign?: string | undefined;
  /** The most entries that may be added. */
  readonly maxNew?: number | undefined;
  readonly reason?: string | undefined;
  readonly until?: string | undefined;
  /** Names of the conditions to write. */
  readonly when?: readonly string[];
  readonly failOn?: readonly string[];
}

export interface Update {
  /** Only those that change. */
  readonly files: readonly FileUpdate[];
  /** What it newly allows, and what it loses. */
  readonly change: ListChange;
  /** By the id of an entry that is written, the result that it is for. */
  readonly results?: ReadonlyMap<string, Result>;
  /** Those of the entries that it removes whose tests are gone, and not fixed. */
  readonly gone?: ReadonlySet<Entry>;
  /** The failures that it leaves red, though an entry could excuse them. */
  readonly left?: readonly Judged[];
  /** Why the runs will be red even so, for reasons that no entry can excuse. */
  readonly stillRed: readonly string[];
  /** What else a person should know of it. */
  readonly notes?: readonly string[];
  /** What is left to do once the files are written. */
  readonly afterSave?: () => void;
}

/** The runs are not fit to change anything: results are missing, or too much has failed. */
export class UnfitRun extends InputError {}

const ATTEMPTS = 50;

/** Why results are missing. That no test ran is no such reason, since that run is complete. */
function gapsOf(report: Report): string[] {
  const idle = nothingRan(report);
  return report.reasons.flatMap(({ kind, message }) =>
    kind === 'incomplete' && !idle.includes(message) ? message : [],
  );
}

function refuseIncomplete(report: Report): void {
  const gaps = gapsOf(report);
  if (gaps.length === 0) return;
  // A run that knows why it stopped also says what to do about it.
  const cut = report.runs.filter(({ end }) => !end.complete);
  const causes = [...new Set(cut.flatMap(({ end }) => [...end.problems, ...(end.notices ?? [])]))];
  const lines = [
    messages.refusedIncomplete({ reasons: [...gaps, ...causes].join('\n  ') }),
    ...(cut.length > 0 && causes.length === 0 ? [messages.adviceRunToEnd()] : []),
    ...(shardProblems(report.runs, report.conditionNames).length > 0 ? [messages.adviceShards()] : []),
  ];
  throw new UnfitRun(lines.join('\n'));
}

function inspect(
  target: UpdateTarget,
  runs: readonly StoredRun[],
  { only = [], exactly, among, failOn, strict, history }: Scope & { failOn?: readonly string[]; history?: boolean },
): {
  editable: Lists;
  found: Observed;
  chosen: ((id: string) => boolean) | undefined;
  proof: Proof;
  again: (expectations: Expectations) => Observed;
} {
  const editable = target.lists ?? new Lists(target.root, target.outcomes);
  const chosen = only.length > 0 ? (exactly ? exactSelection : labelSelection)(only) : undefined;
  const watched = underStoredIds(history ? runs.map(inHistory) : runs, editable.expectations).map((run) =>
    chosen
      ? ({ ...run, read: (each) => run.read((result) => (chosen.has(result.id), each(result))) } satisfies StoredRun)
      : run,
  );
  const proof = proofOf(target, runs);
  const options = {
    today: utcDay(),
    root: target.root,
    ...checkoutAt(target.root),
    failOn,
    strict,
    showsGone: proof.showsGone,
  };
  const again = (expectations: Expectations): Observed => observeRuns(watched, expectations, options);
  const found = again(editable.expectations);

  if (!history) refuseIncomplete(found.report);
  for (const { id } of chosen ? editable.expectations.entries : []) chosen!.has(id);
  for (const label of chosen?.unused() ?? []) {
    throw new InputError(withSuggestion(messages.unknownOnly({ id: label }), label, found.observations.keys()));
  }
  const isChosen = (id: string): boolean => (chosen?.has(id) ?? true) && (among?.has(id) ?? true);
  return { editable, found, chosen: (chosen ?? among) && isChosen, proof, again };
}

/** Every write comes through here, so none allows more or loses words without that being known. */
export function planEdits(lists: Lists, edits: readonly Edit[]): Update & { after: Entry[] } {
  const files = applyEdits(lists, edits);
  return { files, ...outcomeOf(lists.expectations.entries, edits, utcDay()), stillRed: [] };
}

/** Leaves out the edits that only a pass calls for, where the runs are too old or too foreign to show it. */
function proved(edits: readonly Edit[], { showsFixed }: Proof, { observations }: Observed): readonly Edit[] {
  const restsOnPass = ({ before, after, narrowed }: Edit): boolean =>
    narrowed ||
    !after.some(excuses) ||
    (before?.id === after[0]!.id &&
      Boolean(observations.get(before!.id)?.every(({ result }) => result.outcome === 'PASS')));
  return edits.filter((edit) => !restsOnPass(edit) || showsFixed(edit.before));
}

function beyondEntries({ report }: Observed): string[] {
  const failures = report.unexpected.flatMap(({ result, verdict, expectation }) => {
    const why =
      result.get(Result.INEXCUSABLE) ?? (expectation.outcomes.includes('SKIP') ? messages.ranDespiteSkip() : undefined);
    return verdict === 'regression' && why ? [`${result.id}: ${why}`] : [];
  });
  const count = countRed(report, 'untested');
  const problems = report.reasons.filter(({ kind }) => kind === 'problem').map(({ message }) => message);
  return [...failures, ...(count > 0 ? [failOnReason('untested', count)] : []), ...problems];
}

function writesReason(edits: readonly Edit[], reason: string): boolean {
  return edits.some(({ after }) => after.some((entry) => entry.reason?.includes(reason)));
}

/** Makes the runs' results the expectations. */
export function planAccept(target: UpdateTarget, runs: readonly StoredRun[], options: AcceptOptions = {}): Update {
  const { known, assign, when = [], reason, until, maxNew = Infinity, failOn = [] } = options;
  const today = utcDay();
  if (until && until < today) throw new InputError(messages.untilInPast({ until }));
  const evidence = new EvidenceKeeper();
  const noted = runs.map((run): StoredRun => ({
    ...run,
    read: (each) => run.read((result) => (evidence.add(result), each(result))),
  }));
  const { editable, found, chosen, proof, again } = inspect(target, noted, { ...options, failOn });
  const idle = nothingRan(found.report);
  if (idle.length > 0) throw new UnfitRun(messages.refusedNothingRan({ reasons: idle.join('\n') }));
  const source = (file: string): string => {
    const path = pathOnDisk(target.root, unescapeTitle(file));
    return isScript(path) && existsSync(path) ? readFileSync(path, 'utf8') : '';
  };
  const terms = {
    known,
    reason,
    until,
    when,
    chosen,
    source,
    conditionNames: editable.expectations.conditionNames,
  };
  const { entries } = editable.expectations;
  const planned = withCorrections(found, editable.expectations, again, (each) => acceptEdits(each, terms), terms);
  const edited = new Set(planned.map(({ before }) => before));
  const hasUnskipped = [...found.observations.values()].flat().some(wasUnskipped);
  const pruned = hasUnskipped
    ? pruneEdits(found, editable.expectations, { today, chosen, contentOf: String, incomplete: false }).edits
    : [];
  const ofSkips = pruned.filter(({ before }) => !before || (before.outcomes.includes('SKIP') && !edited.has(before)));
  const shifted = withShiftedWords(proved([...planned, ...ofSkips], proof, found), today);
  const own = known ? withoutAdditions(shifted.edits, shifted.wordsFrom, entries, today) : shifted.edits;
  // With nothing new to explain, a reason is meant for the entries that lack one.
  const explainsOld = reason && !chosen && additionsIn(outcomeOf(entries, own, today).change).length === 0;
  const explained = explainsOld ? withReason(own, found, reason) : own;
  const isAssigned = ({ id }: Entry): boolean =>
    Boolean(chosen && (chosen(id) || found.observations.get(id)?.some(({ result }) => chosen(result.id))));
  const edits = assign ? withOwner(explained, entries.filter(isAssigned), assign) : explained;
  const { after, ...update } = planEdits(editable, edits);
  const results = resultsOf(found);
  const ungated = ungatedNotices(found.report).map(({ message }) => message);
  const { count, cause } = excusedAnew(edits, update.change, results);
  const notes = ungated.length > 0 ? ungated : cause;
  if (count > maxNew) throw new UnfitRun([messages.refusedMaxNew({ count, limit: maxNew }), ...notes].join('\n'));
  const unsure = found.report.mends.flatMap((mend) =>
    mend.to ? [] : `${formatPlace(mend.from)}: ${correctionMessage(mend)}`,
  );
  return {
    ...update,
    results,
    gone: new Set(found.report.stale),
    left: leftRed(found, after, terms.chosen),
    stillRed: beyondEntries(found),
    notes: [
      ...proof.notes(),
      ...(until && !chosen && edits.length === 0 ? [messages.untilNeedsOnly({ until })] : []),
      ...(reason && edits.length > 0 && !writesReason(edits, reason) ? [messages.reasonUnused()] : []),
      ...(assign && chosen && !entries.some(isAssigned) && edits.length === 0 ? [messages.assignedNothing()] : []),
      ...unsure,
      ...labelNotes(edits, found),
      ...notes,
    ],
    afterSave: () => evidence.save(target.root),
  };
}

function contentOf(run: StoredRun): string {
  const hash = createHash('sha256');
  run.read((result) => void hash.update(JSON.stringify(result)));
  return hash.digest('hex');
}

/** Removes fixed and stale entries, and with `streak` narrows sets. */
export function planPrune(
  target: UpdateTarget,
  runs: readonly StoredRun[],
  { streak, ...scope }: PruneOptions = {},
): Update {
  const { editable, found, chosen, proof } = inspect(target, runs, { ...scope, history: streak !== undefined });
  // In a history each shard comes once for every run.
  const repeats = new Set(shardProblems(found.report.runs, found.report.conditionNames, 'repeated'));
  const gaps = gapsOf(found.report).filter((gap) => !repeats.has(gap));
  const { edits, notes } = pruneEdits(found, editable.expectations, {
    today: utcDay(),
    chosen,
    streak,
    contentOf: (run) => contentOf(runs[run]!),
    incomplete: gaps.length > 0,
  });
  const doubts = gaps.length > 0 ? [messages.streakOnly({ reasons: gaps.join('\n  ') })] : [];
  // A history is of many commits by its nature.
  const update = planEdits(editable, streak ? edits : proved(edits, proof, found));
  return { ...update, gone: new Set(found.report.stale), notes: [...proof.notes(), ...doubts, ...notes] };
}

/** Writes each file atomically. Throws `ChangedMeanwhile`, having written nothing, if one is no longer as it was read. */
export async function saveUpdate({ files, afterSave }: Update): Promise<void> {
  await replaceFiles(files);
  afterSave?.();
}

/** Plans and saves, and plans again if another writer got in between, so that neither's changes are lost. */
export async function commitUpdate(plan: () => Update): Promise<Update> {
  for (let attempt = 1; ; attempt++) {
    const update = plan();
    try {
      await saveUpdate(update);
      return update;
    } catch (error) {
      if (!(error instanceof ChangedMeanwhile) || attempt === ATTEMPTS) throw error;
    }
  }
}
