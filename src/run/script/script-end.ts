/** How a script's runners ended, taken as one run, with the packages that did not run. */
import { messages } from '../../messages/catalogue.js';
import { joinCoverage } from '../../result/coverage.js';
import { groupBy } from '../../result/group.js';
import type { ExitStatus } from '../../result/result.js';
import type { PartSummary, RunEnd } from '../../result/run.js';
import { joinEnds } from '../../verdict/join-ends.js';
import type { Cached } from './caches.js';
import type { JudgedStep } from './judge-step.js';
import type { Step } from './steps.js';

export interface ScriptOutcome {
  /** Where runners were expected to start. */
  readonly expected: readonly Step[];
  readonly cached: readonly Cached[];
  /** Whether we have failed a step, at which a script usually stops. */
  readonly hasRedStep: boolean;
  readonly exit: ExitStatus;
  /** The command that runs every step whatever fails. */
  readonly keepGoing: string;
}

const PACKAGES_NAMED = 10;

const WHY_NOT_RUN = {
  cached: messages.packagesCached,
  stopped: messages.packagesStopped,
  failed: messages.packagesFailed,
  leftOut: messages.packagesLeftOut,
};

function notRunNotice(why: keyof typeof WHY_NOT_RUN, steps: readonly Step[]): string {
  const names = steps.slice(0, PACKAGES_NAMED).map(({ folder }) => folder || '.');
  const more = steps.length > PACKAGES_NAMED ? [messages.updateMore({ count: steps.length - PACKAGES_NAMED })] : [];
  return WHY_NOT_RUN[why]({ count: steps.length, names: [...names, ...more].join(', ') });
}

export function scriptEnd(
  steps: readonly JudgedStep[],
  { expected, cached, hasRedStep, exit, keepGoing }: ScriptOutcome,
): RunEnd {
  const ran = steps.flatMap(({ end, ...step }) => (end ? { ...step, end } : []));
  const wasOneKilled = ran.length < steps.length;
  // A runner that the root's script starts may be in any folder that is no expected package.
  const packages = new Set(expected.map(({ folder }) => folder));
  const byStep = groupBy(ran, ({ folder }) => (packages.has(folder) ? folder : ''));
  const startsIn = ({ folder }: Step): number => byStep.get(folder)?.length ?? 0;
  const notRun = expected.filter((step) => startsIn(step) === 0);
  const byReason = groupBy(notRun, ({ folder }): keyof typeof WHY_NOT_RUN => {
    if (cached.some((task) => task.folder === folder && task.isOurs)) return 'cached';
    if (hasRedStep) return 'stopped';
    return exit.status === 0 && !wasOneKilled ? 'leftOut' : 'failed';
  });
  // A package's next runner may have the same files, so the results of its first cannot be accepted alone.
  const isHalfway = hasRedStep && expected.some((step) => startsIn(step) > 0 && startsIn(step) < step.starts);
  const hasStopped = isHalfway || byReason.has('stopped') || (hasRedStep && wasOneKilled);

  const joined = joinEnds(ran);
  const absent = [...notRun, ...cached, ...steps.filter(({ end }) => !end)].map(({ folder }): PartSummary => {
    return { folder, someFiles: true, notRun: !ran.some((step) => step.folder === folder) };
  });
  // The first runner of a script that was expected to have only one has no summary yet.
  const parts = [...ran.flatMap(({ folder, end }) => end.parts ?? { folder, ...joinCoverage([end]) }), ...absent];
  return {
    ...joined,
    ...joinCoverage(parts),
    parts: joined.parts || absent.length > 0 ? parts : undefined,
    mayBeEmpty: ran.length > 0 ? joined.mayBeEmpty : cached.length > 0,
    // The script killed a runner although no other had failed, so it may have hung: stay red.
    complete: joined.complete && !isHalfway && (hasRedStep || !wasOneKilled),
    problems: [
      ...joined.problems,
      ...cached.filter(({ isOurs }) => !isOurs).map(({ folder }) => messages.foreignCache({ folder })),
      ...(isHalfway ? [messages.scriptStoppedHalfway()] : []),
    ],
    notices: [...joined.notices!, ...Array.from(byReason, ([why, same]) => notRunNotice(why, same))],
    ...(hasStopped && { next: { why: messages.nextKeepGoing(), command: keepGoing } }),
  };
}
