/** A run of a few tests says nothing about the others, so it is laid over what was known before. */
import { factsOf } from '../expectations/conditions.js';
import { givenNames, legNames, ofSameLeg } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { coversScript, isWhole } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import { fileOf, resourceOf, scopeOf, scopesOf } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import { originOf, type RunInMemory, STEP } from '../result/run.js';

/** A result speaks only for runs under the same conditions: a pass here does not undo a failure on Windows. */
function ofLeg(earlier: readonly RunInMemory[], { header }: RunInMemory): RunInMemory[] {
  const placed = earlier.map((run) => ({ run, facts: factsOf(run.header.annotations) }));
  const later = factsOf(header.annotations);
  // One earlier run alone does not show that `db=mysql` is a leg. Beside the later run's `db=pg`, it does.
  const legs = legNames([...placed.map(({ facts }) => facts), later]);
  const named = new Set(givenNames([later]).filter((name) => legs.includes(name)));
  return ofSameLeg(placed, later, named).map(({ run }) => run);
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
  // An id has several results where a script runs its file more than once, as in two time zones.
  const fresh = groupBy(later.results, listedId);
  const earlier = groupBy(
    olds.flatMap(({ results }) => results),
    listedId,
  );
  const unplaced = new Map(fresh);
  const loaded = new Set(later.end.loaded);
  const broken = new Set(
    later.results
      .filter(({ id, outcome }) => resourceOf(id) === 'load' && isFailure(outcome))
      .map(({ id }) => fileOf(id)),
  );
  const saysSomething = (result: Result): boolean =>
    result.outcome !== 'UNTESTED' ||
    result.has(Result.RESOURCE) ||
    result.has(Result.HELD_BACK) ||
    reached(listedId(result));
  const stepOf = (result: Result): string | undefined => originOf(result)?.[STEP] ?? later.header.annotations[STEP];
  const update = (old: Result): Result[] => {
    const id = listedId(old);
    const results = fresh.get(id)?.filter(saysSomething);
    const isFirst = unplaced.delete(id);
    if (!results) return broken.has(fileOf(id)) || (loaded.has(fileOf(id)) && reached(id)) ? [] : [old];
    // It stands if the run has left it out: by a filter, or by having only others of those steps.
    const stands =
      results.length < earlier.get(id)!.length && results.every((each) => stepOf(each) && stepOf(each) !== stepOf(old));
    return [...(stands ? [old] : []), ...(isFirst ? results : [])];
  };
  const kept = olds.map((old) => old.results.flatMap(update));

  const homes = new Map(olds.flatMap((old, index) => [...filesOf(old)].map((file) => [file, index] as const)));
  const homeOf = (id: string): number => homes.get(fileOf(id)) ?? 0;
  for (const [id, results] of unplaced) kept[homeOf(id)]!.push(...results);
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

/**
 * What is known after a later run. `layer` is that run, or its shards. `named` says that the earlier runs are files that
 * a person named, whose runs under other conditions stay even after a whole run.
 */
export function withLayer(
  earlier: readonly RunInMemory[],
  layer: readonly RunInMemory[],
  named: boolean = false,
): readonly RunInMemory[] {
  const otherExpectations = layer.some(
    ({ header, results }) => results.length > 0 && header.outcomes !== earlier[0]?.header.outcomes,
  );
  if (earlier.length === 0 || (!named && (otherExpectations || isWhole(layer)))) return layer;
  if (isWhole(layer)) {
    const replaced = new Set(layer.flatMap((own) => ofLeg(earlier, own)));
    return [...earlier.filter((part) => !replaced.has(part)), ...layer];
  }
  let parts = earlier;
  for (const later of layer.filter(({ results }) => results.length > 0)) {
    const olds = ofLeg(parts, later);
    // What was wrong with it belongs to its own verdict, and says nothing of a test.
    const end = { complete: true, problems: [], filtered: true, mayBeEmpty: true, loaded: [] };
    const apart = { ...later, header: { ...later.header, shard: undefined }, end };
    parts = [...parts.filter((part) => !olds.includes(part)), ...(olds.length > 0 ? layOver(olds, later) : [apart])];
  }
  // A script that has had every test again takes the place of the earlier runs, with their commands and their problems.
  const own = new Set(layer.flatMap(({ results }) => results));
  const isAllNew = (): boolean => parts.every(({ results }) => results.every((result) => own.has(result)));
  return !named && layer.every(coversScript) && isAllNew() ? layer : parts;
}
