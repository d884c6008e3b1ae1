/** What the last run says: which tests regressed, and in which order the files ran. */
import { isInputError } from '../messages/error.js';
import { itemOf, RunnerDatabase } from '../project/database/databases.js';
import type { AllOptions } from '../project/options.js';
import { openRules, type Rules } from '../project/rules.js';
import { openStoredRuns, optionsFor } from '../project/stored-runs.js';
import { judgeRuns } from '../report/run.js';
import { fileOf, resourceOf } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import { originOf, type RunHeader, type StoredRun } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { regressionKind } from '../verdict/judge.js';
import type { Run } from './run-trials.js';

/**
 * The ids to diagnose for what a person named, given a run of those files. A suite stands for its regressions, or
 * else for what fails in it, or else for all its tests. A test that cannot start gives way to what stops it.
 */
export function namedSuspects(
  labels: readonly string[],
  { results, running }: Run,
  last: LastRun | undefined,
): string[] {
  const database = new RunnerDatabase(running.notes.files, results.map(itemOf));
  const byId = new Map(results.map((result) => [result.id, result]));
  const suspects = labels.flatMap((label) => {
    // Throws for a label that names nothing.
    const tests = database.expand([label]);
    if (resourceOf(label) && database.has('suite', label.split(' > ')[0]!)) return [label];
    const held = database.select([label]).items.flatMap(({ kind, id }) => (kind === 'suite' ? [] : id));
    const ids = new Set(held.map((id) => byId.get(id)!.get(Result.RESOURCE) ?? id));
    const choices = [
      last?.regressions.filter((id) => ids.has(id)) ?? [],
      [...ids].filter((id) => isFailure(byId.get(id)?.outcome ?? '')),
      tests.filter((id) => byId.get(id)!.outcome !== 'UNTESTED'),
    ];
    return choices.find((choice) => choice.length > 0) ?? tests;
  });
  return [...new Set(suspects)];
}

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
