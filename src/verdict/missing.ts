/** Under `strict`: the files and tests that whole runs should have had, and lack. */
import { type Facts, factsOf } from '../expectations/conditions.js';
import type { Expectations } from '../expectations/expectations.js';
import { legNames, legOf, ofSameLeg } from '../expectations/legs.js';
import { pairIds } from '../expectations/pairing.js';
import { messages } from '../messages/catalogue.js';
import { couldHaveSeen, coverageAt, isNarrowedByCall, partsAt } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import { fileOf, resourceOf, withoutProject, withProject } from '../result/id.js';
import type { Result } from '../result/result.js';
import { type PartSummary, START_TIME, STRICT_PACKAGE } from '../result/run.js';
import { completeRuns } from './activity.js';
import { missingResult, passedIn, type Strict, type Tracked, uncollected } from './judge-result.js';
import type { Findings, RunSummary } from './report.js';
import { shardProblems } from './shards.js';
import type { TestLog } from './test-log.js';

/** A result that stands for what is missing, and the facts that its entries are checked against. */
export interface Missing {
  readonly result: Result;
  readonly facts: Facts;
}

export interface Lacking {
  readonly missing: readonly Missing[];
  /** Git could not say which files there are. */
  readonly withoutGit?: boolean;
  /** What keeps us from knowing that nothing else is missing. */
  readonly problems?: readonly string[];
}

/** Why a baseline cannot say which tests these legs had. */
function baselineGaps({ runs = [] }: Expectations, legs: readonly Facts[], listed?: ReadonlySet<string>): string[] {
  const earlier = runs.map(({ header }) => ({ facts: factsOf(header.annotations) }));
  const partial = runs.filter(({ end }) => !end.complete || isNarrowedByCall(end));
  const absent = legs.filter((facts) => ofSameLeg(earlier, facts, listed).length === 0);
  return [
    ...partial.map(({ source }) => messages.baselinePartial({ source })),
    ...shardProblems(runs, listed),
    ...new Set(
      absent.map((facts) =>
        messages.baselineLacksLeg({ leg: legOf(facts, legNames([...earlier.map((run) => run.facts), facts], listed)) }),
      ),
    ),
  ];
}

/** The facts of each leg among the runs. */
function legsOf(runs: readonly RunSummary[]): Facts[] {
  const byLeg = groupBy(runs, ({ header }) => JSON.stringify({ ...header.annotations, [START_TIME]: '' }));
  return Array.from(byLeg.values(), ([first]) => factsOf(first!.header.annotations));
}

/** The tests that passed in the baseline, that `legsAt` expects, and that the runs have under no old or new id. */
function goneTests(baseline: Expectations, log: TestLog, legsAt: (id: string) => Facts[], today: string): Missing[] {
  const seen = new Set(Array.from(log.tests(), ({ id }) => id));
  const earlier = new Set<string>();
  const gone = new Map<string, { id: string; facts: Facts }>();
  for (const { id: rest, conditions } of baseline.entries) {
    const project = conditions[0]?.values[0] ?? '';
    const id = withProject(rest, project);
    earlier.add(id);
    if (seen.has(id)) continue;
    const facts = legsAt(rest).find((each) =>
      passedIn(baseline, rest, { facts: each, project, target: undefined, today }),
    );
    if (facts) gone.set(id, { id, facts });
  }
  const come = gone.size > 0 ? [...seen].filter((id) => !earlier.has(id) && !resourceOf(id)) : [];
  for (const { from } of pairIds(
    [...gone.values()],
    come.map((id) => ({ id })),
    { anyOfEquals: true },
  ))
    gone.delete(from.id);
  return Array.from(gone.values(), ({ id, facts }) => ({ result: missingResult(id, 'gone'), facts }));
}

/** Looks for missing files and tests wherever `strict` holds and the runs could have seen them. */
export function missingFrom(
  findings: Pick<Findings, 'runs' | 'whole' | 'conditionNames'>,
  log: TestLog,
  { tracked, onDisk, baseline, inPackagesOnly }: Strict,
  today: string,
): Lacking {
  const { runs, conditionNames } = findings;
  const complete = new Set(completeRuns(findings).flat());
  // A shard that the config chooses is all that any run will have.
  const lacksResults = (run: RunSummary): boolean =>
    !complete.has(run) && !(run.end.complete && run.end.narrowedByConfig);
  const parts = runs.flatMap(({ end }): readonly Partial<PartSummary>[] => end.parts ?? [end]);
  const canLook = parts.some((part) => !part.notRun && !isNarrowedByCall(part) && (!inPackagesOnly || part.strict));
  if (!canLook || runs.some(lacksResults)) return { missing: [] };

  const legsByFile = new Map<string, Facts[]>();
  const legsAt = (id: string): Facts[] => {
    if (!legsByFile.has(fileOf(id))) {
      const there = runs.filter((run) => coverageAt(run, id));
      const isStrict = !inPackagesOnly || there.some(({ end }) => partsAt(end, id).some(({ strict }) => strict));
      const legs = isStrict && there.every((run) => couldHaveSeen(run, id)) ? legsOf(there) : [];
      legsByFile.set(
        fileOf(id),
        inPackagesOnly ? legs.map((facts) => new Map(facts).set(STRICT_PACKAGE, 'true')) : legs,
      );
    }
    return legsByFile.get(fileOf(id))!;
  };
  const ran = new Set(runs.flatMap(({ activity }) => activity.files.map(withoutProject)));
  // Another tool's ids need not be paths.
  const { paths, problem }: Tracked = runs.every(({ end }) => end.loaded) ? tracked() : { paths: [] };
  const files = uncollected(ran, paths ?? [], onDisk).flatMap((result) => {
    const [facts] = legsAt(result.id);
    return facts ? { result, facts } : [];
  });
  return {
    missing: [...files, ...(baseline ? goneTests(baseline, log, legsAt, today) : [])],
    withoutGit: !paths && !problem,
    problems: [
      ...(problem ? [messages.redGitRefuses({ problem })] : []),
      ...(baseline ? baselineGaps(baseline, legsOf(runs), conditionNames) : []).map((gap) =>
        messages.redBaselineUnfit({ problem: gap }),
      ),
    ],
  };
}
