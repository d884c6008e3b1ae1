import { messages } from '../../messages/catalogue.js';
import type { RunEnd } from '../../result/run.js';
import { unitedEnds } from '../../verdict/merged-end.js';
import { commitProblems } from '../../verdict/shards.js';
import { Share } from '../command/share.js';
import type { Job } from '../job.js';

/** Says where a problem arose, if that was on a target. */
export function onTarget({ target }: Job, problem: string): string {
  return target === undefined ? problem : messages.onTarget({ target, problem });
}

/** How the targets' shards ended, taken as one run. */
export function joinEnds(shares: readonly Share[], ends: readonly RunEnd[]): RunEnd {
  const end = unitedEnds(ends);
  const headed = shares.flatMap(({ job, attempt: { header } }) => (header ? { source: job.target!, header } : []));
  // Targets whose checkouts or runners differ deal the files out differently, and some fall between them.
  const ran = new Set([...end.loaded!, ...shares.flatMap(({ reported }) => [...reported])]);
  const due = new Set(shares.flatMap(({ job, attempt }) => job.files ?? attempt.notes.files));
  const missed = end.complete ? [...due].filter((file) => !ran.has(file)) : [];
  const gaps = [
    ...commitProblems(headed),
    ...(missed[0] ? [messages.targetsMissed({ count: missed.length, file: missed[0] })] : []),
  ];
  const problems = ends.flatMap((own, index) => own.problems.map((problem) => onTarget(shares[index]!.job, problem)));
  const mayBeEmpty = shares.every(({ attempt }) => attempt.notes.mayBeEmpty);
  return { ...end, mayBeEmpty, complete: end.complete && gaps.length === 0, problems: [...problems, ...gaps] };
}
