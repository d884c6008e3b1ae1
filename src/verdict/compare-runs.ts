/** `qmexpect check`: gives a fate to every test of a branch and of its base. A pure function of two runs and two lists. */
import { type Facts, factsOf } from '../expectations/conditions.js';
import type { Expectations } from '../expectations/expectations.js';
import { legNames, legOf, ofSameLeg } from '../expectations/legs.js';
import { messages } from '../messages/catalogue.js';
import { isNarrowedByCall } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import { fileOf, resourceOf, unescapeTitle, withoutProject } from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { mergeHeaders, type RunInMemory, SCRIPT } from '../result/run.js';
import { type Fate, fateOf } from './fates.js';
import { pairRuns, type Tested, tested } from './pair-runs.js';
import { shardProblems } from './shards.js';

/** The base or the branch. It has several runs if it was run in shards, or in several legs. */
export interface Side {
  readonly runs: readonly RunInMemory[];
  readonly list: Expectations;
}

export interface Comparison {
  readonly fates: readonly Fate[];
  /** Why some tests could not be compared. */
  readonly problems: readonly string[];
}

interface ComparisonTerms {
  /** The UTC day, for `until`. */
  readonly today: string;
  /** Whether both sides come from one command on one machine, so that they are of one leg whatever they say. */
  readonly sameCommand: boolean;
  /** Given for one step of a script, whose tests may yet turn up in another. Says whether a file is still there. */
  readonly existsDuringScript?: ((path: string) => boolean) | undefined;
}

/** Why these runs lack tests that their command has. */
function gapsIn(runs: readonly RunInMemory[], listed?: ReadonlySet<string>): string[] {
  const hasStoppedEarly = ({ end }: RunInMemory): boolean => !end.complete || Boolean(end.parts && end.next);
  return [
    ...runs.filter(hasStoppedEarly).flatMap(({ end }) => [messages.checkStoppedEarly(), ...end.problems]),
    ...shardProblems(runs, listed),
  ];
}

/** Why the runs cannot say which tests the base has. Empty if they can. */
export function faultsOfBase(runs: readonly RunInMemory[], listed?: ReadonlySet<string>): string[] {
  // A script that has failed may have left runners out.
  const ofScripts = runs.flatMap(({ header, end }) => (SCRIPT in header.annotations ? end.problems : []));
  const faults = [...new Set([...gapsIn(runs, listed), ...ofScripts])];
  const results = runs.flatMap((run) => run.results);
  if (faults.length > 0 || results.some(({ kind, outcome }) => kind === 'test' && outcome !== 'UNTESTED'))
    return faults;
  const failure = results.find(({ outcome }) => isFailure(outcome));
  return [messages.checkRanNothing(), ...(failure ? [`${failure.id}: ${failure.cause}`] : [])];
}

function testsOf({ runs, list }: Side, today: string): Tested[] {
  return runs.flatMap(({ header, results }) => {
    const facts = factsOf(header.annotations);
    return results.map((result) => tested(result, facts, list, today));
  });
}

/** A hook or a load has a result only if it fails. Returns a function that gives the pass which this side implies for one. */
function impliedPasses(side: Side, tests: readonly Tested[], today: string): (failed: Tested) => Tested | undefined {
  const files = new Set(tests.flatMap(({ id }) => (resourceOf(id) ? [] : fileOf(id))));
  const facts = factsOf(mergeHeaders(side.runs.map(({ header }) => header)).annotations);
  return ({ id, judged: { result } }) => {
    if (!resourceOf(id) || !files.has(fileOf(id))) return undefined;
    const pass = new Result(result.kind, id).annotate({ [Result.ORIGIN]: result.get(Result.ORIGIN) });
    return tested(pass, facts, side.list, today);
  };
}

function fatesInLeg(base: Side, branch: Side, today: string, mayHaveGone: (test: Tested) => boolean): Fate[] {
  const [olds, news] = [testsOf(base, today), testsOf(branch, today)];
  const [passOnBase, passOnBranch] = [impliedPasses(base, olds, today), impliedPasses(branch, news, today)];
  const isFiltered = branch.runs.some(({ end }) => end.filtered);
  return pairRuns(olds, news, mayHaveGone).map(({ before, now }) =>
    fateOf({ before: before ?? passOnBase(now!), now: now ?? passOnBranch(before!) }, isFiltered),
  );
}

/** Each leg of the branch, with the base's runs of that leg. */
function legsOf(base: Side, branch: Side, sameCommand: boolean): { name: string; base: Side; branch: Side }[] {
  if (sameCommand) return [{ name: '', base, branch }];
  const withFacts = ({ runs }: Side): (RunInMemory & { facts: Facts })[] =>
    runs.map((run) => ({ ...run, facts: factsOf(run.header.annotations) }));
  const [olds, news, listed] = [withFacts(base), withFacts(branch), branch.list.conditionNames];
  const names = legNames(
    news.map(({ facts }) => facts),
    listed,
  );
  return Array.from(
    groupBy(news, ({ facts }) => legOf(facts, names)),
    ([name, runs]) => ({
      name,
      base: { ...base, runs: ofSameLeg(olds, runs[0]!.facts, listed) },
      branch: { ...branch, runs },
    }),
  );
}

function problemsOfLeg(name: string, base: Side, branch: Side, sameCommand: boolean): string[] {
  if (base.runs.length === 0) return [messages.baselineLacksLeg({ leg: name })];
  const narrowed = ({ runs }: Side): RunInMemory | undefined => runs.find(({ end }) => isNarrowedByCall(end));
  const narrower = sameCommand || narrowed(branch) ? undefined : narrowed(base);
  return narrower ? [messages.baselinePartial(narrower)] : faultsOfBase(base.runs, branch.list.conditionNames);
}

export function compareRuns(base: Side, branch: Side, terms: ComparisonTerms): Comparison {
  const { today, sameCommand, existsDuringScript: exists } = terms;
  const isStep = exists && [...base.runs, ...branch.runs].some(({ end }) => end.parts);
  const isWhole = !isStep && gapsIn(branch.runs, branch.list.conditionNames).length === 0;
  // Of a run that is not whole, only its own file can show that a pass has gone. A failure or a skip gets the benefit of
  // the doubt, since the end of the script decides.
  const files = new Set(isWhole ? [] : branch.runs.flatMap(({ results }) => results.map(({ id }) => fileOf(id))));
  const mayHaveGone = ({ id, state }: Tested): boolean =>
    isWhole ||
    state !== 'passed' ||
    files.has(fileOf(id)) ||
    exists?.(unescapeTitle(fileOf(withoutProject(id)))) === false;

  const legs = legsOf(base, branch, sameCommand).map((leg) => {
    const faults = problemsOfLeg(leg.name, leg.base, leg.branch, sameCommand);
    return { faults, fates: faults.length > 0 ? [] : fatesInLeg(leg.base, leg.branch, today, mayHaveGone) };
  });
  const faults = [...new Set(legs.flatMap((leg) => leg.faults))];
  return {
    fates: legs.flatMap(({ fates }) => fates).filter(({ now }) => isWhole || now),
    problems: [
      ...(faults.length > 0 ? [messages.checkBaseUnfit({ problem: faults.join('\n') })] : []),
      ...(isWhole || isStep ? [] : [messages.checkBranchPartial()]),
    ],
  };
}
