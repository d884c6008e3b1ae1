/** A leg is one place in a matrix of runs. This file alone says which facts set two legs apart. */
import { compareIds } from '../result/id.js';
import { START_TIME } from '../result/run.js';
import { BUILT_IN_CONDITIONS, type Facts, RUN_CONDITIONS } from './conditions.js';

/** Names that CI systems have for what sets one run apart from the next. */
const LABEL = /^(?:ci[_.-])?(?:build|job|run|branch|ref|commit|sha|host|user|actor|tag|label)(?:$|[_.-])/i;

export const isLabel = (name: string): boolean => LABEL.test(name);

/** Whether qmexpect records this fact itself, as opposed to an annotation that a person gave. */
const isOurs = (name: string): boolean => BUILT_IN_CONDITIONS.includes(name) || name === 'script';

/** The names of the annotations that people gave any of these runs. */
export function givenNames(runs: readonly Facts[]): string[] {
  const names = new Set([...new Set(runs)].flatMap((facts) => [...facts.keys()]));
  return [...names].filter((name) => !/^qm(?:test|expect)\./.test(name) && !isOurs(name)).sort();
}

/** The given annotations in which some of the runs differ, other than those of their `leg`. */
export function labelsAmong(runs: readonly Facts[], leg: readonly string[]): string[] {
  const differs = (name: string): boolean => runs.some((facts) => facts.get(name) !== runs[0]!.get(name));
  return givenNames(runs).filter((name) => !leg.includes(name) && differs(name));
}

/** The same text for runs that agree in these facts. */
export function legOf(facts: Facts, names: readonly string[]): string {
  return names.flatMap((name) => (facts.has(name) ? `${name}=${facts.get(name)}` : [])).join(', ');
}

/**
 * The facts that set apart the legs among runs of the same tests: the system, Node and the runner; each annotation
 * that is `listed` in a condition; and each other whose values are words, or come back. Any other only labels a run,
 * as a build number does. `later` is a run that is to be compared with these.
 */
export function legNames(runs: readonly Facts[], listed: ReadonlySet<string> = new Set(), later?: Facts): string[] {
  const inTime = [...new Set(runs)].sort((a, b) => compareIds(a.get(START_TIME) ?? '', b.get(START_TIME) ?? ''));
  const isLeg = (name: string): boolean => {
    const turns = inTime.map((facts) => facts.get(name) ?? '').filter((value, at, all) => value !== all[at - 1]);
    const returns = new Set(turns).size < turns.length || (later && turns.includes(later.get(name) ?? ''));
    return listed.has(name) || (turns.length > 1 && (returns || !(/\d/.test(turns.join()) || isLabel(name))));
  };
  const scripts = new Set(inTime.flatMap((facts) => facts.get('script') ?? []));
  return [
    ...RUN_CONDITIONS,
    ...(scripts.size > 1 || listed.has('script') ? ['script'] : []),
    ...givenNames(inTime).filter(isLeg),
  ];
}

/** Those of the `earlier` things that are of the same leg as `later`. What a run did not record is not held against it. */
export function ofSameLeg<Each extends { readonly facts: Facts }>(
  earlier: readonly Each[],
  later: Facts,
  listed?: ReadonlySet<string>,
): Each[] {
  const runs = earlier.map(({ facts }) => facts);
  const agrees = (facts: Facts, name: string): boolean =>
    facts.get(name) === later.get(name) || (isOurs(name) && !(facts.has(name) && later.has(name)));
  const names = legNames(runs, listed, later);
  return earlier.filter(({ facts }) => names.every((name) => agrees(facts, name)));
}
