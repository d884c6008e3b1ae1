import { circumstancesOf, factsOf } from '../expectations/conditions.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import type { Expectation, Expectations } from '../expectations/expectations.js';
import { splitProject } from '../result/id.js';
import { KINDS, listedId, OUTCOMES, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';

/** `signed|named kind OUTCOME id`, on a result that has a `Former` other than itself. */
export const FORMER = 'qmexpect.former';

/** What version 0.1 read a result of another tool's file as, and so what a stored entry may call it. */
export interface Former extends Pick<Result, 'kind' | 'outcome' | 'id'> {
  /** The id is also a test's own, so only its signature shows that an entry means this failure. */
  readonly signed?: boolean | undefined;
}

export function noteFormer(result: Result, { kind, outcome, id, signed }: Former): Result {
  if (id === result.id && outcome === result.outcome) return result;
  return result.set(FORMER, `${signed ? 'signed' : 'named'} ${kind} ${outcome} ${id}`);
}

function chosen(result: Result, lookup: (result: Result) => Expectation): Result {
  const { [FORMER]: note = '', ...annotations } = result.annotations;
  const [proof, second, third, ...words] = note.split(' ');
  const kind = KINDS.find((other) => other === second);
  const outcome = OUTCOMES.find((other) => other === third);
  if (!kind || !outcome) return result;
  const former = new Result(kind, words.join(' '), outcome, annotations);
  const [now, then] = [lookup(result), lookup(former)];
  const names = (one: Result, entry: Entry): boolean => entry.id === splitProject(listedId(one))[1];
  const means = (entry: Entry): boolean => {
    if (proof === 'signed') return names(former, entry) && entry.signatures.includes(annotations[Result.SIGNATURE]!);
    return result.kind === 'test' ? !now.named.includes(entry) : names(former, entry);
  };
  const listed =
    now.entries.some((entry) => names(result, entry)) &&
    (former.id !== result.id || now.outcomes.includes(result.outcome));
  return !listed && then.entries.some(means) ? former : result;
}

/**
 * The runs, in which a result is its former self wherever an entry needs that to go on matching. For a resource that
 * was read as a test, only an exact entry counts.
 */
export function underStoredIds(runs: readonly StoredRun[], expectations: Expectations): StoredRun[] {
  const today = utcDay();
  return runs.map((run) => {
    const facts = factsOf(run.header.annotations);
    const lookup = (result: Result): Expectation => {
      const [project, id] = splitProject(listedId(result));
      return expectations.lookup(id, circumstancesOf(result, project, facts, today));
    };
    return {
      ...run,
      read: (each) => run.read((result) => each(result.annotations[FORMER] ? chosen(result, lookup) : result)),
    };
  });
}
