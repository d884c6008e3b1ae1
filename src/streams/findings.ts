import { resolve } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace, type Place } from '../messages/error.js';
import { listedId, Result } from '../result/result.js';
import { byUrgency, isRed, type Judged, urgencyOf } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { evidenceOf, locationOf } from './evidence.js';
import { labelIn, newsIn, notesOn } from './labels.js';

/** A line of a file, by its absolute path. */
export interface Spot {
  readonly path: string;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
}

/** An unexpected result or a stale entry, as a reviewer is told of it. */
export interface Finding {
  readonly red: boolean;
  /** Whether it is of a test that had to pass, and has failed or stopped running. */
  readonly broke?: boolean;
  readonly label: string;
  readonly id: string;
  readonly cause: string;
  readonly notes: readonly string[];
  readonly evidence: string;
  /** `path:line:column` of the failure, from the root. */
  readonly location?: string | undefined;
  readonly diff?: string | undefined;
  /** The line to change: the failing one, or that of the entry which is no longer needed. */
  readonly spot: Spot | undefined;
}

/** The first lines of its notes. */
export function noteLines({ notes }: Finding, count: number): string[] {
  return notes.flatMap((note) => note.split('\n')).slice(0, count);
}

export function spotOf(entry: Place | undefined): Spot | undefined {
  return entry?.line ? { path: resolve(entry.file), line: entry.line } : undefined;
}

interface Finder {
  readonly ofResult: (judged: Judged) => Finding;
  readonly ofEntry: (entry: Entry) => Finding;
  /** Whether there is more to say of it than how it failed. */
  readonly hasNews: (judged: Judged) => boolean;
}

export function findingsIn(report: Report, root: string): Finder {
  const news = newsIn(report);
  return {
    hasNews: (judged) =>
      judged.result.has(Result.INEXCUSABLE) || Boolean(judged.before) || news.ofResult(judged).length > 0,
    ofResult(judged) {
      const { result, verdict, expectation } = judged;
      const failed = ['fixed', 'untested', 'stopped'].includes(verdict) ? undefined : result;
      const location = locationOf(failed);
      return {
        red: isRed(verdict, report.failOn),
        broke: urgencyOf(judged) < 1,
        label: labelIn(report, judged),
        id: listedId(result),
        cause:
          verdict === 'fixed'
            ? messages.caseFixed()
            : verdict === 'stopped' && result.outcome === 'PASS'
              ? messages.causeInverted()
              : result.cause,
        notes: [...news.ofResult(judged), ...notesOn(judged)],
        evidence: failed ? evidenceOf(failed) : '',
        location: failed?.get(Result.LOCATION),
        diff: failed?.get(Result.DIFF),
        spot: location ? { ...location, path: resolve(root, location.path) } : spotOf(expectation.entries[0]),
      };
    },
    ofEntry: (entry) => ({
      red: isRed('stale', report.failOn),
      label: messages.labelStale(),
      id: entry.id,
      cause: messages.caseStale(),
      notes: [messages.detailEntry({ place: formatPlace(entry) }), ...news.ofEntry(entry)],
      evidence: '',
      spot: spotOf(entry),
    }),
  };
}

/** What is red comes first, and what broke first of all, since only so many can be shown. */
export function findingsOf(report: Report, root: string): Finding[] {
  const { ofResult, ofEntry } = findingsIn(report, root);
  const results = byUrgency(report.unexpected).map(ofResult);
  return [...results, ...report.stale.map(ofEntry)].sort((a, b) => Number(b.red) - Number(a.red));
}
