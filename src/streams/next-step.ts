import { messages } from '../messages/catalogue.js';
import { qmexpectCommand } from '../messages/shell.js';
import { Result } from '../result/result.js';
import { isRunner } from '../runners/registry.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';

export interface Step {
  readonly why: string;
  readonly command: string;
}

/** The flags among a report's arguments that a command does not take. */
const NOT_FOR = { summarize: [], gui: [], accept: ['--baseline='], prune: ['--baseline=', '--fail-on='] };

/** A call of the command on the report's own runs and expectations. */
export function commandFor({ args = [] }: Report, name: keyof typeof NOT_FOR, ...more: string[]): string {
  const kept = args.filter((arg) => !NOT_FOR[name].some((flag) => arg.startsWith(flag)));
  return qmexpectCommand([name, ...kept, ...more]);
}

/** The most tests that a command for another machine names. */
const NAMED = 3;

/** The offer of `why`, which repeats the last run. `elsewhere`, the reader has no such run, and needs the tests' ids. */
export function diagnosis({ against, args = [], unexpected, runs }: Report, elsewhere: boolean): Step | undefined {
  const ids = unexpected.filter(({ verdict }) => verdict === 'regression').map(({ result }) => result.id);
  const ours = runs.every(({ header }) => isRunner(header.annotations['qmexpect.runner']));
  if (!against || !ours || args.length > 0 || ids.length === 0 || (elsewhere && ids.length > NAMED)) return undefined;
  return { why: messages.nextWhy(), command: qmexpectCommand(['why', ...(elsewhere ? new Set(ids) : [])]) };
}

/** The one command to type next, and why. */
export function nextStep(report: Report): Step | undefined {
  const { against, unexpected, verdicts, known, reasons, mends } = report;
  const step = (why: string, name: keyof typeof NOT_FOR): Step => ({ why, command: commandFor(report, name) });
  if (reasons.some(({ kind }) => kind === 'incomplete') || (against && against !== 'entries')) return undefined;
  const acceptable = ({ verdict, result }: Judged): boolean =>
    verdict === 'changed' || (verdict === 'regression' && !result.has(Result.INEXCUSABLE));
  if (unexpected.some(acceptable)) return step(against ? messages.nextAccept() : messages.nextFirstAccept(), 'accept');
  if (reasons.some(({ kind }) => kind === 'problem') || verdicts.regression > 0) return undefined;
  if (mends.some(({ to }) => to)) return step(messages.nextMend(), 'accept');
  if (verdicts.fixed + verdicts.stale > 0) return step(messages.nextPrune(), 'prune');
  return known.count > 0 ? step(messages.nextBrowse(), 'gui') : undefined;
}
