/** What a history of runs proves about an entry that allows several outcomes. */
import { namesOf } from '../expectations/conditions.js';
import type { Entry, EntryData } from '../expectations/entry.js';
import { conditionsKey, pinned, subtract } from '../expectations/overlap.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { coverageAt } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import { type Outcome, Result } from '../result/result.js';
import { START_TIME } from '../result/run.js';
import type { Report, RunSummary } from '../verdict/report.js';
import { shardSets } from '../verdict/shards.js';
import { dimensionsOf } from './explain.js';
import type { Observation } from './observation.js';

interface Streak {
  /** Absent where the latest run passed on a retry or had several outcomes, and where none ran the test. */
  readonly outcome: Outcome | undefined;
  readonly length: number;
  /** Whether it is also the last that was seen on every system and in every project. */
  readonly everywhere: boolean;
}

export function isSet({ outcomes }: EntryData): boolean {
  return outcomes.filter((outcome) => outcome !== 'UNTESTED').length > 1;
}

/** When each run began; NaN if it does not say. A shard has the time of its run's first, as their merged file does. */
function startTimes({ runs, conditionNames }: Report): number[] {
  const timeOf = ({ header }: RunSummary): number => Date.parse(header.annotations[START_TIME] ?? '');
  const starts = new Map<RunSummary, number>();
  const timed = runs.filter((run) => !Number.isNaN(timeOf(run))).sort((a, b) => timeOf(a) - timeOf(b));
  for (const { shards } of shardSets(timed, conditionNames)) {
    let round = { start: timeOf(shards[0]!), shards: new Map<number, number>() };
    for (const run of shards) {
      const [shard, time] = [run.header.shard!.index, timeOf(run)];
      if ((round.shards.get(shard) ?? time) !== time) round = { start: time, shards: new Map() };
      round.shards.set(shard, time);
      starts.set(run, round.start);
    }
  }
  return runs.map((run) => starts.get(run) ?? timeOf(run));
}

/** The one outcome of these results, if there is one. */
function agreed(seen: readonly Observation[]): Outcome | undefined {
  const { outcome } = seen[0]!.result;
  return seen.every(({ result }) => result.outcome === outcome && !result.has(Result.FLAKY)) ? outcome : undefined;
}

export class History {
  readonly #report: Report;
  readonly #times: readonly number[];
  readonly #needed: number;
  /** For each run, a value that only its copies share: its start, or else a hash of its results. */
  readonly #identities: readonly (number | string)[];

  constructor(report: Report, needed: number, contentOf: (run: number) => string) {
    this.#report = report;
    this.#times = startTimes(report);
    this.#needed = needed;
    this.#identities = this.#times.map((time, run) => (Number.isNaN(time) ? contentOf(run) : time));
  }

  /** Whether the run tried all that the entry speaks for. Any other can only break a streak. */
  #covers(run: number, { id, conditions }: Entry): boolean {
    const summary = this.#report.runs[run]!;
    const coverage = coverageAt(summary, id);
    if (!coverage) return false;
    // A pattern over several files may reach into any package.
    const { filtered, someFiles, someProjects } = isPattern(fileOf(id)) ? summary.end : coverage;
    return !(someProjects && !namesOf(conditions).includes('project')) && !(isPattern(id) && (filtered || someFiles));
  }

  /** Any of the runs that do not say when they began may be the latest, so they must all agree. */
  #streak(entry: Entry, seen: readonly Observation[]): Streak {
    const timeOf = ({ run }: Observation): number =>
      Number.isNaN(this.#times[run]) ? Number.MAX_VALUE : this.#times[run]!;
    const latestFirst = seen
      .filter(({ result }) => result.outcome !== 'UNTESTED')
      .sort((a, b) => timeOf(b) - timeOf(a));
    const byRun = (some: readonly Observation[]): Observation[][] => [...groupBy(some, timeOf).values()];
    const runs = byRun(latestFirst);
    const outcome = runs[0] && agreed(runs[0]);
    if (!outcome) return { outcome, length: 0, everywhere: false };
    const broken = runs.findIndex((run) => agreed(run) !== outcome);
    const counted = runs
      .slice(0, broken < 0 ? undefined : broken)
      .flat()
      .filter(({ run }) => this.#covers(run, entry));
    const dimensions = dimensionsOf(seen, this.#report.conditionNames);
    const places = groupBy(latestFirst, ({ circumstances }) => conditionsKey(pinned(dimensions, circumstances)));
    const everywhere = [...places.values()].every((place) => agreed(byRun(place)[0]!) === outcome);
    return { outcome, length: new Set(counted.map(({ run }) => this.#identities[run])).size, everywhere };
  }

  /** What is left of a set, given the results that it decides; or else how far it has got. */
  narrow(entry: Entry, seen: readonly Observation[]): { after: EntryData[] } | { note: string } {
    const cellOf = ({ circumstances }: Observation): Entry['conditions'] =>
      pinned(namesOf(entry.conditions), circumstances);
    const cells = [...groupBy(seen, (each) => conditionsKey(cellOf(each))).values()].map((same) => ({
      cell: cellOf(same[0]!),
      ...this.#streak(entry, same),
    }));
    const proved = cells.filter(({ length, everywhere }) => length >= this.#needed && everywhere);
    const leftWithout = (outcomes: readonly string[]): Entry['conditions'][] =>
      proved
        .filter(({ outcome }) => outcomes.includes(outcome!))
        .reduce((left, { cell }) => left.flatMap((conditions) => subtract(conditions, cell)), [entry.conditions]);

    const [conditions, ...more] = leftWithout(['PASS']);
    if (!conditions) return { after: [] };
    const steady = entry.outcomes.find((outcome) => leftWithout(['PASS', outcome]).length === 0);
    const outcomes = entry.outcomes.filter((outcome) => !steady || outcome === steady || outcome === 'UNTESTED');
    // `prune` never adds a line, so an entry that would have to be split in two stays as it is.
    if (more.length === 0 && conditions !== entry.conditions) return { after: [{ ...entry, conditions, outcomes }] };
    if (steady && !proved.some(({ outcome }) => outcome === 'PASS')) return { after: [{ ...entry, outcomes }] };

    const [{ outcome, length: count } = { outcome: undefined, length: 0 }] = cells.sort((a, b) => a.length - b.length);
    const values = { place: formatPlace(entry), id: entry.id, needed: this.#needed };
    if (!outcome || count === 0) return { note: messages.streakNone(values) };
    return { note: (count < this.#needed ? messages.streakSoFar : messages.streakHeld)({ ...values, outcome, count }) };
  }
}
