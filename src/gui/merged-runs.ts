/** A run of a few tests says nothing about the others, so the page lays it over what it knew before. */
import { factsOf } from '../expectations/conditions.js';
import { EntrySet } from '../expectations/expectations.js';
import { ofSameLeg } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { fileOf, parseId, resourceOf } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import type { RunEnd, RunHeader, StoredRun } from '../result/run.js';
import { selectionOf } from '../result/selection.js';
import { Tally } from '../verdict/tally.js';

/** A stored run, held in memory since its file may be replaced. */
export interface HeldRun {
  readonly source: string;
  readonly header: RunHeader;
  readonly results: readonly Result[];
  readonly end: RunEnd;
}

/** One later run, or the shards of one. */
export interface Layer {
  readonly parts: readonly HeldRun[];
  /** The tests and suites that it was asked for, if the page asked. None stands for every test. */
  readonly asked?: readonly string[] | undefined;
}

/** Why a later run was red, beyond its results. It stands until the `pending` tests have run again, or else all. */
interface Doubt {
  readonly problem: string;
  readonly pending: readonly string[] | undefined;
}

export interface MergedRuns {
  readonly parts: readonly HeldRun[];
  readonly doubts: readonly Doubt[];
}

export const NO_RUNS: MergedRuns = { parts: [], doubts: [] };

export function holdRun(run: StoredRun): HeldRun {
  const results: Result[] = [];
  const end = run.read((result) => void results.push(result));
  return { source: run.source, header: run.header, results, end };
}

/** The runs in view, to be judged. Judging may annotate a result, so each is a copy. */
export function runsOf({ parts, doubts }: MergedRuns): StoredRun[] {
  return parts.map(({ source, header, results, end }, index) => ({
    source,
    header,
    read(each) {
      for (const result of results) each(Result.fromJSON(result));
      const later = index === 0 ? doubts.map(({ problem }) => problem) : [];
      return { ...end, problems: [...new Set([...end.problems, ...later])] };
    },
  }));
}

/** A result speaks only for runs under the same conditions: a pass here does not undo a failure on Windows. */
function ofLeg(earlier: readonly HeldRun[], { header }: HeldRun, listed?: ReadonlySet<string>): HeldRun[] {
  const placed = earlier.map((run) => ({ run, facts: factsOf(run.header.annotations) }));
  return ofSameLeg(placed, factsOf(header.annotations), listed).map(({ run }) => run);
}

function filesOf({ results }: HeldRun): Set<string> {
  return new Set(results.map(({ id }) => fileOf(id)));
}

/** Whether a run tried everything. Runners do not say when they were given only some files, so the files tell. */
function isWhole({ parts }: MergedRuns, layer: Layer, exists: (path: string) => boolean): boolean {
  if (layer.parts.some(({ end }) => !end.complete || end.filtered)) return false;
  if (layer.asked) return layer.asked.length === 0;
  const seen = new Set(layer.parts.flatMap((part) => [...filesOf(part)]));
  return parts.every((part) => [...filesOf(part)].every((file) => seen.has(file) || !exists(parseId(file).path)));
}

/** Returns a function that says whether the run would have executed a test, had it been there to execute. */
function reachOf({ end }: HeldRun, asked: Layer['asked']): (id: string) => boolean {
  if (!end.complete) return () => false;
  return asked?.length ? selectionOf(asked).has : () => !end.filtered;
}

