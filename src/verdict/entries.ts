/** What became of the entries, once all results are in: which are stale, have moved, are misspelt, or matched nothing. */
import type { Entry } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { compareIds, resourceOf, withoutProject } from '../result/id.js';
import { completeRuns, wholeRuns } from './activity.js';
import { consensusOf, type RunEvidence } from './evidence.js';
import { type Checkout, findMoves, placeOf, projectRenames } from './moves.js';
import type { TestPair } from './pair-runs.js';
import type { Findings } from './report.js';
import { type Base, compareWithBase } from './since-base.js';
import { correctedSpellings } from './spellings.js';
import type { TestLog } from './test-log.js';
import { correctedConditions, type Regression } from './unapplied.js';

/** What judging the runs has gathered. */
export interface Seen extends Checkout, Pick<Findings, 'runs' | 'whole' | 'unexpected'> {
  readonly expectations: Expectations;
  readonly base?: Base | undefined;
  readonly pairs?: readonly TestPair[] | undefined;
  readonly isStep?: boolean;
  readonly today: string;
  /** One for each run. */
  readonly evidence: readonly RunEvidence[];
  readonly log: TestLog;
  /** The entries that named a result. */
  readonly named: ReadonlySet<Entry>;
  readonly regressions: readonly Regression[];
  readonly showsGone: (entry: Entry) => boolean;
}

type Review = Pick<Findings, 'stale' | 'renames' | 'mends' | 'idle' | 'sinceBase' | 'listSummary'>;

/** The entries that named no result, apart from those that also speak of other packages. */
function unusedEntries({ expectations: { kind, entries }, named }: Seen): Entry[] {
  if (named.size === entries.length) return [];
  return entries
    .filter((entry) => !named.has(entry) && !entry.shared && !(kind === 'run' && resourceOf(entry.id)))
    .sort((a, b) => compareIds(a.id, b.id));
}

export function reviewEntries(seen: Seen): Review {
  const { expectations, runs, whole, evidence, log, regressions, base, exists, showsGone } = seen;
  const { kind, entries, conditionNames, baseline } = expectations;
  const allRuns = consensusOf(evidence, conditionNames);
  const provesGone = (entry: Entry): boolean =>
    allRuns(entry, (run) => run.provesGone(entry, kind, exists)) && showsGone(entry);
  const unused = unusedEntries(seen);
  const stale = unused.filter(provesGone);

  const filesInProjects = runs.flatMap(({ activity }) => activity.files);
  const files = new Set(filesInProjects.map(withoutProject));
  const ownFiles = seen.isStep && runs.some(({ end }) => end.parts) ? files : undefined;
  const sinceBase = base && compareWithBase(base, { ...seen, baseline, provesGone, isCurrent: showsGone, ownFiles });
  const { renames, corrections: moves } = findMoves({ ...seen, entries, unused, stale, files: [...files] });
  // An earlier run, or QMTest's rules, have no lines to correct.
  if (kind !== 'entries') return { stale, renames, mends: [], idle: [], ...sinceBase };

  const isEverything = wholeRuns({ runs, whole, conditionNames }).flat().length === runs.length;
  const corrections = [
    ...moves,
    ...(isEverything ? projectRenames(entries, regressions, filesInProjects) : []),
    ...correctedConditions(regressions),
    ...correctedSpellings(unused, log, files, isEverything),
  ];
  const mends = new Map(corrections.map((correction) => [correction.from, correction]));

  const complete = new Set(completeRuns({ runs, whole, conditionNames }).flat());
  const completeOnes = consensusOf(
    evidence.filter((_, index) => complete.has(runs[index]!)),
    conditionNames,
  );
  const explained = new Set([...stale, ...mends.keys()]);
  const unmatched = unused.filter(
    (entry) => !explained.has(entry) && completeOnes(entry, (run) => run.findsIdle(entry)),
  );
  // A signature shows that some run had the test. If its file is still there, that was the other config's.
  const hasOtherConfig = unmatched.length > 0 && seen.hasSeveralConfigs?.();
  const idle = unmatched.filter(
    (entry) => !(hasOtherConfig && entry.signatures.length > 0 && exists(placeOf(entry.id))),
  );
  return { stale, renames, mends: [...mends.values()], idle, ...sinceBase };
}
