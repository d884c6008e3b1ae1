/** What the last run says: which tests regressed, and in which order the files ran. */
import { isInputError } from '../messages/error.js';
import { judgeRuns } from '../output/run.js';
import { type AllOptions, resolveOptions } from '../project/options.js';
import { fileOf } from '../result/id.js';
import { originOf } from '../result/merge.js';
import { type Annotations, isFailure, listedId, type Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { selectionOf } from '../result/selection.js';
import { loadExpectations } from '../store/load-expectations.js';
import { rulesOf } from '../store/rules.js';
import { openStoredRuns, optionsFor } from '../store/stored-runs.js';
import { regressionKind } from '../verdict/judge.js';

export interface LastRun {
  /** Those of its first part, which was started as the others were. */
  readonly annotations: Annotations;
  /** The expectations file that it was told to use; '' for the default. */
  readonly outcomes: string;
  readonly red: boolean;
  readonly regressions: readonly string[];
  /** By id, each failure with the annotations of the machine that it came on. */
  readonly failures: ReadonlyMap<string, { readonly result: Result; readonly machine: Annotations }>;
  readonly files: readonly string[];
}

async function judge(root: string, flags: Partial<AllOptions>, runs: readonly StoredRun[]): Promise<LastRun> {
  const options = optionsFor(root, runs, flags);
  const { outcomes, baseline } = options;
  const expectations = await loadExpectations(root, outcomes, baseline);
  const { unexpected, reasons } = await judgeRuns(runs, {
    root,
    expectations,
    ...(await rulesOf(root, options, expectations)),
  });
  const files = new Set<string>();
  const failures = new Map<string, { result: Result; machine: Annotations }>();
  for (const run of runs) {
    run.read((result) => {
      files.add(fileOf(result.id));
      if (isFailure(result.outcome))
        failures.set(listedId(result), { result, machine: { ...run.header.annotations, ...originOf(result) } });
    });
  }
  // What broke is the question, where anything did. A search for each listed test that has changed would bury it.
  const all = unexpected.filter(({ verdict }) => verdict === 'regression');
  const broke = all.filter((judged) => regressionKind(judged) === 'broke');
  const regressions = (broke.length > 0 ? broke : all).map(({ result }) => listedId(result));
  return {
    annotations: runs[0]!.header.annotations,
    outcomes,
    red: reasons.length > 0,
    regressions: [...new Set(regressions)],
    failures,
    files: [...files],
  };
}

/** Without labels there must be a last run. With them it counts only if it ran what they name. */
export async function readLastRun(
  root: string,
  flags: Partial<AllOptions>,
  labels: readonly string[],
): Promise<LastRun | undefined> {
  const runs = await openStoredRuns(root, [], resolveOptions(root, undefined, flags).annotations).catch(
    (error: unknown) => {
      if (labels.length === 0 || !isInputError(error)) throw error;
      return [];
    },
  );
  const named = selectionOf(labels);
  for (const run of labels.length > 0 ? runs : []) {
    run.read((result) => {
      if (result.outcome !== 'UNTESTED') named.has(listedId(result));
    });
  }
  return named.unused().length > 0 ? undefined : judge(root, flags, runs);
}
