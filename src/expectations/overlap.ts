import { resourceOf } from '../result/id.js';
import { type Circumstances, factOf } from './conditions.js';
import type { Condition, EntryData } from './entry.js';
import { literalsOf, matchesLiterals } from './pattern.js';

/** Whether both can hold at once. */
export function conditionsOverlap(a: readonly Condition[], b: readonly Condition[]): boolean {
  return a.every(
    ({ name, values }) =>
      b.find((other) => other.name === name)?.values.some((value) => values.includes(value)) ?? true,
  );
}

function idsOverlap(a: string, b: string): boolean {
  const [first, second] = [literalsOf(a), literalsOf(b)];
  if (first.length === 1) return a === b || (!resourceOf(a) && matchesLiterals(second, a));
  if (second.length === 1) return idsOverlap(b, a);
  // Stars can take in whatever the other pattern has in its middle, so only the ends can rule a match out.
  const [heads, tails] = [0, -1].map((end) => [first.at(end)!, second.at(end)!].sort((x, y) => x.length - y.length));
  return heads![1]!.startsWith(heads![0]!) && tails![1]!.endsWith(tails![0]!);
}

/** Whether some result could be named by both entries, with both applying. */
export function entriesOverlap(a: EntryData, b: EntryData): boolean {
  return conditionsOverlap(a.conditions, b.conditions) && idsOverlap(a.id, b.id);
}

/** The same text for conditions that mean the same. */
export function conditionsKey(conditions: readonly Condition[]): string {
  return JSON.stringify(conditions.map(({ name, values }) => [name, ...new Set(values.toSorted())]).sort());
}

/** Conditions of these names that hold in just these circumstances. A name without a fact is left out. */
export function pinned(names: readonly string[], circumstances: Circumstances): Condition[] {
  return [...new Set(names)].flatMap((name) => {
    const fact = factOf(name, circumstances);
    return fact === undefined ? [] : [{ name, values: [fact] }];
  });
}

/** What is left of `conditions` without `cell`, which has one value for each of their names. */
export function subtract(conditions: readonly Condition[], cell: readonly Condition[]): (readonly Condition[])[] {
  if (!conditionsOverlap(conditions, cell)) return [conditions];
  const taken = conditions.map(({ name }) => cell.find((other) => other.name === name)!);
  return conditions.flatMap(({ name, values }, index) => {
    const left = values.filter((value) => !taken[index]!.values.includes(value));
    return left.length > 0 ? [[...taken.slice(0, index), { name, values: left }, ...conditions.slice(index + 1)]] : [];
  });
}
