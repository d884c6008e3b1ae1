import type { RunEnd } from '../result/run.js';
import type { Report } from './report.js';

/** How the report's runs ended, taken as one. Whatever made them red together must make the one red too. */
export function mergedEnd({ runs, reasons, faults }: Report): RunEnd {
  const ends = runs.map(({ end }) => end);
  if (ends.length === 1) return { ...ends[0]!, problems: [...ends[0]!.problems, ...faults] };
  // A file proves a test gone only if it loaded wherever it ran. The shards of one run share no file.
  const provable = runs.every(({ header, end }) => header.shard?.count === runs.length && end.loaded);
  return {
    ...unitedEnds(ends),
    complete: !reasons.some(({ kind }) => kind === 'incomplete'),
    problems: reasons.filter(({ kind }) => kind !== 'verdict').map(({ message }) => message),
    ...(!provable && { loaded: ends.some(({ loaded }) => loaded) ? [] : undefined }),
  };
}

/** How the parts of one run ended, taken together. */
export function unitedEnds(ends: readonly RunEnd[]): RunEnd {
  const all = (name: 'problems' | 'notices' | 'loaded' | 'skipped'): string[] => [
    ...new Set(ends.flatMap((end) => end[name] ?? [])),
  ];
  return {
    complete: ends.every(({ complete }) => complete),
    problems: all('problems'),
    filtered: ends.some(({ filtered }) => filtered),
    someFiles: ends.some(({ someFiles }) => someFiles),
    someProjects: ends.some(({ someProjects }) => someProjects),
    narrowedByConfig: ends.some(({ narrowedByConfig }) => narrowedByConfig) || undefined,
    notices: all('notices'),
    mayBeEmpty: ends.every(({ mayBeEmpty }) => mayBeEmpty),
    loaded: all('loaded'),
    skipped: all('skipped'),
    annotations: Object.fromEntries(ends.flatMap(({ annotations }) => Object.entries(annotations ?? {}))),
  };
}
