import { joinCoverage } from '../result/coverage.js';
import type { RunEnd } from '../result/run.js';
import type { Report } from './report.js';

/** How the report's runs ended, taken as one. Whatever made them red together must make the one red too. */
export function mergedEnd({ runs, reasons, faults }: Report): RunEnd {
  const ends = runs.map(({ end }) => end);
  if (ends.length === 1) return { ...ends[0]!, problems: [...ends[0]!.problems, ...faults] };
  // A file proves a test gone only if it loaded wherever it ran. The shards of one run share no file.
  const provable = runs.every(({ header, end }) => header.shard?.count === runs.length && end.loaded);
  return {
    ...joinEnds(runs),
    complete: !reasons.some(({ kind }) => kind === 'incomplete'),
    problems: reasons.filter(({ kind }) => kind !== 'verdict').map(({ message }) => message),
    ...(!provable && { loaded: ends.some(({ loaded }) => loaded) ? [] : undefined }),
  };
}

/** How the parts of one run ended, taken together. `files` are the ids of the files that a part has a result for. */
export function joinEnds(parts: readonly { readonly end: RunEnd; readonly files?: Iterable<string> }[]): RunEnd {
  const ends = parts.map(({ end }) => end);
  const all = (name: 'problems' | 'notices' | 'loaded' | 'skipped'): string[] => [
    ...new Set(ends.flatMap((end) => end[name] ?? [])),
  ];
  // A file proves a test gone only if it loaded in each part that had it.
  const loaded = new Set(all('loaded'));
  for (const { end, files = [] } of parts) {
    const own = new Set(end.loaded);
    for (const file of files) if (!own.has(file)) loaded.delete(file);
  }
  return {
    complete: ends.every(({ complete }) => complete),
    problems: all('problems'),
    ...joinCoverage(ends),
    parts: ends.some((end) => end.parts) ? ends.flatMap((end) => end.parts ?? []) : undefined,
    notices: all('notices'),
    loaded: [...loaded],
    skipped: all('skipped'),
    annotations: Object.fromEntries(ends.flatMap(({ annotations }) => Object.entries(annotations ?? {}))),
  };
}
