/** Leads the searches of all suspects at once, so that they share their runs. */
import { groupBy } from '../../result/group.js';
import { diagnose } from './diagnose.js';
import { aloneTrials, countsOf, Evidence, keyOf } from './evidence.js';
import type { Finding, Range } from './finding.js';
import type { History } from './past.js';
import type { Observation, Search, TrialOutcome, Trial } from './trial.js';

export interface Question {
  readonly ids: readonly string[];
  /** The run of the suspects' files, which has been made already. */
  readonly first: { readonly trial: Trial; readonly observation: Observation | undefined };
  /** The files of the whole run, in its order. */
  readonly files: readonly string[];
  readonly history: History | undefined;
  readonly listed?: ReadonlySet<string>;
}

export interface Answer {
  readonly id: string;
  readonly finding: Finding;
  /** How many runs its file was in. */
  readonly runs: number;
}

/** Makes one run, to narrow this range if there is one. Nothing stands for an interruption. */
export type Experiment = (trial: Trial, range: Range | undefined) => Promise<Observation | undefined>;

interface Case {
  readonly id: string;
  readonly search: Search<Finding>;
  wants?: Trial;
  range?: Range;
  finding?: Finding;
}

function flakiness(outcomes: readonly TrialOutcome[]): Finding | undefined {
  const counts = countsOf(outcomes);
  const failure = outcomes.find((outcome) => outcome.failure)?.failure;
  return failure && counts.passed > 0 ? { kind: 'flaky', failure, ...counts } : undefined;
}

/** Today's questions come first, so that all suspects go through the history in step. */
function nextTrial(open: readonly Case[], last: Trial): [Trial, Case] {
  const today = open.find(({ wants }) => !wants!.place);
  if (today) return [today.wants!, today];
  const byPlace = groupBy(open, ({ wants }) => keyOf(wants!));
  const asking = byPlace.get(keyOf(last)) ?? [...byPlace.values()].sort((a, b) => b.length - a.length)[0]!;
  return [{ ...asking[0]!.wants!, files: [...new Set(asking.flatMap(({ wants }) => wants!.files))] }, asking[0]!];
}

export async function investigate(question: Question, experiment: Experiment): Promise<Answer[]> {
  const { ids, first, files, history, listed } = question;
  const evidence = new Evidence();
  const context = { evidence, together: first.trial, files, history, listed, polluters: [] };
  const alone = first.observation && aloneTrials(ids, first.trial, first.observation);
  const cases = ids.map((id) => {
    const narrowed = (range: Range): void => void (self.range = range);
    const self: Case = { id, search: diagnose({ id, alone: alone?.get(id) ?? first.trial, narrowed }, context) };
    return self;
  });

  let open = cases;
  let { trial, observation } = first;
  while (observation) {
    evidence.add(trial, observation);
    for (const suspect of open) {
      const flaky = trial.place ? undefined : flakiness(evidence.outcomes(trial, suspect.id));
      const next = flaky ? suspect.search.return(flaky) : suspect.search.next();
      if (next.done) suspect.finding = next.value;
      else suspect.wants = next.value;
    }
    open = open.filter(({ finding }) => !finding);
    if (open.length === 0) break;
    const [wanted, { range }] = nextTrial(open, trial);
    trial = wanted;
    observation = await experiment(trial, trial.place && range);
  }
  return cases.map(({ id, finding, range }) => ({
    id,
    finding: finding ?? { kind: 'unknown', why: 'interrupted', ...(range && { range }) },
    runs: evidence.runsOf(id),
  }));
}
