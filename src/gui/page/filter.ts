import { useEffect, useMemo, useState } from 'preact/hooks';
import { KEYS, type Status, UNEXPECTED } from '../../report/html/model.js';
import type { Address } from './address.js';
import { ageOf, isExpiring, kindOf } from './debt.js';
import { countByStatus, type Item, splitId } from './items.js';

/** With more items than this, a search waits for a pause in the typing. */
const INSTANT_ITEMS = 10_000;
const PAUSE_MS = 150;

interface Filtered {
  /** In every suite, for the tree. */
  readonly shown: readonly Item[];
  readonly listed: readonly Item[];
  /** Of every status, for the chips. */
  readonly counts: Readonly<Record<Status, number>>;
}

/** The items after each filter in turn. Each step is kept until its own inputs change. */
export function useFiltered(items: readonly Item[], address: Address, show: string, today: string): Filtered {
  const { age, reason, kind, suite = '' } = address;
  const [paused, setPaused] = useState(address.q);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(address.q), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [address.q]);
  const q = items.length > INSTANT_ITEMS ? paused : address.q;

  const inSuite = (some: readonly Item[]): readonly Item[] =>
    suite ? some.filter(({ row }) => row.id.startsWith(suite)) : some;
  const found = useMemo(() => narrow(items, { q, age, reason, kind }, today), [items, q, age, reason, kind]);
  const shown = useMemo(() => found.filter(({ row }) => shows(show, row.status)), [found, show]);
  const listed = useMemo(() => inSuite(shown), [shown, suite]);
  const counts = useMemo(() => countByStatus(inSuite(found)), [found, suite]);
  return { shown, listed, counts };
}

export function isUnexpected(status: Status): boolean {
  return (UNEXPECTED as readonly Status[]).includes(status);
}

/** Whether the chip `show` takes in a status. A failure that fails differently is still a known one. */
export function shows(show: string, status: Status): boolean {
  if (show === 'unexpected') return isUnexpected(status);
  return (show === 'all' && status !== 'entry') || show === status || (show === 'known' && status === 'changed');
}

/** Words and "quoted phrases", in any letter case. Each must be there, or must not if it follows a `-`. */
function searchFor(query: string): ((item: Item) => boolean) | undefined {
  const terms = [...query.toLowerCase().matchAll(/(-(?=\S))?(?:"([^"]+)"|(\S+))/g)].map(([, minus, phrase, word]) => ({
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
      annotations[KEYS.exception],
      annotations[KEYS.signature],
    ];
    const all = (item.text ??= texts().join('\n').toLowerCase());
    return terms.every(({ text, wanted }) => all.includes(text) === wanted);
  };
}

/** The items that the search, the age and the reason leave. The chips and the tree count these. */
function narrow(items: readonly Item[], { q = '', age, reason, kind }: Address, today: string): readonly Item[] {
  const tests = [
    age !== undefined && ((item: Item) => (age === 'expiring' ? isExpiring(item, today) : ageOf(item, today) === age)),
    reason !== undefined && ((item: Item) => item.reason === reason),
    kind !== undefined && ((item: Item) => kindOf(item) === kind),
    searchFor(q),
  ].filter((test) => typeof test === 'function');
  return tests.length === 0 ? items : items.filter((item) => tests.every((test) => test(item)));
}
