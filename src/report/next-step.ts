import { inAMonth } from '../expectations/entry.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { qmexpectCommand } from '../messages/shell.js';
import { Result } from '../result/result.js';
import { SCRIPT } from '../result/run.js';
import { isRunner } from '../runners/registry.js';
import { type FateKind, WORSE } from '../verdict/fates.js';
import { type Judged, urgencyOf } from '../verdict/judge.js';
import { isRedIn, type Report } from '../verdict/report.js';
import { FEW_KNOWN } from '../verdict/tally.js';

export interface Step {
  readonly why: string;
  readonly command: string;
}

/** The flags among a report's arguments that a command does not take. */
const NOT_FOR = { summarize: [], accept: ['--against='], prune: ['--against=', '--fail-on='] };

/** A call of the command on the report's own runs and expectations. */
export function commandFor({ args = [], verdicts }: Report, name: keyof typeof NOT_FOR, ...more: string[]): string {
  // An update needs the baseline only to know which tests have gone.
  const unused = [...NOT_FOR[name], ...(name === 'summarize' || verdicts.stopped > 0 ? [] : ['--baseline='])];
  const kept = args.filter((arg) => !unused.some((flag) => arg.startsWith(flag)));
  return qmexpectCommand([name, ...kept, ...more]);
}

/** The most tests that a command for another machine names. */
const NAMED = 3;

/** The offer of `why`, which repeats the last run. `elsewhere`, the reader has no such run, and needs the tests' ids. */
export function diagnosis(
  { against, args = [], keeping, unexpected, runs, comparison }: Report,
  elsewhere: boolean,
): Step | undefined {
  if (comparison && !comparison.fates.some(({ kind }) => kind === 'broke')) return undefined;
  const ids = unexpected.filter((judged) => urgencyOf(judged) === 0).map(({ result }) => result.id);
  const ours = runs.every(
    ({ header }) => isRunner(header.annotations['qmexpect.runner']) || SCRIPT in header.annotations,
  );
  // If a first run ends by offering a better run, such as `--script test`, that is all it offers.
  if (keeping || (!against && runs.some(({ end }) => end.next))) return undefined;
  if (!ours || args.length > 0 || ids.length === 0 || (elsewhere && ids.length > NAMED)) return undefined;
  return { why: messages.nextWhy(), command: qmexpectCommand(['why', ...(elsewhere ? new Set(ids) : [])]) };
}

/** Whether tests that had to pass stand beside listed ones that are red too. */
export function hasBothKinds({ regressions, verdicts }: Report): boolean {
  return regressions.broke > 0 && regressions.broke < verdicts.regression;
}

/** The commands to type next, and why. One that cannot list another test comes before one that can. */
export function nextSteps(report: Report): Step[] {
  const better = report.reasons.length > 0 ? report.runs.flatMap(({ end }) => end.next ?? []).slice(0, 1) : [];
  // A first list is best made from a run of everything.
  if (better.length > 0 && !report.against) return better;
  const steps = stepsAfterCheck(report) ?? stepsOnResults(report);
  if (!report.keeping) return [...better, ...steps];
  const isWorthIt = steps.length > 0 && report.unexpected.length + report.stale.length > 0;
  return isWorthIt ? [...better, { why: messages.nextKeepResults(), command: report.keeping }] : better;
}

/** For a red `check`, which a plain `accept` would only make redder. */
function stepsAfterCheck(report: Report): Step[] | undefined {
  const { comparison, sinceBase, reasons, args = [] } = report;
  if (!comparison || comparison.check.allowGrowth) return undefined;
  const has = (...kinds: FateKind[]): boolean => comparison.fates.some(({ kind }) => kinds.includes(kind));
  const isWorse = comparison.fates.some(({ kind }) => kind in WORSE) || Boolean(sinceBase?.change.growth.length);
  if (reasons.some(({ kind }) => kind === 'incomplete')) return [];
  if (!isWorse && comparison.problems.length === 0)
    return has('fixed', 'changed', 'deleted') || reasons.length > 0 ? undefined : [];
  const hasEntryToUpdate = has('unlisted') && report.regressions.moved + report.regressions.anotherWay > 0;
  return [
    ...(hasEntryToUpdate ? [{ why: messages.nextKnown(), command: commandFor(report, 'accept', '--known') }] : []),
    ...(has('newFailure')
      ? [{ why: messages.checkNextNew(), command: qmexpectCommand(['accept', ...args, '--new']) }]
      : []),
    { why: messages.checkNextApproval(), command: comparison.check.approval },
  ];
}

function stepsOnResults(report: Report): Step[] {
  const { against, unexpected, verdicts, regressions, known, reasons, mends, runs } = report;
  const step = (why: string, name: keyof typeof NOT_FOR, ...more: string[]): Step => ({
    why,
    command: commandFor(report, name, ...more),
  });
  if (reasons.some(({ kind }) => kind === 'incomplete') || (against && against !== 'entries')) return [];
  const needsEntry = (judged: Judged): boolean =>
    judged.verdict === 'flaky'
      ? isRedIn(report, 'flaky', judged.result.id)
      : urgencyOf(judged) === 0 && !judged.result.has(Result.INEXCUSABLE);
  // Alone, fixed entries get the offer of `prune`.
  const fixed = regressions.broke > 0 ? verdicts.fixed : 0;
  const steps = [
    ...(regressions.anotherWay + regressions.moved + verdicts.changed + fixed > 0
      ? [step(messages.nextKnown(), 'accept', '--known')]
      : []),
    ...(regressions.expired > 0 ? [step(messages.nextRenew(), 'accept', '--known', '--until', inAMonth())] : []),
  ];
  const plain =
    steps.length > 0 ? messages.nextAcceptAll() : against ? messages.nextAccept() : messages.nextFirstAccept();
  if (unexpected.some(needsEntry)) steps.push(step(plain, 'accept'));
  else if (verdicts.stopped > 0) steps.push(step(messages.nextStopped(), 'accept'));
  if (steps.length > 0 || reasons.some(({ kind }) => kind === 'problem') || verdicts.regression > 0) return steps;
  if (mends.some(({ to }) => to)) return [step(messages.nextMend(), 'accept', '--known')];
  // `prune` only removes lines, and a pattern needs one more to leave a test out.
  const underPattern = ({ verdict, expectation }: Judged): boolean =>
    verdict === 'fixed' &&
    !expectation.outcomes.includes('SKIP') &&
    expectation.entries.some(({ id, shared }) => isPattern(id) || shared);
  if (unexpected.some(underPattern)) return [step(messages.nextKnown(), 'accept', '--known')];
  if (verdicts.fixed + verdicts.stale > 0) return [step(messages.nextPrune(), 'prune')];
  const shownWhole = runs.some(({ end }) => end.filtered) && known.count <= FEW_KNOWN;
  return known.count > 0 && !shownWhole ? [step(messages.nextBrowse(), 'summarize', '--known')] : [];
}
