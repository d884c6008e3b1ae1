import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { relativeTo } from '../../result/paths.js';
import { isFailure, type Result } from '../../result/result.js';
import { type RunEnd, START_TIME, type StoredRun } from '../../result/run.js';
import { shorten } from '../../result/text.js';
import { cutShort } from '../ending.js';
import { fileResults, isLost, type JsonReport, parseReport, type ReportedFile, type ReportingRunner } from './file.js';

const SAMPLE = 200;
const DEPTH_LIMIT = 100;

const slashed = (path: string): string => path.replaceAll('\\', '/');

/** The folders that hold all the paths, from the outermost in. Each ends in a slash. */
function sharedFolders(paths: readonly string[]): string[] {
  const parts = paths[0]!.split('/').slice(0, -1).slice(0, DEPTH_LIMIT);
  return parts
    .map((_, index) => `${parts.slice(0, index + 1).join('/')}/`)
    .filter((folder) => paths.every((path) => path.startsWith(folder)));
}

/**
 * Where the root was on the machine that wrote the report, with forward slashes and a last one. It is the
 * folder from which most of the report's files are found in this root, or else the one with its node_modules.
 */
function originalRoot({ testResults }: JsonReport, root: string, file: string): string {
  const paths = testResults.map(({ name }) => slashed(name));
  const here = slashed(root).replace(/\/?$/, '/');
  if (paths.length === 0) return here;
  const folders = sharedFolders(paths);
  if (folders.includes(here)) return here;

  const found = folders.map(
    (folder) => paths.slice(0, SAMPLE).filter((path) => existsSync(join(root, path.slice(folder.length)))).length,
  );
  const most = Math.max(0, ...found);
  if (most > 0) return folders[found.indexOf(most)]!;

  const stacks = testResults.flatMap(({ message, assertionResults }) => [
    message ?? '',
    ...assertionResults.flatMap(({ failureMessages }) => failureMessages ?? []),
  ]);
  const installed = folders.findLast((folder) =>
    stacks.some((stack) => slashed(stack).includes(`${folder}node_modules/`)),
  );
  if (installed) return installed;
  throw new InputError(messages.reportElsewhere({ path: shorten(paths[0]!, 200) }), { file });
}

/** How many of Vitest's failed suites the file's tests account for. A file counts as a suite. */
function failedSuites({ status, assertionResults }: ReportedFile): number {
  let count = status === 'failed' ? 1 : 0;
  let open: { title: string; failed: boolean }[] = [];
  for (const { ancestorTitles, status: own } of assertionResults) {
    const parted = ancestorTitles.findIndex((title, depth) => open[depth]?.title !== title);
    open = ancestorTitles.map((title, depth) =>
      parted < 0 || depth < parted ? open[depth]! : { title, failed: false },
    );
    for (const suite of own === 'failed' ? open : []) {
      if (!suite.failed) count++;
      suite.failed = true;
    }
  }
  return count;
}

const count = (value: unknown): number => (typeof value === 'number' ? value : 0);

function readReport(
  report: JsonReport,
  runner: ReportingRunner,
  origin: string,
  each: (result: Result) => void,
): RunEnd {
  const files = report.testResults;
  const folder = origin.slice(0, -1) || '/';
  const relative = relativeTo(files[0]?.name.includes('\\') ? folder.replaceAll('/', '\\') : folder);
  const hasBlankTitles =
    runner === 'vitest' &&
    files.every((file) => file.assertionResults.every(({ ancestorTitles }) => ancestorTitles[0] === ''));
  const problems: string[] = [];
  let failed = false;
  let found = 0;
  let complete = !report.wasInterrupted;
  for (const file of files) {
    const path = slashed(file.name).slice(origin.length);
    const { results, hidden, crashed } = fileResults(file, runner, { path, relative, hasBlankTitles });
    failed ||= results.some(({ outcome }) => isFailure(outcome));
    results.forEach((result) => each(result));
    if (hidden) problems.push(messages.problemReportFile({ file: path }));
    const unfinished = file.assertionResults.some((test) => isLost(test, runner));
    if (complete && (crashed || unfinished)) problems.push(messages.problemUnfinished({ name: path }));
    complete &&= !crashed && !unfinished;
    found += file.assertionResults.filter(({ status }) => status === 'failed').length;
  }

  const declared = count(report.numFailedTests);
  if (declared > found) problems.push(messages.problemReportTests({ declared, found }));

  if (runner === 'jest') {
    complete &&= files.length >= count(report.numTotalTestSuites);
    if (report.snapshot?.failure) problems.push(messages.problemReportSnapshots());
  } else if (problems.length === 0) {
    const shown = files.reduce((sum, file) => sum + failedSuites(file), 0);
    if (count(report.numFailedTestSuites) > shown) problems.push(messages.problemReportSuite());
  }
  if (!report.success && !failed && problems.length === 0) problems.push(messages.problemReportFailed());
  return { complete, problems };
}

/** The run in Vitest's or Jest's own JSON report. `root` is the folder that ids are relative to. */
export function openJsonReport(text: string, source: string, root: string): StoredRun {
  const report = parseReport(text, source);
  if (!report) return cutShort(source);
  const runner = 'numRuntimeErrorTestSuites' in report ? 'jest' : 'vitest';
  const origin = originalRoot(report, root, source);
  const start = count(report.startTime) > 0 ? (new Date(count(report.startTime)).toJSON() as string | null) : null;
  return {
    source,
    header: { annotations: { ...(start && { [START_TIME]: start }), 'qmexpect.runner': runner } },
    read: (each) => readReport(report, runner, origin, each),
  };
}
