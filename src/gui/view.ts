/** What the page shows: the store's latest result of each test, under a verdict that is never better than `summarize` gives. */
import { statSync } from 'node:fs';
import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import type { AllOptions } from '../project/options.js';
import type { KnownRuns } from '../project/read-store.js';
import { openRules, type Rules } from '../project/rules.js';
import { PageCollector } from '../report/html/collector.js';
import type { History } from '../report/html/history.js';
import type { PageData } from '../report/html/model.js';
import { Outputs } from '../report/outputs.js';
import { judgeRuns } from '../report/run.js';
import { mergeHeaders, originOf, runInMemory, START_TIME } from '../result/run.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';

export interface SessionSetup {
  readonly root: string;
  readonly flags: Partial<AllOptions>;
  readonly options: AllOptions;
  /** The results files. Without any, the session follows the last run. */
  readonly files: readonly string[];
  readonly runnerArgs: readonly string[];
}

export const NO_RUNS: KnownRuns = { last: [], latest: [] };

export interface View extends Rules, KnownRuns {
  readonly data: PageData;
}

/** Whether all that is red has been given a SKIP entry since it ran, so that the next run will leave it out. */
function isAllSkippedSince({ unexpected, runs }: Report): boolean {
  const newest = runs
    .flatMap(({ header }) => header.annotations[START_TIME] ?? [])
    .sort()
    .at(-1);
  const hasNewSkip = ({ result, expectation }: Judged): boolean => {
    const ran = Date.parse(originOf(result)?.[START_TIME] ?? newest ?? '') || 0;
    return expectation.entries.some(({ outcomes, file }) => outcomes.includes('SKIP') && statSync(file).mtimeMs > ran);
  };
  const failures = unexpected.filter(({ verdict }) => verdict === 'regression');
  return failures.length > 0 && failures.every(hasNewSkip);
}

const isOfResults = ({ kind }: Report['reasons'][number]): boolean => kind === 'verdict';

/** What is red in the latest results, and whatever else `summarize` would say of the last run. */
function reasonsOf(last: Report, latest: Report): PageData['reasons'] {
  const counted = latest.reasons.filter(isOfResults);
  const said = new Set(latest.reasons.map(({ message }) => message));
  const ofLast = last.reasons
    .filter((reason) => (isOfResults(reason) ? counted.length === 0 : !said.has(reason.message)))
    .map(({ kind, message }) => ({ kind, message: messages.guiLaterRun({ problem: message }) }));
  const isSettled = counted.length === 1 && isAllSkippedSince(latest);
  return [...ofLast, ...latest.reasons.filter((reason) => !(isSettled && isOfResults(reason)))];
}

export async function judgeView(
  root: string,
  options: AllOptions,
  runs: KnownRuns,
  historyOf: (entries: readonly Entry[]) => History,
): Promise<View> {
  const { check } = mergeHeaders(runs.last.map(({ header }) => header));
  const rules = await openRules(root, options, { check });
  const collector = new PageCollector();
  const outputs = new Outputs(root);
  outputs.add('gui', collector);
  const latest = await judgeRuns(runs.latest.map(runInMemory), { ...rules, outputs });
  const last = runs.last === runs.latest ? latest : await judgeRuns(runs.last.map(runInMemory), rules);
  const data = { ...collector.finish(latest, root, historyOf, last), reasons: reasonsOf(last, latest) };
  return { ...rules, ...runs, data };
}
