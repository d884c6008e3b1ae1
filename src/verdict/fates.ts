/** What became of a test between the base and the branch. */
import { messages } from '../messages/catalogue.js';
import { Result } from '../result/result.js';
import { compareSignatures } from '../result/signature.js';
import { isListedAsFlaky } from './judge.js';
import type { Tested, TestPair } from './pair-runs.js';

/** In the order in which reports show them. The last three are not worth a line. */
export const FATES = [
  'broke',
  'neverPasses',
  'stopped',
  'emptied',
  'fewerAssertions',
  'newFailure',
  'newNotRun',
  'unsteady',
  'unlisted',
  'changed',
  'retried',
  'redAlready',
  'fixed',
  'deleted',
  'added',
  'renamed',
  'same',
] as const;
export type FateKind = (typeof FATES)[number];

export interface Fate extends TestPair {
  readonly kind: FateKind;
}

/** The fates that make a branch worse than its base, each with its reason for red. */
export const WORSE: Partial<Record<FateKind, (values: { count: number }) => string>> = {
  broke: messages.checkRedBroke,
  neverPasses: messages.checkRedNeverPasses,
  stopped: messages.checkRedStopped,
  emptied: messages.checkRedEmptied,
  newFailure: messages.checkRedNewFailure,
  newNotRun: messages.checkRedNewNotRun,
  unsteady: messages.checkRedUnsteady,
  unlisted: messages.checkRedUnlisted,
};

/** NaN where the result has no count, so that no comparison holds. */
export function assertionsOf(test: Tested | undefined): number {
  return Number(test?.judged.result.get(Result.ASSERTIONS));
}

/** The outcomes of its further runs under `--repeat`. */
export function repeatsOf({ judged }: Tested): string[] {
  return judged.result.get(Result.REPEATS)?.split(' ') ?? [];
}

const isExcused = ({ judged }: Tested): boolean => judged.verdict !== 'regression';

export function failsAlike(before: Tested, { judged: { result } }: Tested): boolean {
  return (
    before.judged.result.outcome === result.outcome && compareSignatures(before.signatures ?? [], result) !== 'other'
  );
}

function fateOfPass(before: Tested | undefined, now: Tested): FateKind {
  const isFlaky = isListedAsFlaky(now.judged.expectation);
  if (assertionsOf(before) > 0 && assertionsOf(now) === 0) return 'emptied';
  if (!isFlaky && repeatsOf(now).some((outcome) => outcome !== 'PASS')) return 'unsteady';
  if (assertionsOf(now) < assertionsOf(before)) return 'fewerAssertions';
  if (now.judged.verdict === 'flaky' && before?.judged.verdict !== 'flaky') return 'retried';
  if (!before) return 'added';
  return before.state === 'passed' || isFlaky ? 'same' : 'fixed';
}

function fateOfFailure(before: Tested | undefined, now: Tested): FateKind {
  if (!before) return 'newFailure';
  if (before.state === 'notRun') return before.judged.verdict === 'untested' && isExcused(now) ? 'same' : 'newFailure';
  if (before.state !== 'failed') {
    if (!isListedAsFlaky(before.judged.expectation)) return 'broke';
    if (!isExcused(now)) return 'unlisted';
    return repeatsOf(now).length > 0 && !repeatsOf(now).includes('PASS') ? 'neverPasses' : 'same';
  }
  if (isExcused(now)) return failsAlike(before, now) ? 'same' : 'changed';
  const isTheBases = !isExcused(before) && failsAlike(before, now) && !now.judged.result.has(Result.INEXCUSABLE);
  return isTheBases ? 'redAlready' : 'unlisted';
}

/** For a test that is skipped, a todo, blocked or marked to fail. `isLeftOut` says that the command's own filter did it. */
function fateOfSkip(before: Tested | undefined, now: Tested, isLeftOut: boolean): FateKind {
  if (!before) return isLeftOut ? 'same' : 'newNotRun';
  return before.state === now.state || before.state === 'notRun' ? 'same' : 'stopped';
}

function kindOf({ before, now }: TestPair, isFiltered: boolean): FateKind {
  if (!now) return before!.state === 'passed' ? 'stopped' : 'deleted';
  if (now.state === 'passed') return fateOfPass(before, now);
  if (now.state === 'failed') return fateOfFailure(before, now);
  const { result } = now.judged;
  const hasOwnCause = [Result.UNRUN, Result.RESOURCE, Result.INVERTED].some((name) => result.has(name));
  return fateOfSkip(before, now, isFiltered && !hasOwnCause);
}

/** `isFiltered` says that the branch's run left tests out by their names. */
export function fateOf(pair: TestPair, isFiltered: boolean): Fate {
  const kind = kindOf(pair, isFiltered);
  const { before, now } = pair;
  return { ...pair, kind: kind === 'same' && before && before.id !== now!.id ? 'renamed' : kind };
}

/** Whether `--repeat` runs it again: it is new or newly fixed, or it is listed as flaky and has failed. */
export function isWorthRepeating({ before, now }: TestPair): boolean {
  if (now?.judged.result.kind !== 'test') return false;
  if (isListedAsFlaky(now.judged.expectation)) return now.state === 'failed';
  return now.state === 'passed' && before?.state !== 'passed';
}
