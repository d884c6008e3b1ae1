import { reasonMark } from '../formats/ending.js';
import { messages } from '../messages/catalogue.js';
import { childId } from '../result/id.js';
import { Result } from '../result/result.js';
import type { RunHeader } from '../result/run.js';
import { isKnownFailure, type Judged, reasonOf } from '../verdict/judge.js';
import type { Reason, Report } from '../verdict/report.js';
import { evidenceOf, type Finding, findingsIn, noteLines } from './findings.js';
import type { Stream } from './stream.js';

/** A finding as a format that knows nothing of expectations must show it: only what is red has failed. */
export interface Case extends Pick<Finding, 'id' | 'judged'> {
  readonly status: 'passed' | 'failed' | 'skipped';
  /** XFAIL, XPASS and the like. */
  readonly label: string;
  /** On a failure that an entry must not excuse when the file is read again. */
  readonly mark?: string | undefined;
  readonly message: string;
  readonly evidence: string;
}

function caseOf(finding: Finding): Case {
  const { id, fullLabel: label, judged, red, cause } = finding;
  const notes = judged?.verdict === 'expected' ? '' : noteLines(finding).join('\n');
  if (!judged) return { id, label, status: 'failed', mark: reasonMark('verdict'), message: cause, evidence: notes };
  const { result, expectation, verdict } = judged;
  const common = { id, label, judged, evidence: [notes, evidenceOf(result)].filter(Boolean).join('\n\n') };
  if (red) {
    const kind = verdict !== 'regression' ? 'verdict' : result.has(Result.INEXCUSABLE) ? 'problem' : undefined;
    const message = [label, result.cause].filter(Boolean).join(': ');
    return { ...common, status: 'failed', mark: kind && reasonMark(kind), message };
  }
  if (isKnownFailure(judged)) {
    const reason = reasonOf(expectation) ?? messages.caseNoReason();
    return { ...common, status: 'skipped', message: messages.caseKnown({ outcome: result.outcome, reason }) };
  }
  if (result.outcome === 'PASS') return { ...common, status: 'passed', message: verdict === 'expected' ? '' : label };
  return { ...common, status: 'skipped', message: reasonOf(expectation) ?? result.cause, evidence: notes };
}

/** A reason for red, as a test that failed. */
export function reasonCase({ kind, message }: Reason, index: number): Case {
  const id = childId('qmexpect', messages.caseReason({ number: index + 1 }));
  return { id, status: 'failed', label: 'ERROR', mark: reasonMark(kind), message, evidence: '' };
}

function casesOf(all: readonly Judged[], report: Report): Case[] {
  const { news, of } = findingsIn(report);
  // A file that loads again has no result of its own, and is only among the unexpected.
  const results = Array.from(new Set([...all, ...report.unexpected]), of);
  const stale = news.filter(({ verdict, red }) => verdict === 'stale' && red);
  return [
    ...[...results, ...stale].map(caseOf),
    ...report.reasons.filter(({ kind }) => kind !== 'verdict').map(reasonCase),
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