function layOver(olds: readonly HeldRun[], later: HeldRun, asked: Layer['asked']): HeldRun[] {
  const reached = reachOf(later, asked);
  const fresh = new Map(later.results.map((result) => [listedId(result), result]));
  const unplaced = new Map(fresh);
  const loaded = new Set(later.end.loaded);
  const broken = new Set(
    later.results
      .filter(({ id, outcome }) => resourceOf(id) === 'load' && isFailure(outcome))
      .map(({ id }) => fileOf(id)),
  );
  const update = (old: Result): Result[] => {
    const id = listedId(old);
    const result = fresh.get(id);
    unplaced.delete(id);
    if (!result) return broken.has(fileOf(id)) || (loaded.has(fileOf(id)) && reached(id)) ? [] : [old];
    return result.outcome !== 'UNTESTED' || result.has(Result.RESOURCE) || reached(id) ? [result] : [old];
  };
  const kept = olds.map((old) => old.results.flatMap(update));

  const homes = new Map(olds.flatMap((old, index) => [...filesOf(old)].map((file) => [file, index] as const)));
  const homeOf = (id: string): number => homes.get(fileOf(id)) ?? 0;
  for (const [id, result] of unplaced) kept[homeOf(id)]!.push(result);
  const proven = new Set(olds.flatMap(({ end }) => end.loaded ?? []));
  return olds.map(({ source, header, end }, index) => {
    const isNews = (id: string): boolean => homeOf(id) === index && !proven.has(fileOf(id));
    const loadedNow = end.loaded && [...end.loaded, ...[...loaded].filter((file) => isNews(file) && reached(file))];
    return {
      source,
      header: { ...header, failOn: [...new Set([...(header.failOn ?? []), ...(later.header.failOn ?? [])])] },
      results: kept[index]!,
      end: {
        ...end,
        loaded: loadedNow?.filter((file) => !broken.has(file)),
        skipped: [...(end.skipped ?? []), ...(later.end.skipped ?? []).filter(isNews)],
      },
    };
  });
}

function problemsOf({ parts }: Layer): string[] {
  const tally = new Tally(new EntrySet([]));
  for (const { source, header, results, end } of parts) {
    tally.open(header, source);
    for (const result of results) tally.add(result);
    tally.close({ ...end, complete: true, mayBeEmpty: end.mayBeEmpty || !end.complete });
  }
  const reasons = tally.report().reasons.filter(({ kind }) => kind !== 'verdict');
  const unfinished = parts.some(({ end }) => !end.complete) ? [messages.guiUnfinished()] : [];
  return [...unfinished, ...reasons.map(({ message }) => messages.guiLaterRun({ problem: message }))];
}

function doubtsAfter({ doubts }: MergedRuns, layer: Layer): Doubt[] {
  const { parts, asked } = layer;
  const complete = parts.every(({ end, header }) => end.complete && (header.shard?.count ?? 1) <= parts.length);
  const ran = parts.flatMap(({ results }) =>
    results.filter(({ outcome }) => outcome !== 'UNTESTED').map(({ id }) => id),
  );
  const tried = asked?.length ? asked : complete && !asked ? ran : undefined;
  const settled = selectionOf(tried ?? []);
  const standing = doubts.flatMap((doubt) => {
    const pending = doubt.pending?.filter((id) => !settled.has(id));
    return !complete ? [doubt] : pending?.length === 0 ? [] : [{ ...doubt, pending }];
  });
  return [...standing, ...problemsOf(layer).map((problem) => ({ problem, pending: tried }))];
}

export interface Surroundings {
  /** Whether a path from the root is on disk. */
  readonly exists: (path: string) => boolean;
  /** The runs in view are files that a person named, whose runs under other conditions must stay in view. */
  readonly named: boolean;
  readonly conditionNames?: ReadonlySet<string> | undefined;
}

export function withLayer(merged: MergedRuns, layer: Layer, surroundings: Surroundings): MergedRuns {
  const { exists, named, conditionNames } = surroundings;
  const otherExpectations =
    !layer.asked &&
    layer.parts.some(
      ({ header, results }) => results.length > 0 && header.outcomes !== merged.parts[0]?.header.outcomes,
    );
  if (merged.parts.length === 0 || otherExpectations || isWhole(merged, layer, exists)) {
    const replaced = new Set(layer.parts.flatMap((own) => ofLeg(merged.parts, own, conditionNames)));
    const others = named ? merged.parts.filter((part) => !replaced.has(part)) : [];
    return { parts: [...others, ...layer.parts], doubts: [] };
  }
  let { parts } = merged;
  for (const later of layer.parts) {
    const olds = ofLeg(parts, later, conditionNames);
    // What was wrong with it is among the doubts, where a later run can settle it.
    const end = { complete: true, problems: [], filtered: true, mayBeEmpty: true, loaded: [] };
    const apart = { ...later, header: { ...later.header, shard: undefined }, end };
    const laid = olds.length > 0 ? layOver(olds, later, layer.asked) : [apart];
    parts = [...parts.filter((part) => !olds.includes(part)), ...(later.results.length > 0 ? laid : olds)];
  }
  return { parts, doubts: doubtsAfter(merged, layer) };
}
