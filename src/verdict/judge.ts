import { excuses } from '../expectations/compare.js';
import type { Expectation } from '../expectations/expectations.js';
import { resourceOf } from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { compareSignatures } from '../result/signature.js';

/** The verdicts that `failOn` can make red. A regression always is. */
export const OPTIONAL_VERDICTS = ['fixed', 'changed', 'flaky', 'untested', 'stale'] as const;
/** `stopped` is always red. Without `strict`, only a test that another's failure has blocked gets it. */
export type Verdict = 'expected' | 'regression' | 'stopped' | (typeof OPTIONAL_VERDICTS)[number];

/** `stale` is a verdict on an entry, which has no result. */
export type ResultVerdict = Exclude<Verdict, 'stale'>;

export interface Judged {
  readonly result: Result;
  readonly verdict: ResultVerdict;
  readonly expectation: Expectation;
  /** The failure is excused only because the baseline has it too. */
  readonly inBaseline?: boolean;
  /** Of a regression: an entry is evidently for it, under another id or spelling. Known only once the run has ended. */
  moved?: boolean;
  /** Of a regression that the baseline has only in another leg: the facts in which that differs. */
  readonly otherLeg?: readonly string[] | undefined;
  /** Of a `changed` verdict: how the test failed before, where that is known. */
  readonly before?: string | undefined;
}

/** Whether what failed is a hook or a fixture. One id stands for several of those, so only a signature tells them apart. */
export function isAroundTests(result: Result): boolean {
  return result.has(Result.AROUND) || (result.kind !== 'test' && resourceOf(result.id) !== 'load');
}

function judgeFailure(result: Result, { outcomes, entries }: Expectation): ResultVerdict {
  if (result.has(Result.INEXCUSABLE)) return 'regression';
  if (!outcomes.includes(result.outcome))
    return outcomes.includes('SKIP') && result.has(Result.UNSKIPPED) ? 'expected' : 'regression';
  const excusing = entries.filter((entry) => entry.outcomes.includes(result.outcome));
  const compared = excusing.map(({ signatures }) => compareSignatures(signatures, result));
  // An entry for the test's own failure says nothing of a hook or fixture that fails as well, or in its place.
  if (result.get(Result.AROUND) === 'also' && !compared.includes('same')) return 'regression';
  if (!compared.every((each) => each === 'other')) return 'expected';
  return isAroundTests(result) ? 'regression' : 'changed';
}

/** An entry that allows both a pass and a failure says that the test is flaky. */
export function isListedAsFlaky({ outcomes }: Expectation): boolean {
  return outcomes.includes('PASS') && outcomes.some(isFailure);
}

export function judge(result: Result, expectation: Expectation): ResultVerdict {
  const { outcomes, entries } = expectation;
  if (result.outcome === 'PASS') {
    if (result.has(Result.INVERTED) && outcomes.includes('UNTESTED')) return 'expected';
    if (result.has(Result.FLAKY)) return isListedAsFlaky(expectation) ? 'expected' : 'flaky';
    return outcomes.includes('PASS') ? 'expected' : 'fixed';
  }
  if (result.outcome === 'UNTESTED') {
    return entries.length === 0 || outcomes.includes('UNTESTED') || outcomes.includes('SKIP') ? 'expected' : 'untested';
  }
  return judgeFailure(result, expectation);
}

/** Judges a regression again, by the baseline. The list's reasons, and its SKIP, still hold. */
export function underBaseline(judged: Judged, before: Expectation): Judged {
  const { result, expectation: listed } = judged;
  const verdict = judge(result, before);
  const { outcomes, differences } = before;
  const failedElsewhere =
    before.entries.length === 0 && before.named.some((each) => each.outcomes[0] === result.outcome);
  if (failedElsewhere && differences?.length) return { ...judged, otherLeg: differences };
  if (verdict === 'regression' || listed.outcomes.includes('SKIP')) return judged;
  const entries = before.entries.map((entry) => ({ ...entry, reason: reasonOf(listed) }));
  return { result, verdict, expectation: { ...listed, outcomes, entries, differences }, inBaseline: true };
}

/** In the order in which reports show them: a test that had to pass, and then those that the list knows of. */
export const REGRESSION_KINDS = ['broke', 'expired', 'moved', 'anotherWay'] as const;
export type RegressionKind = (typeof REGRESSION_KINDS)[number];

export function regressionKind({ result, expectation: { outcomes, expired }, moved }: Judged): RegressionKind {
  if (result.has(Result.INEXCUSABLE)) return 'broke';
  if (expired.some(excuses)) return 'expired';
  return outcomes.some(isFailure) ? 'anotherWay' : moved ? 'moved' : 'broke';
}

const LESSER: readonly Verdict[] = ['changed', 'fixed', 'flaky', 'untested', 'expected'];

/** Lower for what a reader must see sooner. */
export function urgencyOf(judged: Judged): number {
  const { verdict } = judged;
  if (verdict === 'stopped') return 0.5;
  return verdict === 'regression'
    ? REGRESSION_KINDS.indexOf(regressionKind(judged))
    : REGRESSION_KINDS.length + LESSER.indexOf(verdict);
}

export function byUrgency(all: readonly Judged[]): Judged[] {
  return all.toSorted((a, b) => urgencyOf(a) - urgencyOf(b));
}

/** A failure that an entry excuses. */
export function isKnownFailure({ result, verdict }: Judged): boolean {
  return verdict !== 'regression' && isFailure(result.outcome);
}

export function isRed(verdict: Verdict, failOn: readonly string[]): boolean {
  return (
    verdict === 'regression' ||
    verdict === 'stopped' ||
    (verdict !== 'expected' && (failOn.includes(verdict) || failOn.includes('all')))
  );
}

/** The reasons that the deciding entries give. */
export function reasonOf({ entries }: Pick<Expectation, 'entries'>): string | undefined {
  return [...new Set(entries.map((entry) => entry.reason))].filter(Boolean).join('; ') || undefined;
}
