/** What there is to say of a result or a stale entry. It is worked out here, and each report only draws it. */
import type { Entry } from '../expectations/entry.js';
import { skipLine } from '../expectations/format.js';
import { ownersOf } from '../expectations/owners.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { accountOf } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { withoutProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import { shorten } from '../result/text.js';
import { byUrgency, isRed, type Judged, regressionKind, urgencyOf, type Verdict } from '../verdict/judge.js';
import { isRedIn, type Report } from '../verdict/report.js';

const SHOWN_LINES = 4;
const SHOWN_WIDTH = 160;

/** A long line, from a little before the place where it parts from `other`. */
function excerpt(line: string, other: string = ''): string {
  let shared = 0;
  while (shared < line.length && line[shared] === other[shared]) shared++;
  const from = shared - SHOWN_WIDTH / 4;
  return shorten(line.length > SHOWN_WIDTH && from > 0 ? `…${line.slice(from)}` : line, SHOWN_WIDTH);
}

function linesOnlyIn(own: readonly string[], other: readonly string[]): string[] {
  return own.filter((line) => !other.includes(line));
}

function shown(lines: readonly string[], others: readonly string[]): string[] {
  const more = lines.length - SHOWN_LINES;
  return [
    ...lines.slice(0, SHOWN_LINES).map((line, index) => excerpt(line.trim(), others[index]?.trim())),
    ...(more > 0 ? [messages.detailMoreLines({ count: more })] : []),
  ].map((line) => `  ${line}`);
}

/** Both causes and, where those do not tell all, the lines that only one of the two failures has. */
export function contrast(before: string, result: Result): string {
  const [[oldCause = '', ...olds], [cause = '', ...news]] = [before.split('\n'), accountOf(result).split('\n')];
  const told = oldCause !== cause && Math.max(olds.length, news.length) <= 2;
  const [gone, come] = told ? [[], []] : [linesOnlyIn(olds, news), linesOnlyIn(news, olds)];
  return [
    messages.changedKnown(),
    messages.changedBefore({ cause: oldCause }),
    ...shown(gone, come),
    messages.changedNow({ cause }),
    ...shown(come, gone),
  ].join('\n');
}

export interface Finding {
  readonly id: string;
  readonly verdict: Verdict;
  /** Absent for a stale entry. */
  readonly judged?: Judged;
  readonly red: boolean;
  /** Whether it is of a test that had to pass, and has failed or stopped running. */
  readonly broke: boolean;
  /** As in `FAIL, expected PASS`. */
  readonly fullLabel: string;
  /** The same, but only `FAIL` where there are no expectations. */
  readonly label: string;
  readonly cause: string;
  /** What else a person needs to know: a likely rename, an expiry, how it failed before. */
  readonly notes: readonly string[];
  readonly owners: readonly string[];
  /** The entries that decide it. */
  readonly entries: readonly Entry[];
  /** The result, where what matters is how it failed. That is not so for a test that is fixed or did not run. */
  readonly failure?: Result | undefined;
}

/** The most notices that one result shows. */
const MOST_NOTICES = 5;

/** QMTest's words for an outcome beside its expectation: PASS, XFAIL, XPASS, `FAIL, expected PASS`. */
function labelOf(judged: Judged): string {
  const {
    result: { outcome },
    verdict,
    expectation: { outcomes },
  } = judged;
  const kind = verdict === 'regression' && regressionKind(judged);
  if (kind === 'expired' || kind === 'moved')
    return (kind === 'moved' ? messages.labelMoved : messages.labelExpired)({ outcome });
  if (verdict === 'stopped') return messages.labelStopped();
  if (verdict === 'flaky') return messages.labelFlaky();
  if (verdict === 'changed') return messages.labelChanged({ outcome: 'XFAIL' });
  if (verdict === 'expected') return isFailure(outcome) ? 'XFAIL' : outcome;
  if (verdict === 'fixed' && outcomes.some((each) => isFailure(each) || each === 'SKIP')) return 'XPASS';
  return outcomes.includes(outcome) ? outcome : messages.labelUnexpected({ outcome, expected: outcomes.join('|') });
}

/** How a result failed, as text. */
export function evidenceOf(result: Result): string {
  const exception = result.get(Result.EXCEPTION) ?? result.cause;
  const diff = result.get(Result.DIFF);
  const parts = [exception, diff && !exception.includes(diff) ? diff : '', result.get(Result.TRACEBACK)];
  return parts.filter(Boolean).join('\n\n');
}

/** The file of a result's failure, from the root, with the line and column where they are known. */
export function locationOf(result: Result | undefined): { path: string; line?: number; column?: number } | undefined {
  const [, path, line, column] = /^(.+?)(?::(\d{1,9})(?::(\d{1,9}))?)?$/.exec(result?.get(Result.LOCATION) ?? '') ?? [];
  return path ? { path, line: Number(line) || undefined, column: Number(column) || undefined } : undefined;
}

