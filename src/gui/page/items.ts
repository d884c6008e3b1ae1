import { compareIds, SEPARATOR } from '../../result/id.js';
import { type PageData, type PageEntry, type Row, type Status, STATUSES } from '../../streams/html/model.js';

/** The annotations that the page gives a place of their own. `Result` has the same names, and needs Node. */
export const KEYS = {
  cause: 'qmtest.cause',
  exception: 'qmtest.exception',
  traceback: 'qmtest.traceback',
  expected: 'qmexpect.expected',
  actual: 'qmexpect.actual',
  diff: 'qmexpect.diff',
  location: 'qmexpect.location',
  duration: 'qmexpect.duration',
  signature: 'qmexpect.signature',
  attachments: 'qmexpect.attachments',
  inexcusable: 'qmexpect.inexcusable',
  origin: 'qmexpect.origin',
} as const;

/** A row, with what the page looks up about it more than once. */
export interface Item {
  readonly row: Row;
  /** The id, told apart where merged runs hold one test twice. */
  readonly key: string;
  readonly cause: string;
  readonly entries: readonly PageEntry[];
  readonly reason: string;
  /** In lower case, made at the first search. */
  text?: string;
}

/** In the order of the list: the most pressing status first, and within one as the tests ran. */
export function itemsOf({ rows, entries }: PageData): Item[] {
  const byStatus = new Map<Status, Item[]>(STATUSES.map((status) => [status, []]));
  const seen = new Map<string, number>();
  for (const row of rows) {
    const before = seen.get(row.id) ?? 0;
    seen.set(row.id, before + 1);
    const own = row.entries?.map((index) => entries[index]!) ?? [];
    byStatus.get(row.status)!.push({
      row,
      key: before ? `${row.id}\n${before}` : row.id,
      cause: row.annotations[KEYS.cause] ?? '',
      entries: own,
      reason: own.find(({ reason }) => reason)?.reason ?? '',
    });
  }
  return [...byStatus.values()].flat();
}

export function countByStatus(items: readonly Item[]): Record<Status, number> {
  const counts = Object.fromEntries(STATUSES.map((status) => [status, 0])) as Record<Status, number>;
  for (const { row } of items) counts[row.status]++;
  return counts;
}

export function idsOf(items: readonly Item[]): string[] {
  return [...new Set(items.map(({ row }) => row.id))].sort(compareIds);
}

/** An id as the suites that lead to it, and its own title. */
export function splitId(id: string): [suites: string[], title: string] {
  const parts = id.split(SEPARATOR);
  return [parts.slice(0, -1), parts.at(-1)!];
}

/** What sets the run of a result apart from those it was merged with, such as `os=win32`. */
export function originOf({ annotations }: Row): string {
  try {
    return Object.entries(JSON.parse(annotations[KEYS.origin] ?? '{}') as Record<string, string>)
      .map(([name, value]) => `${name.replace(/^qmexpect\./, '')}=${value}`)
      .join(', ');
  } catch {
    return '';
  }
}

export function canAccept({ row }: Item): boolean {
  return (
    ['changed', 'listed', 'stopped'].includes(row.status) ||
    (row.status === 'regression' && !(KEYS.inexcusable in row.annotations))
  );
}

export function canPrune({ row }: Item): boolean {
  return row.status === 'fixed' || row.status === 'stale';
}

export function canRun({ row }: Item): boolean {
  return row.status !== 'stale';
}
