import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import { splitProject } from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { type Judged, regressionKind } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { contrast } from './contrast.js';

/** The most notices that one result shows. */
const NOTICES = 5;

/** QMTest's words for an outcome beside its expectation: PASS, XFAIL, XPASS, `FAIL, expected PASS`. */
export function labelOf(judged: Judged): string {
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
  if (verdict === 'fixed' && outcomes.some(isFailure)) return 'XPASS';
  return outcomes.includes(outcome) ? outcome : messages.labelUnexpected({ outcome, expected: outcomes.join('|') });
}

/** What a person needs to know about an unexpected verdict, beyond the result itself. */
export function notesOn({ result, verdict, expectation: { entries, expired }, before }: Judged): string[] {
  const notes: string[] = [];
  const why = result.get(Result.INEXCUSABLE);
  if (why) notes.push(messages.detailInexcusable({ why }));
  if (before) notes.push(contrast(before, result));
  else if (verdict === 'changed') {
    const recorded = entries.flatMap((entry) => entry.signatures).join('|');
    notes.push(messages.detailChanged({ before: recorded, after: result.get(Result.SIGNATURE) ?? '' }));
  }
  for (const entry of expired)
    notes.push(messages.detailExpired({ until: entry.until ?? '', place: formatPlace(entry) }));
  for (const entry of entries) {
    if (entry.line)
      notes.push(messages.detailEntry({ place: formatPlace(entry) }) + (entry.reason ? `  # ${entry.reason}` : ''));
  }
  return notes;
}

/** Without expectations, an outcome needs no "expected PASS". */
export function labelIn({ against }: Report, judged: Judged): string {
  return !against && judged.verdict === 'regression' ? judged.result.outcome : labelOf(judged);
}

/** What the report as a whole knows about one unexpected result or stale entry: its notices, and a likely rename. */
export interface News {
  readonly ofResult: (judged: Judged) => string[];
  readonly ofEntry: (entry: Entry) => string[];
}

export function newsIn({ notices, renames }: Report): News {
  const byId = groupBy(notices, ({ id }) => id);
  const renamedFrom = new Map(renames.map(({ from, to }) => [to, [messages.detailRenamedFrom({ id: from.id })]]));
  const renamedTo = new Map(renames.map(({ from, to }) => [from, [messages.detailRenamedTo({ id: to })]]));
  return {
    ofResult: ({ result: { id } }) => [
      ...[...new Set(byId.get(id)?.map(({ message }) => message))].slice(0, NOTICES),
      ...(renamedFrom.get(splitProject(id)[1]) ?? []),
    ],
    ofEntry: (entry) => renamedTo.get(entry) ?? [],
  };
}

/** How many failures the list has excused, if any. */
export function knownSentence({ known }: Report): string[] {
  if (known.count === 0) return [];
  return [known.unexplained > 0 ? messages.knownFailures(known) : messages.knownExplained(known)];
}
