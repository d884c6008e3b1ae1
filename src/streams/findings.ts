import { resolve } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { listedId } from '../result/result.js';
import { isRed, type Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { evidenceOf, locationOf } from './cases.js';
import { labelOf, notesOn } from './labels.js';

/** A line of a file, by its absolute path. */
export interface Spot {
  readonly path: string;
  readonly line: number;
  readonly column?: number | undefined;
}

/** An unexpected result or a stale entry, as a reviewer is told of it. */
export interface Finding {
  readonly red: boolean;
  readonly label: string;
  readonly id: string;
  readonly cause: string;
  readonly notes: readonly string[];
  readonly evidence: string;
  /** The line to change: the failing one, or that of the entry which is no longer needed. */
  readonly spot: Spot | undefined;
}

function spotOf(entry: Entry | undefined): Spot | undefined {
  return entry?.line ? { path: resolve(entry.file), line: entry.line } : undefined;
}

function ofResult(judged: Judged, { failOn, against }: Report, root: string): Finding {
  const { result, verdict, expectation } = judged;
  const location = verdict === 'fixed' || verdict === 'untested' ? undefined : locationOf(result);
  return {
    red: isRed(verdict, failOn),
    label: !against && verdict === 'regression' ? result.outcome : labelOf(judged),
    id: listedId(result),
    cause: verdict === 'fixed' ? messages.caseFixed() : result.cause,
    notes: notesOn(judged),
    evidence: verdict === 'fixed' || verdict === 'untested' ? '' : evidenceOf(result),
    spot: location ? { ...location, path: resolve(root, location.path) } : spotOf(expectation.entries[0]),
  };
}

/** What is red comes first, and regressions first of all, since only so many can be shown. */
export function findingsOf(report: Report, root: string): Finding[] {
  const renamed = new Map(report.renames.map(({ from, to }) => [from, messages.detailRenamedTo({ id: to })]));
  const stale = report.stale.map((entry): Finding => ({
    red: isRed('stale', report.failOn),
    label: messages.labelStale(),
    id: entry.id,
    cause: messages.caseStale(),
    notes: [messages.detailEntry({ place: formatPlace(entry) }), renamed.get(entry) ?? []].flat(),
    evidence: '',
    spot: spotOf(entry),
  }));
  const results = report.unexpected
    .toSorted((a, b) => Number(b.verdict === 'regression') - Number(a.verdict === 'regression'))
    .map((judged) => ofResult(judged, report, root));
  return [...results, ...stale].sort((a, b) => Number(b.red) - Number(a.red));
}
