import { useEffect, useMemo, useState } from 'preact/hooks';
import { KEYS, type Row, type Status, UNEXPECTED } from '../../report/html/model.js';
import type { Address } from './address.js';
import { ageOf, expiryOf, kindOf, ownerOf } from './debt.js';
import { chipOf, type Item, splitId } from './items.js';

/** With more items than this, a search waits for a pause in the typing. */
const INSTANT_ITEMS = 10_000;
const PAUSE_MS = 150;
const SEARCHED = [KEYS.exception, KEYS.diff, KEYS.expected, KEYS.actual, KEYS.signature];

/** How many items each chip shows, in the order of the list. */
export type Counts = ReadonlyMap<string, number>;

interface Filtered {
  /** In every suite, for the tree. */
  readonly shown: readonly Item[];
  readonly listed: readonly Item[];
  readonly counts: Counts;
}

/** The items after each filter in turn. Each step is kept until its own inputs change. */
export function useFiltered(items: readonly Item[], address: Address, show: string, today: string): Filtered {
  const { age, reason, kind, owner, suite = '' } = address;
  const [paused, setPaused] = useState(address.q);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(address.q), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [address.q]);
  const q = items.length > INSTANT_ITEMS ? paused : address.q;

  const inSuite = (some: readonly Item[]): readonly Item[] =>
    suite ? some.filter(({ row }) => row.id.startsWith(suite)) : some;
  const found = useMemo(
    () => narrow(items, { q, age, reason, kind, owner }, today),
    [items, q, age, reason, kind, owner],
  );
  const shown = useMemo(() => found.filter(({ row }) => chipsOf(row).includes(show)), [found, show]);
  const listed = useMemo(() => inSuite(shown), [shown, suite]);
  const counts = useMemo(() => countByChip(inSuite(found)), [found, suite]);
  return { shown, listed, counts };
}

export function isUnexpected(status: Status): boolean {
  return (UNEXPECTED as readonly Status[]).includes(status);
}

/** The chips that take in a row. A failure that fails differently is still a known one. */
function chipsOf(row: Row): string[] {
  if (row.status === 'entry') return ['entry'];
  const more = isUnexpected(row.status) ? ['unexpected', ...(chipOf(row) === 'changed' ? ['known'] : [])] : [];
  return [chipOf(row), ...more, 'all'];
}

export function countByChip(items: readonly Item[]): Counts {
  const counts = new Map<string, number>();
  for (const { row } of items) for (const chip of chipsOf(row)) counts.set(chip, (counts.get(chip) ?? 0) + 1);
  return counts;
}

/** Words and "quoted phrases", in any letter case. Each must be there, or must not if it follows a `-`. */
function searchFor(query: string): ((item: Item) => boolean) | undefined {
  const typed = query.toLowerCase().replaceAll('›', '>');
  const terms = [...typed.matchAll(/(-(?=\S))?(?:"([^"]+)"|(\S+))/g)].map(([, minus, phrase, word]) => ({
    text: phrase ?? word!,
    wanted: !minus,
  }));
  if (terms.length === 0) return undefined;
  return (item) => {
    const { id, annotations } = item.row;
    const texts = (): unknown[] => [
      id,
      id.includes('\\') ? splitId(id).flat().join(' > ') : '',
      item.cause,
      item.reason,
      item.row.owners?.join(' '),
      ...SEARCHED.map((key) => annotations[key]),
    ];
    const all = (item.text ??= texts().join('\n').toLowerCase());
    return terms.every(({ text, wanted }) => all.includes(text) === wanted);
  };
}

/** The items that the search and the other filters leave. The chips and the tree count these. */
function narrow(items: readonly Item[], { q = '', age, reason, kind, owner }: Address, today: string): readonly Item[] {
  const tests = [
    age !== undefined && ((item: Item) => expiryOf(item, today) === age || ageOf(item, today) === age),
    reason !== undefined && ((item: Item) => item.reason === reason),
    kind !== undefined && ((item: Item) => kindOf(item) === kind),
    owner !== undefined && ((item: Item) => ownerOf(item) === owner),
    searchFor(q),
  ].filter((test) => typeof test === 'function');
  return tests.length === 0 ? items : items.filter((item) => tests.every((test) => test(item)));
}
