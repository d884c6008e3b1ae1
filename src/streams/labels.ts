import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { isFailure, Result } from '../result/result.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';

/** QMTest's words for an outcome beside its expectation: PASS, XFAIL, XPASS, `FAIL, expected PASS`. */
export function labelOf({ result: { outcome }, verdict, expectation: { outcomes } }: Judged): string {
  if (verdict === 'flaky') return messages.labelFlaky();
  if (verdict === 'changed') return messages.labelChanged({ outcome: 'XFAIL' });
  if (verdict === 'expected') return isFailure(outcome) ? 'XFAIL' : outcome;
  if (verdict === 'fixed' && outcomes.some(isFailure)) return 'XPASS';
  return outcomes.includes(outcome) ? outcome : messages.labelUnexpected({ outcome, expected: outcomes.join('|') });
}

/** What a person needs to know about an unexpected verdict, beyond the result itself. */
export function notesOn({ result, verdict, expectation: { entries, expired } }: Judged): string[] {
  const notes: string[] = [];
  const why = result.get(Result.INEXCUSABLE);
  if (why) notes.push(messages.detailInexcusable({ why }));
  if (verdict === 'changed') {
    const before = entries.flatMap((entry) => entry.signatures).join('|');
    notes.push(messages.detailChanged({ before, after: result.get(Result.SIGNATURE) ?? '' }));
  }
  for (const entry of expired)
    notes.push(messages.detailExpired({ until: entry.until ?? '', place: formatPlace(entry) }));
  for (const entry of entries) {
    if (entry.line)
      notes.push(messages.detailEntry({ place: formatPlace(entry) }) + (entry.reason ? `  # ${entry.reason}` : ''));
  }
  return notes;
}

/** The one command to type next, and why. */
export function nextStep({
  against,
  unexpected,
  verdicts,
  known,
  reasons,
}: Report): { why: string; command: string } | undefined {
  if (reasons.some(({ kind }) => kind === 'incomplete') || (against && against !== 'entries')) return undefined;
  const acceptable = ({ verdict, result }: Judged): boolean =>
    verdict === 'changed' || (verdict === 'regression' && !result.has(Result.INEXCUSABLE));
  if (unexpected.some(acceptable)) {
    return { why: against ? messages.nextAccept() : messages.nextFirstAccept(), command: 'npx qmexpect accept' };
  }
  if (reasons.some(({ kind }) => kind === 'problem') || verdicts.regression > 0) return undefined;
  if (verdicts.fixed + verdicts.stale > 0) return { why: messages.nextPrune(), command: 'npx qmexpect prune' };
  return known.count > 0 ? { why: messages.nextBrowse(), command: 'npx qmexpect gui' } : undefined;
}
