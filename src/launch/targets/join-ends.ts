import { messages } from '../../messages/catalogue.js';
import { END_TIME, type RunEnd } from '../../result/run.js';
import type { Part } from '../part.js';

/** How the targets' shards ended, taken as one run. */
export function joinEnds(parts: readonly Part[], ends: readonly RunEnd[]): RunEnd {
  const problems = ends.flatMap((end, index) =>
    end.problems.map((problem) => messages.onTarget({ target: parts[index]!.job.target!, problem })),
  );
  const loaded = [...new Set(ends.flatMap((end) => end.loaded ?? []))];
  const finished = ends.every((end) => end.complete);

  // Targets whose checkouts or runners differ deal the files out differently, and some fall between them.
  const ran = new Set([...loaded, ...parts.flatMap(({ reported }) => [...reported])]);
  const due = new Set(parts.flatMap(({ job, attempt }) => job.files ?? attempt.notes.files));
  const missed = finished ? [...due].filter((file) => !ran.has(file)) : [];
  if (missed.length > 0) problems.push(messages.targetsMissed({ count: missed.length, file: missed[0]! }));
  return {
    complete: finished && missed.length === 0,
    problems,
    filtered: ends.some((end) => end.filtered),
    someFiles: ends.some((end) => end.someFiles),
    someProjects: ends.some((end) => end.someProjects),
    notices: [...new Set(ends.flatMap((end) => end.notices ?? []))],
    loaded,
    skipped: ends.flatMap((end) => end.skipped ?? []),
    annotations: { [END_TIME]: new Date().toISOString() },
  };
}
