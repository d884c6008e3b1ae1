import { circumstancesOf, type Facts } from '../expectations/conditions.js';
import type { Expectations } from '../expectations/expectations.js';
import { splitProject } from '../result/id.js';
import { listedId, Result } from '../result/result.js';
import { STRICT_PACKAGE } from '../result/run.js';
import { judge, type Judged, underBaseline } from './judge.js';
import { allowsStop, hasStopped, passedIn, type Strict } from './strict.js';

/** Finds what is expected of a result in a run with these facts, and judges it. `today` is the UTC day, for `until`. */
export function judgeAgainst(
  expectations: Expectations,
  result: Result,
  facts: Facts,
  { today, strict }: { readonly today: string; readonly strict?: Strict | undefined },
): Judged {
  const [project, id] = splitProject(listedId(result));
  const circumstances = circumstancesOf(result, project, facts, today);
  const expectation = expectations.lookup(id, circumstances);
  // An entry for one test must not keep others from running unseen.
  const isStrict = strict && (!strict.inPackagesOnly || circumstances.facts.has(STRICT_PACKAGE));
  const unrun = isStrict
    ? hasStopped(result, () => passedIn(strict.baseline, id, circumstances))
    : result.annotations[Result.UNRUN] === 'blocked';
  const stopped = unrun && !allowsStop(expectation);
  const judged: Judged = { result, verdict: stopped ? 'stopped' : judge(result, expectation), expectation };
  const before = judged.verdict === 'regression' && expectations.baseline?.lookup(id, circumstances);
  const final = before ? underBaseline(judged, before) : judged;
  if (final.verdict !== 'changed') return final;
  const accounts = final.expectation.entries.map((entry) => entry.account ?? expectations.recall?.(id, entry));
  return { ...final, before: accounts.find(Boolean) };
}
