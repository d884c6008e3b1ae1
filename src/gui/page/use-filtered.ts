import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Status } from '../../streams/html/model.js';
import type { Address } from './address.js';
import { narrow, shows } from './filter.js';
import { countByStatus, type Item } from './items.js';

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
