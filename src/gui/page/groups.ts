import { causeKey } from '../../result/causes.js';
import type { Item } from './items.js';

/** Results that fail in the same way. Most have one member. */
export interface Group {
  /** Absent for a result that has no failure to share. */
  readonly key: string | undefined;
  readonly items: Item[];
}

function keyOf({ row: { status, label, annotations }, cause }: Item): string | undefined {
  if (!cause || status === 'passed' || status === 'skipped' || status === 'untested') return undefined;
  return `${status} ${label} ${causeKey(annotations)}`;
}

/** Keeps the order of the statuses, and within each puts the largest group first. */
export function groupByCause(items: readonly Item[]): Group[] {
  const groups: Group[] = [];
  const byKey = new Map<string | undefined, Group>();
  const ranks = new Map<string, number>();
  for (const item of items) {
    const key = keyOf(item);
    const group = byKey.get(key);
    if (group) group.items.push(item);
    else groups.push({ key, items: [item] });
    if (!group && key !== undefined) byKey.set(key, groups.at(-1)!);
    if (!ranks.has(item.row.status)) ranks.set(item.row.status, ranks.size);
  }
  const rank = ({ items: [first] }: Group): number => ranks.get(first!.row.status)!;
  return groups.sort((a, b) => rank(a) - rank(b) || b.items.length - a.items.length);
}
