import { circumstancesOf, factsOf } from '../expectations/conditions.js';
import { utcDay } from '../expectations/entry.js';
import type { Expectation, Expectations } from '../expectations/expectations.js';
import { splitProject } from '../result/id.js';
import { KINDS, listedId, OUTCOMES, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';

/** `kind OUTCOME id`: what version 0.1 read a result of another tool's file as, where that differs. */
export const FORMER = 'qmexpect.former';

export function noteFormer(result: Result, { kind, outcome, id }: Pick<Result, 'kind' | 'outcome' | 'id'>): void {
  if (id !== result.id || outcome !== result.outcome) result.set(FORMER, `${kind} ${outcome} ${id}`);
}

function formerOf({ annotations: { [FORMER]: note = '', ...annotations } }: Result): Result | undefined {
  const [first, second, ...words] = note.split(' ');
  const kind = KINDS.find((other) => other === first);
  const outcome = OUTCOMES.find((other) => other === second);
  return kind && outcome && new Result(kind, words.join(' '), outcome, annotations);
}

/**
 * The runs, in which a result is what version 0.1 read it as wherever an entry needs that to go on matching. For a
 * resource that was read as a test, only an exact entry counts.
 */
export function underStoredIds(runs: readonly StoredRun[], expectations: Expectations): StoredRun[] {
  const today = utcDay();
  return runs.map((run) => {
    const facts = factsOf(run.header.annotations);
    const lookup = (result: Result): Expectation & { exact: boolean } => {
      const [project, id] = splitProject(listedId(result));
      const expectation = expectations.lookup(id, circumstancesOf(result, project, facts, today));
      return { ...expectation, exact: expectation.entries.some((entry) => entry.id === id) };
    };
    const chosen = (result: Result): Result => {
      const former = result.annotations[FORMER] && formerOf(result);
      if (!former) return result;
      const [now, then] = [lookup(result), lookup(former)];
      if (former.id === result.id) return then.exact && !now.outcomes.includes(result.outcome) ? former : result;
      const needed = result.kind === 'test' ? then.entries.some((entry) => !now.named.includes(entry)) : then.exact;
      return needed && !now.exact ? former : result;
    };
    return { ...run, read: (each) => run.read((result) => each(chosen(result))) };
  });
}
