import { fileOf } from '../../result/id.js';
import type { Counts } from './finding.js';
import type { Observation, Search, Sight, Trial } from './trial.js';

interface Entry {
  readonly trial: Trial;
  readonly files: ReadonlySet<string>;
  readonly observation: Observation;
}

const keys = new WeakMap<Trial, string>();

/** Equal for trials that are the same experiment. At a commit, it does not matter which files share the run. */
export function keyOf(trial: Trial): string {
  const { place, files, tests, inOrder = false } = trial;
  if (place) return `${place.loan} ${place.commit}`;
  if (!keys.has(trial)) keys.set(trial, JSON.stringify([files, tests?.toSorted(), inOrder && files.length > 1]));
  return keys.get(trial)!;
}

export function countsOf(sights: readonly Sight[]): Counts {
  return {
    passed: sights.filter(({ state }) => state === 'pass').length,
    failed: sights.filter(({ failure }) => failure).length,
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

  sights(trial: Trial, id: string): Sight[] {
    return this.observations(trial, id).map((observation) => observation.see(id));
  }

  /** How many runs had the file of this id. */
  runsOf(id: string): number {
    return this.#about(id, [...this.#entries.values()].flat()).length;
  }

  /** Has the trial run until it has done so this many times. */
  *repeat(trial: Trial, id: string, times: number): Search<Counts> {
    while (this.observations(trial, id).length < times) yield trial;
    return countsOf(this.sights(trial, id));
  }
}
