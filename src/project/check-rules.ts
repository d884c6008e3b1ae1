import { utcDay } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { readRuns } from '../formats/read.js';
import { messages } from '../messages/catalogue.js';
import { type Check, COMMIT, inMemory, type RunInMemory } from '../result/run.js';
import { compareRuns } from '../verdict/compare-runs.js';
import type { Base } from '../verdict/since-base.js';
import type { CheckRules } from '../verdict/tally.js';
import { rebased } from './origin.js';
import { inputFile } from './root.js';

export async function readBaseRuns(root: string, path: string): Promise<RunInMemory[]> {
  return (await readRuns([inputFile(path)], root)).map((run) => inMemory(rebased(run, root)));
}

/** Results that are of another commit may lack tests which the base has, or excuse failures which it has not. */
function otherCommitProblems({ commit }: Check, runs: readonly RunInMemory[]): string[] {
  const other = runs.map(({ header }) => header.annotations[COMMIT] ?? commit).find((each) => each !== commit);
  return other ? [messages.checkOtherCommit({ found: other.slice(0, 12), base: commit.slice(0, 12) })] : [];
}

/** Reads the results of the base from `baseline`. `list` is the branch's, and `lists` say how that has changed. */
export async function checkRules(
  root: string,
  check: Check,
  baseline: string,
  list: Expectations,
  lists: Base,
): Promise<CheckRules> {
  const runs = baseline ? await readBaseRuns(root, baseline) : [];
  const problems = check.problem ? [check.problem] : otherCommitProblems(check, runs);
  if (problems.length > 0) return { check, compare: () => ({ fates: [], problems }) };
  const isUnchanged = lists.before.length + lists.after.length === 0;
  const base = { runs, list: isUnchanged ? list : new EntrySet(lists.before) };
  return {
    check,
    compare: (own, existsDuringScript) =>
      compareRuns(base, { runs: own, list }, { today: utcDay(), sameCommand: check.sameCommand, existsDuringScript }),
  };
}
