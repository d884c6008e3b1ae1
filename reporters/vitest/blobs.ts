import { readdirSync } from 'node:fs';
import type { Vitest } from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import { joinCoverage } from '../../src/result/coverage.js';
import { type Coverage, formatShard, mergeHeaders, type RunHeader } from '../../src/result/run.js';
import { shardProblems } from '../../src/verdict/shards.js';
import { blobStamps } from './internals.js';

/** What the blob reports under `--merge-reports` say about the runs that wrote them. */
export interface Blobs {
  /** Absent if they were written without qmexpect. */
  readonly header?: RunHeader;
  /** Missing, repeated and cut-short shards. Vitest itself merges whatever it finds. */
  readonly gaps: (conditionNames?: ReadonlySet<string>) => string[];
  readonly coverage?: Coverage;
}

/** Without stamps there are only the names that Vitest gives the files: `blob.json`, or `blob-2-3.json`. */
function gapsByName(folder: string): string[] {
  const names = readdirSync(folder);
  const parts = names.flatMap((source) => {
    const [, index, count] = /(\d+)-(\d+)\.json$/.exec(source) ?? [];
    return count
      ? [{ source, header: { annotations: {}, shard: { index: Number(index), count: Number(count) } } }]
      : [];
  });
  return parts.length === names.length || names.join() === 'blob.json'
    ? shardProblems(parts)
    : [messages.problemBlobName()];
}

export function readBlobs(vitest: Vitest, folder: string): Blobs {
  const found = new Set(blobStamps(vitest));
  const stamps = [...found].filter((stamp) => stamp !== undefined);
  if (stamps.length === 0 || found.has(undefined)) return { gaps: () => gapsByName(folder) };

  const cutShort = stamps.flatMap(({ header: { shard }, end }) => {
    const source = shard ? messages.shardName({ shard: formatShard(shard) }) : messages.thisRun();
    return end.complete ? [] : [messages.redCutShort({ source })];
  });
  const shards = stamps.map(({ header }) => ({ source: folder, header }));

  return {
    header: mergeHeaders(stamps.map(({ header }) => header)),
    gaps: (conditionNames) => [...cutShort, ...shardProblems(shards, conditionNames)],
    coverage: joinCoverage(stamps.map(({ end }) => end)),
  };
}
