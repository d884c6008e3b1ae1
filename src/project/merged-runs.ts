/** A run of a few tests says nothing about the others, so it is laid over what was known before. */
import { factsOf } from '../expectations/conditions.js';
import { EntrySet } from '../expectations/expectations.js';
import { ofSameLeg } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { isWhole } from '../result/coverage.js';
import { fileOf, resourceOf, scopeOf, scopesOf } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import { originOf, type RunInMemory, runInMemory, type StoredRun } from '../result/run.js';
import { Tally } from '../verdict/tally.js';

/** How many tests the last run has run and passed, where the other results are from before it. */
export interface Later {
  readonly ran: number;
  readonly passed: number;
}

export interface MergedRuns {
  readonly parts: readonly RunInMemory[];
  /** Present unless the last run was a whole one. Its `problems` are its reasons for red that belong to no result. */
  readonly later?: (Later & { readonly problems: readonly string[] }) | undefined;
}

export const NO_RUNS: MergedRuns = { parts: [] };

/** The runs in view, to be judged. The first also takes the problems of the last run. */
export function runsOf({ parts, later }: MergedRuns): StoredRun[] {
  return parts.map((part, index) => {
    const problems = [...new Set([...part.end.problems, ...((index === 0 && later?.problems) || [])])];
    return runInMemory({ ...part, end: { ...part.end, problems } });
  });
}

/** A result speaks only for runs under the same conditions: a pass here does not undo a failure on Windows. */
function ofLeg(earlier: readonly RunInMemory[], { header }: RunInMemory, listed?: ReadonlySet<string>): RunInMemory[] {
  const placed = earlier.map((run) => ({ run, facts: factsOf(run.header.annotations) }));
  return ofSameLeg(placed, factsOf(header.annotations), listed).map(({ run }) => run);
}

function filesOf({ results }: RunInMemory): Set<string> {
  return new Set(results.map(({ id }) => fileOf(id)));
}

function layOver(olds: readonly RunInMemory[], later: RunInMemory): RunInMemory[] {
  const { complete, filtered } = later.end;
  const executed = new Set(later.results.flatMap(({ id, outcome }) => (outcome === 'UNTESTED' ? [] : scopesOf(id))));
  /** Whether the run would have a result of this id, had there been one to have. */
  const reached = (id: string): boolean =>
    complete && (!filtered || resourceOf(id) === 'load' || (resourceOf(id) !== undefined && executed.has(scopeOf(id))));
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
    return result.outcome !== 'UNTESTED' || result.has(Result.RESOURCE) || result.has(Result.HELD_BACK) || reached(id)
      ? [result]
      : [old];
  };
  const kept = olds.map((old) => old.results.flatMap(update));

  const homes = new Map(olds.flatMap((old, index) => [...filesOf(old)].map((file) => [file, index] as const)));
  const homeOf = (id: string): number => homes.get(fileOf(id)) ?? 0;
  for (const [id, result] of unplaced) kept[homeOf(id)]!.push(result);
  // A result keeps its own time, commit and conditions.
  const differing = Object.entries(later.header.annotations).filter(([name, value]) =>
    olds.some(({ header }) => header.annotations[name] !== value),
  );
  for (const result of later.results)
    result.set(Result.ORIGIN, JSON.stringify({ ...Object.fromEntries(differing), ...originOf(result) }));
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
        problems: end.problems.filter((problem) => problem !== messages.problemLaterRefused()),
        loaded: loadedNow?.filter((file) => !broken.has(file)),
        skipped: [...(end.skipped ?? []), ...(later.end.skipped ?? []).filter(isNews)],
      },
    };
  });
}

function laterOf(layer: readonly RunInMemory[], wasStopped: boolean): MergedRuns['later'] {
  const tally = new Tally(new EntrySet([]));
  // That a run was cut short is said below, in the page's own words.
  const asComplete = ({ end, ...run }: RunInMemory): RunInMemory => ({
    ...run,
    end: { ...end, complete: true, mayBeEmpty: end.mayBeEmpty || !end.complete },
  });
  for (const run of layer) tally.read(runInMemory(asComplete(run)));
  const { reasons, statistics } = tally.report();
  const own = reasons.flatMap(({ kind, message }) =>
    kind === 'verdict' ? [] : messages.guiLaterRun({ problem: message }),
  );
  const isCut = layer.some(({ end }) => !end.complete);
  const problems =
    isCut && wasStopped ? [messages.guiStopped()] : isCut && own.length === 0 ? [messages.guiUnfinished()] : own;
  return { problems, ran: statistics.total - statistics.outcomes.UNTESTED, passed: statistics.outcomes.PASS };
}

export interface Surroundings {
  /** The runs in view are files that a person named, whose runs under other conditions must stay in view. */
  readonly named: boolean;
  /** Whether it was stopped from the page. */
  readonly wasStopped?: boolean | undefined;
  readonly conditionNames?: ReadonlySet<string> | undefined;
}

/** What is known after a later run. `layer` is that run, or its shards. */
export function withLayer(merged: MergedRuns, layer: readonly RunInMemory[], surroundings: Surroundings): MergedRuns {
  const { named, conditionNames, wasStopped = false } = surroundings;
  const otherExpectations = layer.some(
    ({ header, results }) => results.length > 0 && header.outcomes !== merged.parts[0]?.header.outcomes,
  );
  if ((merged.parts.length === 0 && !wasStopped) || (otherExpectations && !named) || isWhole(layer)) {
    const replaced = new Set(layer.flatMap((own) => ofLeg(merged.parts, own, conditionNames)));
    return { parts: [...(named ? merged.parts.filter((part) => !replaced.has(part)) : []), ...layer] };
  }
  let { parts } = merged;
  for (const later of layer) {
    const olds = ofLeg(parts, later, conditionNames);
    // What was wrong with it is among the problems of the last run, which the next one replaces.
    const end = { complete: true, problems: [], filtered: true, mayBeEmpty: true, loaded: [] };
    const apart = { ...later, header: { ...later.header, shard: undefined }, end };
    const laid = olds.length > 0 ? layOver(olds, later) : [apart];
    parts = [
      ...parts.filter((part) => !olds.includes(part)),
      ...(later.results.length > 0 || parts.length === 0 ? laid : olds),
    ];
  }
  return { parts, later: laterOf(layer, wasStopped) };
}
