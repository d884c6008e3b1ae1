import type { RunEnd } from '../result/run.js';
import type { Report } from './report.js';

/** How the report's runs ended, taken as one. Whatever made them red together must make the one red too. */
export function mergedEnd({ runs, reasons, faults }: Report): RunEnd {
  const ends = runs.map(({ end }) => end);
  if (ends.length === 1) return ends[0]!;
  // A file proves a test gone only if it loaded wherever it ran. The shards of one run share no file.
  const provable = runs.every(({ header, end }) => header.shard?.count === runs.length && end.loaded);
  return {
    complete: !reasons.some(({ kind }) => kind === 'incomplete'),
    problems: reasons
      .filter(({ kind, message }) => kind !== 'verdict' && !faults.includes(message))
      .map(({ message }) => message),
    filtered: ends.some(({ filtered }) => filtered),
    someFiles: ends.some(({ someFiles }) => someFiles),
    someProjects: ends.some(({ someProjects }) => someProjects),
    notices: [...new Set(ends.flatMap(({ notices }) => notices ?? []))],
    mayBeEmpty: ends.every(({ mayBeEmpty }) => mayBeEmpty),
    loaded: provable
      ? [...new Set(ends.flatMap(({ loaded }) => loaded ?? []))]
      : ends.some(({ loaded }) => loaded)
        ? []
        : undefined,
    skipped: [...new Set(ends.flatMap(({ skipped }) => skipped ?? []))],
    annotations: Object.fromEntries(ends.flatMap(({ annotations }) => Object.entries(annotations ?? {}))),
  };
}
