/** How a script's runners ended, taken as one run, with the packages that did not run. */
import { messages } from '../../messages/catalogue.js';
import { isNarrowedByCall, joinCoverage } from '../../result/coverage.js';
import type { ExitStatus } from '../../result/result.js';
import type { RunEnd } from '../../result/run.js';
import { joinEnds } from '../../verdict/join-ends.js';
import type { JudgedStep } from './judge-step.js';

export interface ScriptOutcome {
  /** The packages of the workspace in which no runner started and no test ran, and those of them that have tests. */
  readonly absent: readonly string[];
  readonly absentWithTests: readonly string[];
  /** Whether we have failed a step, at which a script usually stops. */
  readonly hasRedStep: boolean;
  /** Whether the script seems to have stopped there before another runner of the same package. */
  readonly isHalfway: boolean;
  readonly exit: ExitStatus;
  /** The command that runs every step whatever fails. */
  readonly keepGoing: string;
}

const PACKAGES_NAMED = 10;

function notRunNotice(folders: readonly string[], why: typeof messages.packagesLeftOut): string[] {
  const more = folders.length > PACKAGES_NAMED ? [messages.updateMore({ count: folders.length - PACKAGES_NAMED })] : [];
  const names = [...folders.slice(0, PACKAGES_NAMED).map((folder) => folder || '.'), ...more].join(', ');
  return folders.length > 0 ? [why({ count: folders.length, names })] : [];
}

export function scriptEnd(steps: readonly JudgedStep[], outcome: ScriptOutcome): RunEnd {
  const { absent, absentWithTests, hasRedStep, isHalfway, exit, keepGoing } = outcome;
  const ran = steps.flatMap(({ end, ...step }) => (end ? { ...step, end } : []));
  const killed = steps.flatMap(({ end, folder }) => (end ? [] : folder));
  const hasRun = (folder: string): boolean => ran.some((step) => step.folder === folder);
  const unfinished = [...new Set([...absentWithTests, ...killed.filter((folder) => !hasRun(folder))])].sort();
  const hasFailed = exit.status !== 0 || killed.length > 0;
  const why =
    hasRedStep && hasFailed ? messages.packagesStopped : hasFailed ? messages.packagesFailed : messages.packagesLeftOut;
  // A runner at the top that left nothing out speaks for the packages too, so their tests are missing and not left out.
  const isCoveredFromTop = !hasFailed && ran.some(({ folder, end }) => folder === '' && !isNarrowedByCall(end));
  const joined = joinEnds(ran);
  const missing = [
    ...(isCoveredFromTop ? [] : absent).map((folder) => ({
      folder,
      someFiles: absentWithTests.includes(folder),
      notRun: true,
    })),
    ...killed.map((folder) => ({ folder, someFiles: true, notRun: !hasRun(folder) })),
  ];
  // The runner whose config has given the run its options has no summary yet.
  const parts = [...ran.flatMap(({ folder, end }) => end.parts ?? { folder, ...joinCoverage([end]) }), ...missing];
  const hasStopped = hasRedStep && (isHalfway || killed.length > 0 || (hasFailed && unfinished.length > 0));
  return {
    ...joined,
    ...joinCoverage(parts),
    parts: joined.parts || missing.length > 0 ? parts : undefined,
    mayBeEmpty: joined.mayBeEmpty,
    // The script killed a runner although no other had failed, so it may have hung: stay red.
    complete: joined.complete && !isHalfway && (hasRedStep || killed.length === 0),
    problems: [...joined.problems, ...(isHalfway ? [messages.scriptStoppedHalfway()] : [])],
    notices: [...joined.notices!, ...notRunNotice(unfinished, why)],
    ...(hasStopped && { next: { why: messages.nextKeepGoing(), command: keepGoing } }),
  };
}
