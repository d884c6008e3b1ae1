/** What the reader should know of the list, though it is no reason for red. */
import { type Entry, expiresSoon } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { type CodeOwners, ownerInReason, ownersOf } from '../expectations/owners.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import { fileOf, resourceOf } from '../result/id.js';
import { ungatedNotices } from './activity.js';
import type { Seen } from './entries.js';
import { type Judged, urgencyOf } from './judge.js';
import type { Correction, Findings, Notice } from './report.js';
import { shardSets } from './shards.js';
import { unappliedNotices } from './unapplied.js';

const TESTS_NAMED = 3;

/** What is wrong with the line, without its place. */
export function correctionMessage({ kind, to, tests }: Correction): string {
  if (!to) return messages.mendUncertain({ ids: tests.slice(0, TESTS_NAMED).join('\n  ') });
  return (kind === 'move' ? messages.mendMove : messages.mendSpelling)({ line: formatEntry(to) });
}

export function expiryMessage({ id, until = '', reason }: Entry, codeOwners?: CodeOwners): string {
  const words = [...(ownerInReason(reason) ? [] : ownersOf(id, [], codeOwners)), reason].filter(Boolean).join(' ');
  return messages.noticeExpiring({ until, id: words ? `${id}  # ${words}` : id });
}

function about(entry: Entry, message: string): Notice {
  return { entry, message: `${formatPlace(entry)}: ${message}` };
}

/** A failure in a file that is listed as not loading, and now loads, is progress, though it reads like a break. */
function newlyReached(unexpected: readonly Judged[]): Notice[] {
  const loading = unexpected.filter(({ verdict, result }) => verdict === 'fixed' && resourceOf(result.id) === 'load');
  const files = new Set(loading.map(({ result }) => fileOf(result.id)));
  return unexpected
    .filter((judged) => files.has(fileOf(judged.result.id)) && urgencyOf(judged) === 0)
    .map(({ result }) => ({ id: result.id, message: messages.noticeNewlyReached() }));
}

/** The patterns that are also a test's very id but for an escape, as `2 * 3` is for `2 \* 3`. Each comes with that id. */
function unescapedPatterns({ named, log }: Seen): Map<Entry, string> {
  const patterns = groupBy(
    [...named].filter(({ id }) => isPattern(id)),
    ({ id }) => id,
  );
  const found = new Map<Entry, string>();
  for (const id of patterns.size > 0 ? log.idsHolding('\\*') : [])
    for (const entry of patterns.get(id.replaceAll('\\*', '*')) ?? []) found.set(entry, id);
  return found;
}

interface Extras {
  /** The annotations in which the baseline differs, where it excused something. */
  readonly baselineLabels: ReadonlySet<string>;
  /** `strict` could not ask git which test files there are. */
  readonly withoutGit: boolean | undefined;
}

export function noticesOf(findings: Omit<Findings, 'notices'>, seen: Seen & Extras): Notice[] {
  const { regressions, named, baselineLabels, today } = seen;
  const shardLabels = new Set(shardSets(findings.runs, findings.conditionNames).flatMap(({ labels }) => labels));
  const { runs, mends, renames, idle, inBaseline } = findings;
  const byId = groupBy(regressions, ({ id }) => id);
  const told = new Set(renames.map(({ from }) => from));
  const mending = mends.flatMap((mend): Notice[] => {
    const notice = about(mend.from, correctionMessage(mend));
    const explained = mend.tests
      .flatMap((id) => byId.get(id) ?? [])
      .map(({ result }) => ({ ...notice, id: result.id }));
    return told.has(mend.from) ? [] : explained.length > 0 ? explained.slice(0, TESTS_NAMED) : [notice];
  });
  // A workspace's pattern may be several entries here.
  const expiring = new Map(
    [...named].flatMap((entry) => (expiresSoon(entry, today) ? [[formatPlace(entry), entry]] : [])),
  );
  return [
    ...[...new Set(runs.flatMap(({ end }) => end.notices ?? []))].map((message) => ({ message })),
    ...(findings.comparison?.check.allowGrowth ? findings.comparison.problems.map((message) => ({ message })) : []),
    ...ungatedNotices(findings),
    ...(seen.withoutGit ? [{ message: messages.noticeNoGit() }] : []),
    ...(inBaseline ? [{ message: messages.noticeBaseline({ count: inBaseline }) }] : []),
    ...[...baselineLabels].map((name) => ({ message: messages.noticeBaselineLabel({ name }) })),
    ...[...shardLabels].map((name) => ({ message: messages.noticeShardLabel({ name }) })),
    ...regressions.flatMap(unappliedNotices),
    ...newlyReached(findings.unexpected),
    ...regressions
      .filter(({ id }) => resourceOf(id) === 'load' && seen.expectations.skipsIn(fileOf(id)))
      .map(({ id, result }) => ({ id: result.id, message: messages.noticeSkipCannotLoad({ id }) })),
    ...[...expiring.values()]
      .sort((a, b) => a.until!.localeCompare(b.until!))
      .map((entry) => about(entry, expiryMessage(entry, seen.codeOwners))),
    ...[...unescapedPatterns(seen)].map(([entry, id]) => about(entry, messages.noticeUnescaped({ id }))),
    ...mending,
    ...idle.map((entry) => about(entry, messages.noticeIdle({ id: entry.id }))),
  ];
}
