/** How a script's runners ended, taken as one run, with the packages that did not run. */
import { messages } from '../../messages/catalogue.js';
import { groupBy } from '../../result/group.js';
import type { ExitStatus } from '../../result/result.js';
import type { RunEnd } from '../../result/run.js';
import { isPartial } from '../../verdict/activity.js';
import { unitedEnds } from '../../verdict/merged-end.js';
import type { Cached } from '../script/caches.js';
import type { Step } from '../script/steps.js';
import type { Part } from './part.js';

interface Course {
  /** Where runners were to start. */
  readonly steps: readonly Step[];
  readonly cached: readonly Cached[];
  /** Whether we have failed a step. */
  readonly stopping: boolean;
  readonly exit: ExitStatus;
  /** The command that runs every step whatever fails. */
  readonly again: string;
}

const NAMED = 10;

export function joinParts(parts: readonly Part[], { steps, cached, stopping, exit, again }: Course): RunEnd {
  const ran = parts.flatMap(({ end, ...part }) => (end ? { ...part, end } : []));
  const end = unitedEnds(ran.map((part) => part.end));
  // A file proves a test gone only if it loaded in each runner that had it.
  const unloaded = new Set(ran.flatMap(({ reported, end: { loaded } }) => [...withoutAll(reported, loaded)]));
  const startsIn = (folder: string): number => ran.filter((part) => part.folder === folder).length;
  const wasCut = ran.length < parts.length;
  const whyNot = ({ folder }: Step): keyof typeof reasons => {
    if (cached.some((task) => task.folder === folder && task.isOurs)) return 'cached';
    return stopping ? 'stopped' : exit.status === 0 && !wasCut ? 'leftOut' : 'failed';
  };
  const reasons = {
    cached: messages.packagesCached,
    stopped: messages.packagesStopped,
    failed: messages.packagesFailed,
    leftOut: messages.packagesLeftOut,
  };
  // A call that is taken for one runner may be made in any folder.
  const count = (step: Step): number => (step.folder === '' ? ran.length - others : startsIn(step.folder));
  const others = steps.reduce((sum, { folder }) => sum + (folder === '' ? 0 : startsIn(folder)), 0);
  const missed = groupBy(
    steps.filter((step) => count(step) === 0),
    whyNot,
  );
  const notices = [...missed].map(([why, same]) => {
    const { length } = same;
    const names = same.slice(0, NAMED).map(({ folder }) => folder || '.');
    const more = length > NAMED ? [messages.updateMore({ count: length - NAMED })] : [];
    return reasons[why]({ count: length, names: [...names, ...more].join(', ') });
  });
  // The runner that is yet to come may have the same files, so this one's results cannot be accepted alone.
  const halfway = stopping && steps.some((step) => count(step) > 0 && count(step) < step.starts);
  const stopped = halfway || missed.has('stopped') || (stopping && wasCut);
  const foreign = cached.filter(({ isOurs }) => !isOurs);
  const chosen = ran.some((part) => isPartial(part.end) && !part.end.narrowedByConfig);
  return {
    ...end,
    // A runner that was stopped for no red one of ours may have been for hanging.
    complete: end.complete && !halfway && (stopping || !wasCut),
    problems: [
      ...end.problems,
      ...foreign.map(({ folder }) => messages.foreignCache({ folder })),
      ...(halfway ? [messages.scriptStoppedHalfway()] : []),
    ],
    loaded: end.loaded!.filter((file) => !unloaded.has(file)),
    someFiles: end.someFiles || cached.length + missed.size > 0 || stopped,
    narrowedByConfig: (end.narrowedByConfig && !chosen && cached.length + missed.size === 0 && !stopped) || undefined,
    mayBeEmpty: ran.length > 0 ? end.mayBeEmpty : cached.length > 0,
    notices: [...end.notices!, ...notices],
    ...(stopped && { next: { why: messages.nextKeepGoing(), command: again } }),
  };
}

function withoutAll(files: Iterable<string>, others: readonly string[] = []): Set<string> {
  const left = new Set(files);
  for (const file of others) left.delete(file);
  return left;
}
