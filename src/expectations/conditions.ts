import { type Annotations, Result } from '../result/result.js';
import { CALLING_SCRIPT, originOf, STEP } from '../result/run.js';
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
  const script = annotations.script ?? annotations[STEP] ?? annotations[CALLING_SCRIPT];
  return script === undefined ? facts : facts.set('script', script.normalize());
}

/** By a merged run's facts, those of the runs within it. */
const within = new WeakMap<Facts, Map<string, Facts>>();

/** `facts` are those of the run that holds the result. */
export function circumstancesOf(result: Result, project: string, facts: Facts, today: string): Circumstances {
  const { [Result.ORIGIN]: origin, [Result.TARGET]: target } = result.annotations;
  if (origin === undefined) return { facts, project, target, today };
  const known = within.get(facts) ?? within.set(facts, new Map()).get(facts)!;
  if (!known.has(origin)) known.set(origin, new Map([...facts, ...factsOf(originOf(result) ?? {})]));
  return { facts: known.get(origin)!, project, target, today };
}

export function factOf(name: string, { facts, project, target }: Circumstances): string | undefined {
  if (name === 'project') return project;
  return name === 'target' ? target : facts.get(name);
}

export function isNumber(text: string): boolean {
  return /^-?\d+(?:\.\d+)?$/.test(text);
}

const ALIASES: readonly (readonly [name: string, typed: RegExp, value: string])[] = [
  ['os', /^win(?:dows|64)?$/, 'win32'],
  ['os', /^(?:mac(?:os)?|(?:mac)?osx)$/, 'darwin'],
  ['os', /^ubuntu$/, 'linux'],
  ['arch', /^(?:amd64|x86[_-]64)$/, 'x64'],
  ['arch', /^aarch64$/, 'arm64'],
  ['node', /^v?(\d+)(?:\.x)*$/, '$1'],
];

/** What a run calls the value that a person may write as `windows` or `v20`. */
export function properValue(name: string, value: string): string {
  const alias = ALIASES.find(([other, typed]) => other === name && typed.test(value));
  return alias ? value.replace(alias[1], alias[2]) : value;
}

/** Whether the condition holds where its fact has this value. */
export function allows({ name, operator, values }: Condition, fact: string): boolean {
  if (!operator) return values.includes(fact);
  // A slip such as `os!=windows` must not hold on the one system that it was to leave out.
  if (operator === '!=')
    return fact !== '' && values.every((value) => properValue(name, value) !== properValue(name, fact));
  if (!isNumber(fact)) return false;
  const difference = Number(fact) - Number(values[0]);
  return difference === 0 ? operator.endsWith('=') : difference < 0 === operator.startsWith('<');
}

export function conditionsHold(conditions: readonly Condition[], circumstances: Circumstances): boolean {
  return conditions.every((condition) => {
    const fact = factOf(condition.name, circumstances);
    return fact !== undefined && allows(condition, fact);
  });
}

/** Each name once, though a range has two conditions. */
export function namesOf(conditions: readonly Condition[]): string[] {
  return [...new Set(conditions.map(({ name }) => name))];
}

/** The conditions with each value as a run would have it; the very same if that is how they are. */
export function properConditions(conditions: readonly Condition[]): readonly Condition[] {
  if (conditions.every(({ name, values }) => values.every((value) => properValue(name, value) === value)))
    return conditions;
  return conditions.map((each) => ({
    ...each,
    values: [...new Set(each.values.map((value) => properValue(each.name, value)))],
  }));
}
