/** What `qmexpect check` tells a reviewer, in order. Each report only draws it. */
import { type Growth, growthMessage } from '../expectations/compare.js';
import { type CodeOwners, ownersOf } from '../expectations/owners.js';
import { messages } from '../messages/catalogue.js';
import { accountOf } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { compareIds, resourceOf } from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { nameOfBase } from '../result/run.js';
import { assertionsOf, failsAlike, type Fate, type FateKind, FATES, repeatsOf, WORSE } from '../verdict/fates.js';
import type { CheckFindings, Report } from '../verdict/report.js';
import { contrast, type Finding, findingOf, findingsIn } from './findings.js';
import { knownSentence } from './notices.js';

export interface Section {
  readonly title: string;
  readonly red: boolean;
  readonly count: number;
  /** Its first findings. */
  findings(most: number): Finding[];
}

const TITLES: Partial<Record<FateKind, () => string>> = {
  broke: messages.checkTitleBroke,
  neverPasses: messages.checkTitleNeverPasses,
  stopped: messages.checkTitleStopped,
  emptied: messages.checkTitleEmptied,
  fewerAssertions: messages.checkTitleFewerAssertions,
  newFailure: messages.checkTitleNewFailure,
  newNotRun: messages.checkTitleNewNotRun,
  unsteady: messages.checkTitleUnsteady,
  unlisted: messages.checkTitleUnlisted,
  changed: messages.checkTitleChanged,
  retried: messages.checkTitleRetried,
  redAlready: messages.checkTitleRedAlready,
  fixed: messages.checkTitleFixed,
  deleted: messages.checkTitleDeleted,
};

/** What the two results say between them. */
function notesOnFate({ kind, before, now }: Fate): string[] {
  if (!now) return [];
  const { result, expectation } = now.judged;
  const notes: string[] = [];
  if (before && before.id !== now.id) notes.push(messages.checkWasCalled({ id: before.id }));
  if (before?.state === 'failed' && now.state === 'failed' && !failsAlike(before, now))
    notes.push(contrast(accountOf(before.judged.result), result));
  if (kind === 'emptied' || kind === 'fewerAssertions')
    notes.push(messages.checkAssertions({ before: assertionsOf(before), now: assertionsOf(now) }));
  if (kind === 'unsteady' || kind === 'neverPasses') {
    const [repeats, cause] = [repeatsOf(now), result.get(Result.REPEAT_CAUSE) ?? ''];
    const count = repeats.filter((outcome) => outcome !== 'PASS').length;
    notes.push(messages.checkRepeats({ count, times: repeats.length, cause }));
  }
  if (kind === 'broke' && expectation.outcomes.some(isFailure)) notes.push(messages.checkListedButBroke());
  if (kind === 'fixed' && resourceOf(now.id) === 'load') notes.push(messages.checkLoadsNow());
  return notes;
}

function causeOfFate({ kind, now }: Fate): string {
  if (!now) return kind === 'stopped' ? messages.checkGone() : '';
  if (now.state === 'marked') return messages.checkMarked();
  const { result } = now.judged;
  return now.state === 'passed' && kind !== 'retried' ? '' : result.cause;
}

function labelOfFate({ now }: Fate): string {
  if (!now) return messages.checkLabelGone();
  return now.state === 'passed' || now.state === 'failed' ? now.judged.result.outcome : messages.labelStopped();
}

/** `usual` is what an ordinary report would say of the result, such as that its entry has expired or moved. */
function findingOfFate(fate: Fate, red: boolean, usual: Finding | undefined, codeOwners?: CodeOwners): Finding {
  const { kind, before, now } = fate;
  const label = labelOfFate(fate);
  const failure = now?.state === 'failed' ? now.judged.result : undefined;
  const verdict = red ? 'regression' : kind === 'fixed' ? 'fixed' : 'changed';
  const ofEntries = now?.judged.verdict === 'regression' ? findingOf(now.judged).notes : [];
  return {
    id: (now ?? before)!.id,
    verdict,
    judged: failure && { ...now!.judged, verdict },
    red,
    broke: red,
    label,
    fullLabel: label,
    cause: causeOfFate(fate),
    notes: [...new Set([...notesOnFate(fate), ...ofEntries, ...(usual?.verdict === 'regression' ? usual.notes : [])])],
    owners: red ? ownersOf((now ?? before)!.id, now?.judged.expectation.entries ?? [], codeOwners) : [],
    entries: now?.judged.expectation.entries ?? [],
    failure,
  };
}

function findingOfGrowth(growth: Growth, red: boolean): Finding {
  const label = growth.entry.outcomes.join('|');
  const verdict = red ? 'regression' : 'changed';
  const [cause, entries] = [growthMessage(growth), [growth.entry]];
  return { id: growth.id, verdict, red, broke: false, label, fullLabel: label, cause, notes: [], owners: [], entries };
}

function sectionOf<Item>(title: string, red: boolean, items: readonly Item[], draw: (item: Item) => Finding): Section {
  return { title, red, count: items.length, findings: (most) => items.slice(0, most).map(draw) };
}

export function sectionsOf(report: Report, { check, fates }: CheckFindings): Section[] {
  const { news } = findingsIn(report);
  const usual = new Map(news.map((finding) => [finding.judged?.result, finding]));
  const byKind = groupBy(fates, ({ kind }) => kind);
  const idOf = ({ before, now }: Fate): string => (now ?? before)!.id;
  const isEnforced = !check.allowGrowth;
  const sections = FATES.flatMap((kind): Section[] => {
    const [title, red] = [TITLES[kind]?.(), isEnforced && kind in WORSE];
    if (!title) return [];
    const own = (byKind.get(kind) ?? []).sort((a, b) => compareIds(idOf(a), idOf(b)));
    const draw = (fate: Fate): Finding =>
      findingOfFate(fate, red, fate.now && usual.get(fate.now.judged.result), report.codeOwners);
    if (kind !== 'unlisted') return [sectionOf(title, red, own, draw)];
    const growth = report.sinceBase?.change.growth ?? [];
    return [
      sectionOf(messages.checkTitleGrowth(), isEnforced, growth, (each) => findingOfGrowth(each, isEnforced)),
      sectionOf(title, red, own, draw),
    ];
  });
  // What `--strict` or `--fail-on` make red, and all that is red where no fate decides.
  const shownRed = new Set(
    isEnforced ? fates.flatMap(({ kind, now }) => (kind in WORSE && now?.judged.result) || []) : [],
  );
  const others = news.filter(({ red, judged }) => red && !(judged && shownRed.has(judged.result)));
  const other = sectionOf(messages.checkTitleOthers(), true, others, (finding) => finding);
  return (shownRed.size > 0 ? [...sections, other] : [other, ...sections]).filter(({ count }) => count > 0);
}

/** One line on the run as a whole. `asText` keeps the name of a branch from being read as markup. */
export function figuresOf(report: Report, { check, fates }: CheckFindings, asText: (name: string) => string): string[] {
  const count = (wanted: FateKind): number => fates.filter(({ kind }) => kind === wanted).length;
  const [passed, added, renamed] = [
    report.statistics.outcomes.PASS - report.statistics.markedToFail,
    count('added'),
    count('renamed'),
  ];
  const sentences = [
    fates.length > 0 && messages.checkFigures({ base: asText(nameOfBase(check)), passed }),
    added > 0 && messages.checkAdded({ count: added }),
    renamed > 0 && messages.checkRenamed({ count: renamed }),
    ...knownSentence(report),
    check.allowGrowth && messages.checkAllowed(),
  ].filter(Boolean);
  return sentences.length > 0 ? [sentences.join(' ')] : [];
}
