import type { Item } from './items.js';

const DAY_MS = 86_400_000;

/** How near an entry's last day must be for it to be about to expire. */
export const EXPIRY_DAYS = 30;

export const AGES = ['week', 'month', 'quarter', 'older', 'unknown'] as const;
export type Age = (typeof AGES)[number];

/** What kind of entry an item is for, as its first label says. It is '' for a test that simply fails here. */
export function kindOf({ row }: Item): string {
  return row.notes?.[0] ?? '';
}

function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

export function ageOf({ entries }: Item, today: string): Age {
  const [since] = entries.flatMap((entry) => entry.since ?? []).sort();
  if (since === undefined) return 'unknown';
  const days = daysBetween(since, today);
  return days <= 7 ? 'week' : days <= 31 ? 'month' : days <= 90 ? 'quarter' : 'older';
}

/** The days for which the failure stays excused, today included. */
export function daysLeft({ entries }: Item, today: string): number {
  return Math.max(...entries.map(({ until }) => (until ? daysBetween(today, until) + 1 : Infinity)));
}

export function expiryOf(item: Item, today: string): 'expired' | 'expiring' | undefined {
  const days = item.entries.length > 0 ? daysLeft(item, today) : Infinity;
  return days <= 0 ? 'expired' : days - 1 <= EXPIRY_DAYS ? 'expiring' : undefined;
}

/** It is '' for an item that is nobody's. */
export const ownerOf = ({ row }: Item): string => row.owners?.join(' ') ?? '';

/** How many items have each key, the most frequent first. */
export function tally<Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, number][] {
  const counts = new Map<Key, number>();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a);
}
