import { reasonMark } from '../formats/ending.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { childId } from '../result/id.js';
import { listedId, Result } from '../result/result.js';
import type { RunHeader } from '../result/run.js';
import { isKnownFailure, isRed, type Judged, reasonOf } from '../verdict/judge.js';
import type { Reason } from '../verdict/report.js';
import type { Report } from '../verdict/report.js';
import { evidenceOf } from './evidence.js';
import { labelOf, type News, newsIn, notesOn } from './labels.js';
import type { Stream } from './stream.js';

/** A verdict as a format that knows nothing of expectations must show it: only what is red has failed. */
export interface Case {
  readonly id: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** XFAIL, XPASS and the like. */
  readonly label: string;
  /** On a failure that an entry must not excuse when the file is read again. */
  readonly mark?: string | undefined;
  readonly message: string;
  readonly evidence: string;
  /** Absent for a stale entry and for a reason that belongs to no test. */
  readonly judged?: Judged;
}

function caseOf(judged: Judged, red: boolean, news: News): Case {
  const { result, expectation, verdict } = judged;
  const label = labelOf(judged);
  const common = { id: listedId(result), label, judged };
  const notes = verdict === 'expected' ? [] : [...news.ofResult(judged), ...notesOn(judged)];
  const evidence = [...notes, evidenceOf(result)].filter(Boolean).join('\n\n');
  if (red) {
    const kind = verdict !== 'regression' ? 'verdict' : result.has(Result.INEXCUSABLE) ? 'problem' : undefined;
    const message = [label, result.cause].filter(Boolean).join(': ');
    return { ...common, status: 'failed', mark: kind && reasonMark(kind), message, evidence };
  }
  if (isKnownFailure(judged)) {
    const reason = reasonOf(expectation) ?? messages.caseNoReason();
    return { ...common, status: 'skipped', message: messages.caseKnown({ outcome: result.outcome, reason }), evidence };
  }
  if (result.outcome === 'PASS') {
    return { ...common, status: 'passed', message: verdict === 'expected' ? '' : label, evidence };
  }
  return { ...common, status: 'skipped', message: reasonOf(expectation) ?? result.cause, evidence: notes.join('\n') };
}

/** A reason for red, as a test that failed. */
export function reasonCase({ kind, message }: Reason, index: number): Case {
  const id = childId('qmexpect', messages.caseReason({ number: index + 1 }));
  return { id, status: 'failed', label: 'ERROR', mark: reasonMark(kind), message, evidence: '' };
}

function casesOf(all: readonly Judged[], report: Report): Case[] {
  const { unexpected, stale, failOn, reasons } = report;
  const news = newsIn(report);
  const red = new Set(unexpected.filter(({ verdict }) => isRed(verdict, failOn)));
  return [
    // A file that loads again has no result of its own, and is only among the unexpected.
    ...[...new Set([...all, ...unexpected])].map((judged) => caseOf(judged, red.has(judged), news)),
    ...(isRed('stale', failOn) ? stale : []).map((entry): Case => ({
      id: entry.id,
      status: 'failed',
      label: messages.labelStale(),
      mark: reasonMark('verdict'),
      message: messages.caseStale(),
      evidence: messages.detailEntry({ place: formatPlace(entry) }),
    })),
    ...reasons.filter(({ kind }) => kind !== 'verdict').map(reasonCase),
  ];
}

/** A stream that hands over all the cases at the end, when it is known what is red. One has failed if the run is red. */
export function caseStream(write: (cases: readonly Case[], header: RunHeader, report: Report) => void): Stream {
  const all: Judged[] = [];
  let header: RunHeader = { annotations: {} };
  return {
    amendable: true,
    start: (given) => void (header = given),
    result: (judged) => void all.push(judged),
    end: (report) => write(casesOf(all, report), header, report),
  };
}

/** Whole milliseconds. */
export function durationOf({ judged }: Case): number {
  const duration = Math.round(Number(judged?.result.get(Result.DURATION)));
  return Number.isSafeInteger(duration) && duration > 0 ? duration : 0;
}
