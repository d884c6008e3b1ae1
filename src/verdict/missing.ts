/** Under `strict`: the files and tests that whole runs should have had, and lack. */
import { type Facts, factsOf } from '../expectations/conditions.js';
import type { Expectations } from '../expectations/expectations.js';
import { legNames, legOf, ofSameLeg } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { fileId, resourceOf, splitProject, withProject } from '../result/id.js';
import { Result } from '../result/result.js';
import { PACKAGE, START_TIME } from '../result/run.js';
import { isPartial } from './activity.js';
import { lostTests } from './lost-tests.js';
import type { RunSummary } from './report.js';
import { shardProblems } from './shards.js';
import { missing, passedIn, type Strict, uncollected } from './strict.js';

/** A result that stands for what is missing, and the facts that its entries are checked against. */
export interface Missing {
  readonly result: Result;
  readonly facts: Facts;
}

export interface Lacking {
  readonly missing: readonly Missing[];
  /** Git could not say which files there are. */
  readonly untracked?: boolean;
  /** What keeps us from knowing that nothing else is missing. */
  readonly problems?: readonly string[];
}

/** Why a baseline cannot say which tests these legs had. */
function baselineGaps({ runs = [] }: Expectations, legs: readonly Facts[], listed?: ReadonlySet<string>): string[] {
  const earlier = runs.map(({ header }) => ({ facts: factsOf(header.annotations) }));
  const partial = runs.filter(({ end }) => !end.complete || (isPartial(end) && !end.narrowedByConfig));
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

/** `seen` are the ids of all the runs' results, where there is a baseline. */
export function missingFrom(
  runs: readonly RunSummary[],
  seen: ReadonlySet<string>,
  strict: Strict,
  today: string,
  listed?: ReadonlySet<string>,
): Lacking {
  const legs = [
    ...new Map(
      runs.map(({ header }) => [
        JSON.stringify({ ...header.annotations, [START_TIME]: '' }),
        factsOf(header.annotations),
      ]),
    ).values(),
  ];
  const within = (id: string): Facts[] =>
    legs.filter((facts) => !facts.has(PACKAGE) || id.startsWith(fileId(`${facts.get(PACKAGE)}/`)));
  const ran = new Set(runs.flatMap(({ activity }) => activity.files.map((file) => splitProject(file)[1])));
  // Another tool's ids need not be paths.
  const ours = runs.every(({ end }) => end.loaded);
  const tracked = ours ? strict.tracked() : [];
  const files = uncollected(ran, tracked ?? [], strict.onDisk).flatMap((result) =>
    within(result.id)
      .slice(0, 1)
      .map((facts) => ({ result, facts })),
  );

  const earlier = new Set<string>();
  const gone = new Map<string, Facts>();
  for (const { id: rest, conditions } of strict.baseline?.entries ?? []) {
    const project = conditions[0]?.values[0] ?? '';
    const id = withProject(rest, project);
    earlier.add(id);
    const facts =
      !seen.has(id) &&
      within(rest).find((each) => passedIn(strict.baseline, rest, { facts: each, project, target: undefined, today }));
    if (facts) gone.set(id, facts);
  }
  const added = gone.size > 0 ? [...seen].filter((id) => !earlier.has(id) && !resourceOf(id)) : [];
  const tests = lostTests([...gone.keys()], added).map((id) => ({ result: missing(id, 'gone'), facts: gone.get(id)! }));
  const problems = strict.baseline ? baselineGaps(strict.baseline, legs, listed) : [];
  return { missing: [...files, ...tests], untracked: !tracked, problems };
}
