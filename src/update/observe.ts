import { circumstancesOf, factsOf, RUN_CONDITIONS } from '../expectations/conditions.js';
import type { Expectation, Expectations } from '../expectations/expectations.js';
import { legOf } from '../expectations/legs.js';
import { PatternIndex } from '../expectations/indexes.js';
import { literalsOf } from '../expectations/pattern.js';
import { coverageAt } from '../result/coverage.js';
import { append } from '../result/group.js';
import { fileOf, resourceOf, splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { FORMER_SIGNATURE } from '../result/signature.js';
import type { Report } from '../verdict/report.js';
import { Tally, type TallyOptions } from '../verdict/tally.js';
import type { Observation } from './observation.js';
import { type PatternMatches, type ProjectFiles, volatileCandidates } from './volatile.js';

/** What the runs show, as far as an update can depend on it. */
export interface Observed {
  readonly report: Report;
  /** Every result of each test that failed somewhere or that an entry names, by id. */
  readonly observations: ReadonlyMap<string, readonly Observation[]>;
  /** Patterns for titles that may change with each run or machine. */
  readonly candidates: ReadonlyMap<string, PatternMatches>;
}

/** Whether the result's run left out projects, in which its test may do something else. */
export function lacksProjects({ report }: Observed, { run, id }: Observation): boolean {
  const summary = report.runs[run]!;
  return (coverageAt(summary, id) ?? summary.end).someProjects === true;
}

const JUDGED = [
  Result.SIGNATURE,
  FORMER_SIGNATURE,
  Result.FLAKY,
  Result.INEXCUSABLE,
  Result.AROUND,
  Result.INVERTED,
  Result.UNSKIPPED,
];

/** Reads the runs once, and again only if a passing result elsewhere can bear on a failure. */
export function observeRuns(
  runs: readonly StoredRun[],
  expectations: Expectations,
  options: TallyOptions & ProjectFiles & { today: string },
): Observed {
  const tally = new Tally(expectations, options);
  const facts = runs.map(({ header }) => factsOf(header.annotations));
  const observations = new Map<string, Observation[]>();
  const observe = (whole: Result, run: number, known?: Expectation): Observation => {
    const [project, id] = splitProject(listedId(whole));
    const result = new Result(whole.kind, whole.id, whole.outcome);
    for (const name of JUDGED) if (whole.has(name)) result.annotations[name] = whole.annotations[name]!;
    const circumstances = circumstancesOf(whole, project, facts[run]!, options.today);
    return {
      id,
      result,
      circumstances,
      expectation: known ?? expectations.lookup(id, circumstances),
      run,
      place: `${run} ${project}`,
    };
  };
  const keep = (observation: Observation): void => append(observations, observation.id, observation);

  let alone = runs.length === 1;
  runs.forEach((run, index) => {
    tally.read(run, ({ result, verdict, expectation }) => {
      if (result.id.startsWith('[') || result.has(Result.ORIGIN) || result.has(Result.REPEAT)) alone = false;
      if (verdict !== 'expected' || expectation.named.length > 0) keep(observe(result, index, expectation));
    });
  });

  const failures = [...observations.values()]
    .flat()
    .filter(
      ({ id, result, expectation }) =>
        isFailure(result.outcome) && result.kind === 'test' && expectation.named.every((entry) => entry.id !== id),
    );
  const patterns = [...volatileCandidates(failures, runs.length > 1, options)];
  const candidates = new Map<string, PatternMatches>(
    patterns.map(([pattern, byMachine]) => [pattern, { matches: [], byMachine }]),
  );
  if (patterns.length > 0 || (!alone && observations.size > 0)) {
    const index = new PatternIndex(patterns.map(([value]) => ({ literals: literalsOf(value), value })));
    const wanted = new Set(observations.keys());
    observations.clear();
    runs.forEach((run, number) => {
      run.read((result) => {
        const [, id] = splitProject(listedId(result));
        const matches = result.kind === 'test' ? index.find(id) : [];
        if (matches.length === 0 && !wanted.has(id)) return;
        const observation = observe(result, number);
        keep(observation);
        for (const pattern of matches) candidates.get(pattern)!.matches.push(observation);
      });
    });
  }

  for (const { result, facts: own } of tally.missing())
    keep(
      observe(
        result,
        Math.max(
          0,
          facts.findIndex((each) => legOf(each, RUN_CONDITIONS) === legOf(own, RUN_CONDITIONS)),
        ),
      ),
    );

  const resources = [...new Set([...observations.keys(), ...expectations.entries.map(({ id }) => id)])];
  tally.impliedPasses(resources).forEach((passes, run) => passes.forEach((pass) => keep(observe(pass, run))));

  // Where a file did not load, its tests were not tried, which must not be taken for their not being there.
  const unloaded = (id: string): Observation[] =>
    (observations.get(`${fileOf(id)} > <load>`) ?? []).filter(({ result }) => isFailure(result.outcome));
  for (const [id, list] of alone ? [] : observations) {
    for (const load of resourceOf(id) === 'load' ? [] : unloaded(id)) {
      list.push({
        ...load,
        id,
        result: new Result('test', id, 'UNTESTED'),
        expectation: expectations.lookup(id, load.circumstances),
      });
    }
  }
  const report = tally.report();
  const stopped = new Set(report.unexpected.flatMap(({ result, verdict }) => (verdict === 'stopped' ? result.id : [])));
  const marked = (each: Observation): Observation =>
    stopped.has(each.result.id) && (each.result.outcome === 'UNTESTED' || each.result.has(Result.INVERTED))
      ? { ...each, stopped: true }
      : each;
  for (const [id, list] of stopped.size > 0 ? observations : []) observations.set(id, list.map(marked));
  return { report, observations, candidates };
}
