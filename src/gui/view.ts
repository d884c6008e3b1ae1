/** What the page shows: the store's latest result of each test, under a verdict that is never better than `summarize` gives. */
import { statSync } from 'node:fs';
import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { hasLiveWriter, resultsPath } from '../project/last-run.js';
import { latestResults, type NamedRuns, startedSince } from '../project/latest-results.js';
import type { AllOptions } from '../project/options.js';
import { openRules, type Rules } from '../project/rules.js';
import { lastRunPaths, openStoredRuns } from '../project/stored-runs.js';
import { PageCollector } from '../report/html/collector.js';
import type { History } from '../report/html/history.js';
import type { PageData } from '../report/html/model.js';
import { Outputs } from '../report/outputs.js';
import { judgeRuns } from '../report/run.js';
import { isWhole } from '../result/coverage.js';
import type { Annotations } from '../result/result.js';
import { END_TIME, inMemory, mergeHeaders, type RunInMemory, runInMemory, START_TIME } from '../result/run.js';
import type { Report } from '../verdict/report.js';

export interface RunsInView {
  /** What a command reads: the named files, or the last run. */
  readonly last: readonly RunInMemory[];
  /** The same, unless that has only some of the tests. */
  readonly latest: readonly RunInMemory[];
}

export const NO_RUNS: RunsInView = { last: [], latest: [] };

export interface View extends Rules, RunsInView {
  readonly data: PageData;
}

async function lastRunIn(root: string, annotations: Annotations): Promise<RunInMemory[]> {
  const paths = await lastRunPaths(root);
  return paths.length > 0 ? (await openStoredRuns(root, [], annotations)).map(inMemory) : [];
}

/** Whether the run has no end yet, and its process is there to write one. */
function isGoing(root: string, parts: readonly RunInMemory[]): boolean {
  const isOpen = ({ end }: RunInMemory): boolean =>
    !end.complete && end.problems.length === 0 && !end.annotations?.[END_TIME];
  return (parts.length === 0 || parts.some(isOpen)) && hasLiveWriter(root);
}

/** The runs in the store or, while one is being written, that one so far. */
export async function readStore(
  root: string,
  annotations: Annotations,
  named: NamedRuns | undefined,
): Promise<RunsInView | { going: readonly RunInMemory[] }> {
  const last = await lastRunIn(root, annotations).catch((error: unknown) => {
    // A run has made its file, and written nothing yet.
    if (hasLiveWriter(root) && !statSync(resultsPath(root), { throwIfNoEntry: false })?.size) return [];
    throw error;
  });
  if (isGoing(root, last)) return { going: last };
  if (named && !startedSince(last, named.since)) return { last: named.runs, latest: named.runs };
  // A check speaks of the tests that it compared, and of no others.
  const standsAlone = !named && (isWhole(last) || last.some(({ header }) => header.check));
  return { last, latest: standsAlone ? last : await latestResults(root, annotations, named) };
}

/** Whether all that is red has been given a SKIP entry since it ran, so that the next run will leave it out. */
function isAllSkippedSince({ unexpected, runs }: Report): boolean {
  const ran = Math.max(...runs.map(({ header }) => Date.parse(header.annotations[START_TIME] ?? '') || 0));
  const isNewSkip = ({ outcomes, file }: Entry): boolean => outcomes.includes('SKIP') && statSync(file).mtimeMs > ran;
  const failures = unexpected.filter(({ verdict }) => verdict === 'regression');
  return failures.length > 0 && failures.every(({ expectation }) => expectation.entries.some(isNewSkip));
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
  runs: RunsInView,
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
