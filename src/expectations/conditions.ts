import { originOf } from '../result/merge.js';
import { type Annotations, Result } from '../result/result.js';
import type { Condition } from './entry.js';

/** Conditions that a run records about itself, each as the annotation `qmexpect.<name>`. */
export const RUN_CONDITIONS = ['os', 'arch', 'node', 'runner'] as const;
export const BUILT_IN_CONDITIONS: readonly string[] = [...RUN_CONDITIONS, 'project', 'target'];

/** What conditions are checked against, for a whole run. */
export type Facts = ReadonlyMap<string, string>;

/** Where and when one result came about. */
export interface Circumstances {
  readonly facts: Facts;
  /** '' outside a named project. */
  readonly project: string;
  readonly target: string | undefined;
  readonly today: string;
}

/** A run's annotations as facts. What the run recorded about itself wins over an annotation of that name. */
export function factsOf(annotations: Annotations): Facts {
  const facts = new Map(Object.entries(annotations).map(([name, value]) => [name.normalize(), value.normalize()]));
  for (const name of RUN_CONDITIONS) {
    const value = annotations[`qmexpect.${name}`] ?? facts.get(name);
    if (value !== undefined) facts.set(name, value.toLowerCase());
  }
  return facts;
}

/** `facts` are those of the run that holds the result. */
export function circumstancesOf(result: Result, project: string, facts: Facts, today: string): Circumstances {
  const origin = originOf(result);
  const target = result.annotations[Result.TARGET];
  return { facts: origin ? new Map([...facts, ...factsOf(origin)]) : facts, project, target, today };
}

export function factOf(name: string, { facts, project, target }: Circumstances): string | undefined {
  if (name === 'project') return project;
  return name === 'target' ? target : facts.get(name);
}

export function conditionsHold(conditions: readonly Condition[], circumstances: Circumstances): boolean {
  return conditions.every(({ name, values }) => {
    const fact = factOf(name, circumstances);
    return fact !== undefined && values.includes(fact);
  });
}
