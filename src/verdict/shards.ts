import { RUN_CONDITIONS } from '../expectations/conditions.js';
import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { formatShard, type RunHeader } from '../result/run.js';

interface Part {
  readonly source: string;
  readonly header: RunHeader;
}

/** What sets one leg of a CI matrix apart from the others. */
export function legOf({ annotations }: RunHeader): string {
  const own = Object.keys(annotations).filter((name) => !/^qm(?:test|expect)\./.test(name));
  return [
    ...RUN_CONDITIONS.map((name) => annotations[`qmexpect.${name}`]),
    ...own.sort().map((name) => annotations[name]),
  ].join(' ');
}

function gaps(parts: readonly Part[], leg: string, only?: 'repeated'): string[] {
  const { count } = parts[0]!.header.shard!;
  return Array.from({ length: count }, (_, offset) => {
    const shard = formatShard({ index: offset + 1, count }) + leg;
    const sources = parts.filter(({ header }) => header.shard!.index === offset + 1).map(({ source }) => source);
    if (sources.length === 0 && !only) return [messages.redShardMissing({ shard })];
    return sources.length > 1 ? [messages.redShardRepeated({ shard, sources: sources.join(', ') })] : [];
  }).flat();
}

/** The shards, with those together that should make one run: all of them, or those of each leg of a matrix. */
export function shardSets<Each extends Part>(parts: readonly Each[]): Each[][] {
  const sharded = parts.filter(({ header }) => header.shard);
  return [...groupBy(sharded, ({ header }) => header.shard!.count).values()].flatMap((set) => {
    const repeats = new Set(set.map(({ header }) => header.shard!.index)).size < set.length;
    return repeats ? [...groupBy(set, ({ header }) => legOf(header)).values()] : [set];
  });
}

/** Names each missing or repeated shard. */
export function shardProblems(parts: readonly Part[], only?: 'repeated'): string[] {
  return [...groupBy(shardSets(parts), ([first]) => first!.header.shard!.count).values()].flatMap((legs) =>
    legs.flatMap((leg) => gaps(leg, legs.length > 1 ? ` (${legOf(leg[0]!.header).trim()})` : '', only)),
  );
}
