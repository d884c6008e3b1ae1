import { type Facts, factsOf, RUN_CONDITIONS } from '../expectations/conditions.js';
import { givenNames, labelsAmong, legOf } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { COMMIT, formatShard, PACKAGE, type StoredRun } from '../result/run.js';

/** What is known of one of several runs before its results are. */
export type Headed = Pick<StoredRun, 'source' | 'header'>;

type Listed = ReadonlySet<string> | undefined;

/** The shards that should make one run. */
export interface ShardSet<Each> {
  readonly shards: Each[];
  /** What sets it apart from the others. */
  readonly leg: string;
  /** The annotations in which its shards differ. */
  readonly labels: readonly string[];
}

const indexOf = ({ header }: Headed): number => header.shard!.index;

/** An annotation names a leg if an entry has a condition on it, or if shards would be repeated without it. */
function setsAmong<Each extends Headed>(shards: readonly Each[], listed: Listed): ShardSet<Each>[] {
  const facts = new Map(shards.map((each) => [each, factsOf(each.header.annotations)]));
  const factsIn = (some: readonly Each[]): Facts[] => some.map((each) => facts.get(each)!);
  const split = (names: readonly string[]): Each[][] => [
    ...groupBy(shards, (each) => legOf(facts.get(each)!, names)).values(),
  ];
  const repeats = (sets: readonly Each[][]): number =>
    sets.reduce((sum, set) => sum + set.length - new Set(set.map(indexOf)).size, 0);
  const given = givenNames(factsIn(shards));
  const names = [...RUN_CONDITIONS, PACKAGE, ...given.filter((name) => listed?.has(name))];
  // An annotation that differs for every shard is the number of a job, and names no leg.
  const shared = given.filter((name) => shards[0]!.header.shard!.count === 1 || split([name]).length < shards.length);
  for (;;) {
    const [best] = shared
      .map((name) => ({ name, sets: split([...names, name]) }))
      .filter(({ sets }) => repeats(sets) < repeats(split(names)))
      .sort((a, b) => a.sets.length - b.sets.length || repeats(a.sets) - repeats(b.sets));
    if (!best) break;
    names.push(best.name);
  }
  const varying = names.filter((name) => split([name]).length > 1);
  return split(names).map((set) => ({
    shards: set,
    leg: legOf(facts.get(set[0]!)!, varying).replace('qmexpect.', ''),
    labels: labelsAmong(factsIn(set), names),
  }));
}

/** The shards among the runs, leg by leg. */
export function shardSets<Each extends Headed>(runs: readonly Each[], listed?: Listed): ShardSet<Each>[] {
  const sharded = runs.filter(({ header }) => header.shard);
  return [...groupBy(sharded, ({ header }) => header.shard!.count).values()].flatMap((set) => setsAmong(set, listed));
}

/** Parts of one run must be of one commit. */
export function commitProblems(parts: readonly Headed[]): string[] {
  const known = parts.filter(({ header }) => header.annotations[COMMIT]);
  const commits = [...groupBy(known, ({ header }) => header.annotations[COMMIT]!)].map(
    ([commit, [first]]) => `${commit.slice(0, 8)} (${first!.source})`,
  );
  return commits.length > 1 ? [messages.redCommits({ commits: commits.join(', ') })] : [];
}

/** Names each shard that is missing, repeated, or of another commit. */
export function shardProblems(runs: readonly Headed[], listed?: Listed, only?: 'repeated'): string[] {
  return shardSets(runs, listed).flatMap(({ shards, leg }) => {
    const { count } = shards[0]!.header.shard!;
    const byIndex = groupBy(shards, indexOf);
    const gaps = Array.from({ length: count }, (_, offset) => {
      const shard = formatShard({ index: offset + 1, count }) + (leg && ` (${leg})`);
      const sources = byIndex.get(offset + 1)?.map(({ source }) => source) ?? [];
      if (sources.length === 0 && !only) return [messages.redShardMissing({ shard })];
      return sources.length > 1 ? [messages.redShardRepeated({ shard, sources: sources.join(', ') })] : [];
    }).flat();
    return only || byIndex.size < shards.length ? gaps : [...gaps, ...commitProblems(shards)];
  });
}