function notesOn({ result, verdict, expectation: { entries, expired }, before }: Judged): string[] {
  const notes: string[] = [];
  const why = result.get(Result.INEXCUSABLE);
  if (why) notes.push(messages.detailInexcusable({ why }));
  if (why === messages.inexcusableUncaught())
    notes.push(messages.detailSkipLine({ line: skipLine(result.id, messages.unhandledReason()) }));
  if (before) notes.push(contrast(before, result));
  else if (verdict === 'changed') {
    const recorded = entries.flatMap((entry) => entry.signatures).join('|');
    notes.push(messages.detailChanged({ before: recorded, after: result.get(Result.SIGNATURE) ?? '' }));
  }
  for (const entry of expired)
    notes.push(messages.detailExpired({ until: entry.until ?? '', place: formatPlace(entry) }));
  return notes;
}

function causeOf({ result, verdict }: Judged): string {
  if (verdict === 'fixed') return messages.caseFixed();
  return verdict === 'stopped' && result.outcome === 'PASS' ? messages.causeInverted() : result.cause;
}

/** What can be said of a result as it arrives. `findingsIn` adds what only the whole report knows. */
export function findingOf(judged: Judged): Finding {
  const { result, verdict, expectation } = judged;
  const label = labelOf(judged);
  return {
    id: listedId(result),
    verdict,
    judged,
    red: isRed(verdict, []),
    broke: urgencyOf(judged) < 1,
    fullLabel: label,
    label,
    cause: causeOf(judged),
    notes: verdict === 'expected' ? [] : notesOn(judged),
    owners: [],
    entries: expectation.entries,
    failure: ['fixed', 'untested', 'stopped'].includes(verdict) ? undefined : result,
  };
}

/** The findings of a report. */
interface ReportFindings {
  /** The unexpected results, the most urgent first, and then the stale entries. */
  readonly news: readonly Finding[];
  /** That of any result. A test that a filter left out counts as expected, whatever its entry says. */
  readonly of: (judged: Judged) => Finding;
}

const findingsOfReports = new WeakMap<Report, ReportFindings>();

export function findingsIn(report: Report): ReportFindings {
  if (findingsOfReports.has(report)) return findingsOfReports.get(report)!;
  const notices = groupBy(report.notices, ({ id }) => id);
  const renamedFrom = new Map(report.renames.map(({ from, to }) => [to, messages.detailRenamedFrom({ id: from.id })]));
  const renamedTo = new Map(report.renames.map(({ from, to }) => [from, messages.detailRenamedTo({ id: to })]));

  const ownersOfResult = ({ result, expectation: { entries, expired } }: Judged): readonly string[] =>
    ownersOf(result.id, [...entries, ...expired], report.codeOwners);
  const ofResult = (judged: Judged): Finding => {
    const [finding, { id, outcome }] = [findingOf(judged), judged.result];
    const own = [...new Set(notices.get(id)?.map(({ message }) => message))].slice(0, MOST_NOTICES);
    return {
      ...finding,
      owners: ownersOfResult(judged),
      red: isRedIn(report, judged.verdict, id),
      label: !report.against && judged.verdict === 'regression' ? outcome : finding.label,
      notes: [...own, renamedFrom.get(withoutProject(id)) ?? [], ...finding.notes].flat(),
    };
  };
  const ofEntry = (entry: Entry): Finding => ({
    id: entry.id,
    verdict: 'stale',
    red: isRedIn(report, 'stale', entry.id),
    broke: false,
    fullLabel: messages.labelStale(),
    label: messages.labelStale(),
    cause: messages.caseStale(),
    notes: [renamedTo.get(entry) ?? []].flat(),
    owners: ownersOf(entry.id, [entry], report.codeOwners),
    entries: [entry],
  });

  const unexpected = new Map(byUrgency(report.unexpected).map((judged) => [judged, ofResult(judged)]));
  const findings: ReportFindings = {
    news: [...unexpected.values(), ...report.stale.map(ofEntry)],
    of: (judged) =>
      unexpected.get(judged) ?? {
        ...findingOf(judged),
        verdict: 'expected',
        red: false,
        owners:
          judged.verdict === 'expected' &&
          judged.expectation.entries.length === 0 &&
          !judged.result.has(Result.INVERTED)
            ? []
            : ownersOfResult(judged),
      },
  };
  findingsOfReports.set(report, findings);
  return findings;
}

/** For a report that can show only so many: what is red comes first. */
export function redFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted((a, b) => Number(b.red) - Number(a.red));
}

/** The lines of its notes, and one for each of its entries. */
export function noteLines({ notes, entries, verdict, owners }: Finding): string[] {
  const pointers = entries.flatMap((entry) => {
    const reason = entry.reason && verdict !== 'stale' ? `  # ${entry.reason}` : '';
    return entry.line || verdict === 'stale' ? messages.detailEntry({ place: formatPlace(entry) }) + reason : [];
  });
  const owned = owners.length > 0 ? [messages.detailOwner({ owners: owners.join(' ') })] : [];
  return [...notes.flatMap((note) => note.split('\n')), ...owned, ...pointers];
}
