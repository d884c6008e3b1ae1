import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { suiteLabel } from '../../database/database.js';
import { expandNamed } from '../../database/named-suites.js';
import type { RunnerDatabase } from '../../database/runner-database.js';
import { messages } from '../../messages/catalogue.js';
import { judgeRuns } from '../../output/run.js';
import { warn } from '../../output/sinks.js';
import { type AllOptions, resolveOptions } from '../../project/options.js';
import { inputFile } from '../../project/root.js';
import { fileId, fileOf, SEPARATOR } from '../../result/id.js';
import { pathFrom } from '../../result/paths.js';
import { listedId, Result } from '../../result/result.js';
import { inSuite } from '../../result/selection.js';
import { loadExpectations } from '../../store/load-expectations.js';
import { rulesOf } from '../../store/rules.js';
import { openStoredRuns } from '../../store/stored-runs.js';
import { isRed } from '../../verdict/judge.js';
import type { Job } from '../job.js';
import type { Collector } from './collector.js';

/** Which tests are to run. If none is, `problems` says why that must not count as green. */
export interface Choice extends Pick<Job, 'files' | 'tests' | 'inOrder'> {
  readonly problems?: readonly string[];
}

/** The labels for what a person typed: an id, a named suite, or a path as the shell completes it. */
export function labelsOf(operands: readonly string[], root: string, { suites }: Pick<AllOptions, 'suites'>): string[] {
  const labels = operands.map((operand) => {
    const path = fileOf(operand);
    if (/^\[[^]*\]$/.test(operand) && !existsSync(path)) return `${operand} `;
    if (Object.hasOwn(suites, operand) || !existsSync(path)) return operand;
    const fromRoot = pathFrom(root, resolve(path));
    return (fromRoot && fileId(fromRoot)) + operand.slice(path.length);
  });
  return expandNamed(suites, labels);
}

/** What was unexpected in a stored run, and its reasons for red that belong to no test. */
interface Unexpected {
  readonly file: string;
  readonly ids: readonly string[];
  readonly problems: readonly string[];
}

async function unexpectedIn(root: string, options: AllOptions): Promise<Unexpected> {
  const runs = await openStoredRuns(root, [options.rerun], options.annotations);
  const expectations = await loadExpectations(root, options.outcomes, options.baseline);
  const report = await judgeRuns(runs, {
    root,
    expectations,
    ...(await rulesOf(root, { ...options, against: '' }, expectations)),
  });
  const ids = report.unexpected
    .filter(({ verdict }) => (verdict !== 'changed' && verdict !== 'flaky') || isRed(verdict, report.failOn))
    .filter(({ result }) => !/file|gone/.test(result.get(Result.UNRUN) ?? ''))
    .map(({ result }) => listedId(result));
  if (!report.against && !report.runs.some(({ end }) => end.filtered)) {
    for (const run of runs) {
      run.read((result) => {
        if (result.outcome === 'UNTESTED') ids.push(listedId(result));
      });
    }
  }
  const whole = runs.every(({ header }) => !header.shard);
  const problems = whole
    ? report.reasons.flatMap(({ kind, message }) => (kind === 'verdict' ? [] : message))
    : report.runs.flatMap(({ source, end }) => (end.complete ? end.problems : messages.redCutShort({ source })));
  return { file: inputFile(options.rerun).name, ids: [...new Set(ids)], problems };
}

/** What is asked for, and a database that knows enough to answer. */
interface Question {
  readonly labels: readonly string[];
  readonly rerun: Unexpected | undefined;
  /** Whether single tests are to be picked out of their files. */
  readonly exact: boolean;
  readonly database: RunnerDatabase;
}

async function ask(
  operands: readonly string[],
  root: string,
  options: AllOptions,
  collector: Collector,
): Promise<Question> {
  const labels = labelsOf(operands, root, options);
  const rerun = options.rerun ? await unexpectedIn(root, options) : undefined;
  const exact = rerun !== undefined || labels.some((label) => suiteLabel(label).includes(SEPARATOR));
  const files = exact ? [...new Set([...labels, ...(rerun?.ids ?? [])].map(fileOf))] : [];
  return { labels, rerun, exact, database: await collector.load(files) };
}

/** Turns ids and `rerun` into files and tests. Whole files and folders are chosen without loading any. */
export async function choose(
  operands: readonly string[],
  root: string,
  flags: Partial<AllOptions>,
  collector: Collector,
): Promise<Choice> {
  let asked = await ask(operands, root, resolveOptions(root, undefined, flags), collector);
  // The runner's config may name other expectations, more suites or another root, and only now is it known.
  const runnerInfo = collector.runnerInfo!;
  if (runnerInfo.root !== root || Object.keys(runnerInfo.options ?? {}).length > 0)
    asked = await ask(operands, runnerInfo.root, resolveOptions(runnerInfo.root, runnerInfo.options, flags), collector);

  const { labels, rerun, exact, database } = asked;
  const named = new Set(database.expand(labels));
  let { items } = database.select(operands.length > 0 ? labels : ['']);
  const arranged = (files: string[]): Choice => {
    if (flags.concurrency !== 1 || operands.length < 2) return { files };
    const byLabel = labels.flatMap((label) => files.filter((file) => inSuite(file, fileOf(label))));
    return { files: [...new Set([...byLabel, ...files])], inOrder: true };
  };
  if (!exact) {
    const suites = new Set(items.map(({ id }) => id));
    return arranged(database.files.filter((file) => suites.has(file)));
  }
  if (rerun) {
    const again = database.select(rerun.ids);
    for (const id of again.unknown) warn(messages.rerunGone({ id }));
    const within = new Set(items.map(({ id }) => id));
    items = again.items.filter(({ kind, id }) => (kind === 'test' && operands.length > 0 ? named : within).has(id));
  }
  const runnable = items.filter(({ kind }) => kind !== 'suite');
  const problems = rerun?.problems.map((problem) => messages.rerunUnsettled({ file: rerun.file, problem }));
  if (runnable.length > 0) problems?.forEach(warn);
  else if (rerun) warn(messages.nothingToRerun({ file: rerun.file }));
  return {
    ...arranged([...new Set(runnable.map(({ id }) => fileOf(id)))]),
    tests: runnable.flatMap(({ kind, id }) => (kind === 'test' ? id : [])),
    problems,
  };
}
