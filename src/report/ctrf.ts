import { isScript } from '../expectations/entry.js';
import { parseId, SEPARATOR } from '../result/id.js';
import { Result } from '../result/result.js';
import { END_TIME, formatShard, type RunHeader, START_TIME } from '../result/run.js';
import type { Report } from '../verdict/report.js';
import { type Case, caseStream, durationOf } from './cases.js';
import { evidenceOf, locationOf } from './findings.js';
import { noticeTexts } from './notices.js';
import { defineStream, fileField } from './stream.js';

/** More than this is no count, but a slip in a results file. */
const MOST_RETRIES = 1000;

function testOf(item: Case): object {
  const { id, status, label, message, evidence, judged } = item;
  const suite = id.split(SEPARATOR).slice(0, -1);
  const retries = Number(judged?.result.get(Result.FLAKY));
  // A result keeps only the first failure.
  const first = judged && {
    message: judged.result.cause,
    trace: evidenceOf(judged.result),
    line: locationOf(judged.result)?.line,
  };
  const attempt = (_: unknown, index: number): object => ({
    attempt: index + 1,
    status: 'failed',
    ...(index === 0 && first),
  });
  const { path } = parseId(id);
  return {
    name: id || label,
    status,
    rawStatus: label,
    duration: durationOf(item),
    suite: suite.length > 0 ? suite : undefined,
    message: message || undefined,
    trace: evidence || undefined,
    // CTRF's `line` is where a test is defined, which a result does not say.
    filePath: isScript(path) ? path : undefined,
    ...(Number.isInteger(retries) &&
      retries > 0 &&
      retries <= MOST_RETRIES && { flaky: true, retries, retryAttempts: Array.from({ length: retries }, attempt) }),
    extra: judged && { outcome: judged.result.outcome, verdict: judged.verdict },
  };
}

function documentOf(cases: readonly Case[], { annotations, shard }: RunHeader, report: Report): object {
  const { runs, reasons } = report;
  const count = (status: Case['status']): number => cases.filter((item) => item.status === status).length;
  const start = Date.parse(annotations[START_TIME] ?? '') || Date.now();
  const stop = runs.reduce(
    (last, { end }) => Math.max(last, Date.parse(end.annotations?.[END_TIME] ?? '') || 0),
    start,
  );
  return {
    reportFormat: 'CTRF',
    specVersion: '0.0.0',
    generatedBy: 'qmexpect',
    results: {
      tool: { name: annotations['qmexpect.runner'] || 'qmexpect' },
      summary: {
        tests: cases.length,
        passed: count('passed'),
        failed: count('failed'),
        skipped: count('skipped'),
        pending: 0,
        other: 0,
        start,
        stop,
      },
      tests: cases.map(testOf),
      environment: { osPlatform: annotations['qmexpect.os'], shardId: shard && formatShard(shard) },
      extra: {
        green: reasons.length === 0,
        reasons: reasons.map(({ message }) => message),
        notices: noticeTexts(report),
      },
    },
  };
}

/** The Common Test Report Format, with the verdicts as JUnit has them. */
export default defineStream({
  fields: fileField('ctrf-report.json'),
  open({ file }, host) {
    const sink = host.open(file);
    return caseStream((...run) => sink.write(`${JSON.stringify(documentOf(...run), undefined, 2)}\n`));
  },
});
