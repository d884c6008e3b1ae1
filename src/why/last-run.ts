/** What the last run says: which tests regressed, and in which order the files ran. */
import { isInputError } from '../messages/error.js';
import { judgeRuns } from '../output/run.js';
import type { AllOptions } from '../project/options.js';
import { fileOf } from '../result/id.js';
import { originOf } from '../result/merge.js';
import { isFailure, listedId, type Result } from '../result/result.js';
import type { RunHeader, StoredRun } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { openRules, type Rules } from '../store/rules.js';
import { openStoredRuns, optionsFor } from '../store/stored-runs.js';
import { regressionKind } from '../verdict/judge.js';

export interface LastRun {
  /** That of its first shard, which was started as the others were. */
  readonly header: RunHeader;
  /** Those that it was judged by. */
  readonly rules: Rules;
  readonly red: boolean;
  readonly regressions: readonly string[];
  /** By id, each failure with the header of the runner that had it. */
  readonly failures: ReadonlyMap<string, { readonly result: Result; readonly header: RunHeader }>;
  readonly files: readonly string[];
}

async function judge(root: string, flags: Partial<AllOptions>, runs: readonly StoredRun[]): Promise<LastRun> {
  const rules = await openRules(root, optionsFor(root, runs, flags));
  const { unexpected, reasons } = await judgeRuns(runs, rules);
  const files = new Set<string>();
  const failures = new Map<string, { result: Result; header: RunHeader }>();
  for (const run of runs) {
    run.read((result) => {
      files.add(fileOf(result.id));
      if (isFailure(result.outcome))
        failures.set(listedId(result), {
          result,
          header: { ...run.header, annotations: { ...run.header.annotations, ...originOf(result) } },
        });
    });
  }
  // What broke is the question, where anything did. A search for each listed test that has changed would bury it.
  const all = unexpected.filter(({ verdict }) => verdict === 'regression');
  const broke = all.filter((judged) => regressionKind(judged) === 'broke');
  const regressions = (broke.length > 0 ? broke : all).map(({ result }) => listedId(result));
  return {
    header: runs[0]!.header,
    rules,
    red: reasons.length > 0,
    regressions: [...new Set(regressions)],
    failures,
    files: [...files],
  };
}

/** Without labels there must be a last run. With them it counts only if it ran what they name. */
export async function readLastRun(
  { root, flags, options }: Pick<Rules, 'root' | 'options'> & { readonly flags: Partial<AllOptions> },
  labels: readonly string[],
): Promise<LastRun | undefined> {
  const runs = await openStoredRuns(root, [], options.annotations).catch((error: unknown) => {
    if (labels.length === 0 || !isInputError(error)) throw error;
    return [];
  });
  const named = labelSelection(labels);
  for (const run of labels.length > 0 ? runs : []) {
    run.read((result) => {
      if (result.outcome !== 'UNTESTED') named.has(listedId(result));
    });
  }
  return named.unused().length > 0 ? undefined : judge(root, flags, runs);
}
