import { groupBy } from '../../result/group.js';
import { fileOf, resourceOf, SEPARATOR } from '../../result/id.js';
import type { Counts } from './finding.js';
import type { Observation, Search, TrialOutcome, Trial } from './trial.js';

/** How often each side of a finding runs. Five failures against five passes are luck once in 252 times. */
export const REPEATS = 5;
/** A test that is known to be flaky offers many wrong commits in turn, so each must clear a higher bar. */
const ODDS_WHEN_FLAKY = 1 / 10_000;
const MOST_REPEATS = 30;

export interface Side extends Counts {
  readonly runs: number;
}

/** Fisher's exact test: the chance that every pass would fall to the parent, if both sides were alike. */
function luck(culprit: Side, parent: Side): number {
  let chance = 1;
  for (let pass = 0; pass < parent.passed; pass++)
    chance *= (parent.runs - pass) / (parent.runs + culprit.failed - pass);
  return chance;
}

/** Which side must run again, if the runs so far neither prove the case nor are all that it is worth. */
export function weigh(culprit: Side, parent: Side, flaky: boolean): 'culprit' | 'parent' | 'proven' | 'hopeless' {
  // In rounds, since a change of sides costs a checkout and perhaps a build.
  const round = Math.ceil(Math.min(culprit.runs, parent.runs) / REPEATS) * REPEATS;
  if (culprit.runs < round) return 'culprit';
  if (parent.runs < round) return 'parent';
  const clean = !flaky && culprit.failed >= REPEATS && parent.passed === parent.runs;
  if (clean || luck(culprit, parent) <= ODDS_WHEN_FLAKY) return 'proven';
  if (round >= MOST_REPEATS) return 'hopeless';
  return culprit.runs <= parent.runs && culprit.runs === round ? 'culprit' : 'parent';
}

/** Up to this many suspects in a file each run by themselves. More than that share as many runs. */
const MOST_TRIALS = 3;

/** The tests that must run for a test or a hook to run. */
export function testsFor(id: string, testsOfFile: readonly string[]): readonly string[] {
  if (!resourceOf(id)) return [id];
  const suite = id.slice(0, id.lastIndexOf(SEPARATOR)) + SEPARATOR;
  return testsOfFile.filter((test) => test.startsWith(suite));
}

/** By suspect, the trial that leaves out the rest of its file: `together` itself, where nothing can be left out. */
export function aloneTrials(ids: readonly string[], together: Trial, seen: Observation): Map<string, Trial> {
  const trials = new Map(ids.map((id) => [id, together]));
  const needs = (id: string): readonly string[] => testsFor(id, seen.testsIn(fileOf(id)));
  const separable = ids.filter((id) => needs(id).length < seen.testsIn(fileOf(id)).length);
  const turns = [...groupBy(separable, fileOf).values()].flatMap((inFile) =>
    inFile.map((id, index) => ({ id, turn: index % MOST_TRIALS })),
  );
  for (const sharing of groupBy(turns, ({ turn }) => turn).values()) {
    const own = sharing.map(({ id }) => id);
    const trial = { files: [...new Set(own.map(fileOf))], tests: [...new Set(own.flatMap(needs))] };
    for (const id of own) trials.set(id, trial);
  }
  return trials;
}

interface Entry {
  readonly trial: Trial;
  readonly files: ReadonlySet<string>;
  readonly observation: Observation;
}

const keys = new WeakMap<Trial, string>();

/** Equal for trials that are the same experiment. At a commit, it does not matter which files share the run. */
export function keyOf(trial: Trial): string {
  const { place, files, tests, inOrder = false } = trial;
  if (place) return `${place.borrowing} ${place.commit}`;
  if (!keys.has(trial)) keys.set(trial, JSON.stringify([files, tests?.toSorted(), inOrder && files.length > 1]));
  return keys.get(trial)!;
}

export function countsOf(outcomes: readonly TrialOutcome[]): Counts {
  return {
    passed: outcomes.filter(({ state }) => state === 'pass').length,
    failed: outcomes.filter(({ failure }) => failure).length,
  };
}

/** Every run so far. All suspects read the same runs, so one that another has asked for costs nothing. */
export class Evidence {
  readonly #entries = new Map<string, Entry[]>();

  add(trial: Trial, observation: Observation): void {
    const entry = { trial, files: new Set(trial.files), observation };
    this.#entries.set(keyOf(trial), [...(this.#entries.get(keyOf(trial)) ?? []), entry]);
  }

  #about(id: string, entries: readonly Entry[] = []): Entry[] {
    return entries.filter(({ files }) => files.has(fileOf(id)));
  }

  observations(trial: Trial, id: string): Observation[] {
    return this.#about(id, this.#entries.get(keyOf(trial))).map(({ observation }) => observation);
  }

  outcomes(trial: Trial, id: string): TrialOutcome[] {
    return this.observations(trial, id).map((observation) => observation.see(id));
  }

  /** How many runs had the file of this id. */
  runsOf(id: string): number {
    return this.#about(id, [...this.#entries.values()].flat()).length;
  }

  /** Has the trial run until it has done so this many times. */
  *repeat(trial: Trial, id: string, times: number): Search<Counts> {
    while (this.observations(trial, id).length < times) yield trial;
    return countsOf(this.outcomes(trial, id));
  }
}
