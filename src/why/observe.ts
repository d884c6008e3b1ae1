/** Reads a run's results as what they show of each suspect. */
import { tmpdir } from 'node:os';
import { groupBy } from '../result/group.js';
import { fileOf, resourceId, resourceOf } from '../result/id.js';
import { relativeTo } from '../result/paths.js';
import { isFailure, Result } from '../result/result.js';
import { testsFor } from './search/evidence.js';
import type { Failure, Observation, TrialOutcome } from './search/trial.js';

const WORDS = [Result.EXCEPTION, Result.EXPECTED, Result.ACTUAL, Result.DIFF];

/** A run that has ended. */
export interface Ran {
  readonly results: readonly Result[];
  /** Why results may be missing, if they may. */
  readonly trouble: string | undefined;
  /** The top of the checkout that it ran in. */
  readonly top: string;
}

export const NO_FILE: Observation = { see: () => ({ state: 'absent' }), testsIn: () => [] };

export function unfit(reason: string): Observation {
  return { see: () => ({ state: 'unfit', reason }), testsIn: () => [] };
}

export function observe({ results, trouble, top }: Ran): Observation {
  // A signature is free of the root's place, but not of that of a sibling package, which differs in a worktree.
  const [here, asReported] = [relativeTo(top), relativeTo(top.replace(tmpdir(), '/tmp'))];
  const portable = (text: string = ''): string => asReported(here(text));
  const failureOf = (result: Result): Failure => ({
    outcome: result.outcome,
    cause: portable(result.cause),
    marks: [result.get(Result.SIGNATURE) ?? [], JSON.stringify(WORDS.map((name) => portable(result.get(name))))].flat(),
    shape: result.outcome + portable(result.cause).replace(/'.*?'|".*?"|[\w.-]*\d[\w.-]*/g, ''),
  });

  const byId = new Map(results.map((result) => [result.id, result]));
  const byFile = groupBy(results, ({ id }) => fileOf(id));
  const testsIn = (file: string): string[] =>
    (byFile.get(file) ?? [])
      .filter((result) => result.kind === 'test' && (result.outcome !== 'UNTESTED' || result.has(Result.RESOURCE)))
      .map(({ id }) => id);

  function look(id: string): TrialOutcome {
    const result = byId.get(id);
    if (result && isFailure(result.outcome)) return { state: 'fail', failure: failureOf(result) };
    if (result?.outcome === 'PASS')
      return result.has(Result.FLAKY) ? { state: 'pass', failure: failureOf(result) } : { state: 'pass' };
    const blocker = byId.get(result?.get(Result.RESOURCE) ?? resourceId(fileOf(id), 'load'));
    const reason = blocker ? portable(blocker.cause) : trouble;
    if (reason !== undefined) return { state: 'unfit', reason };
    if (!resourceOf(id) || !byFile.has(fileOf(id))) return { state: 'absent' };
    // A hook or a load has a result only if it fails.
    const tests = testsFor(id, testsIn(fileOf(id))).map((test) => byId.get(test)!);
    if (resourceOf(id) === 'load' || tests.some(({ outcome }) => outcome !== 'UNTESTED')) return { state: 'pass' };
    return tests[0] ? look(tests[0].id) : { state: 'absent' };
  }

  const outcomes = new Map<string, TrialOutcome>();
  return { testsIn, see: (id) => outcomes.get(id) ?? outcomes.set(id, look(id)).get(id)! };
}
