import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Item } from './items.js';

interface Choice {
  /** Only those that are listed, so that no action reaches what a filter hides. */
  readonly chosen: readonly Item[];
  readonly isChosen: (some: readonly Item[]) => boolean;
  readonly toggle: (some: readonly Item[]) => void;
  readonly clear: () => void;
}

/** The results that a person has ticked. Another chip starts afresh. */
export function useChoice(listed: readonly Item[], show: string): Choice {
  const [ticks, setTicks] = useState<ReadonlySet<string>>(new Set());
  const clear = (): void => setTicks((before) => (before.size > 0 ? new Set() : before));
  useLayoutEffect(clear, [show]);
  const chosen = useMemo(() => (ticks.size > 0 ? listed.filter(({ key }) => ticks.has(key)) : []), [listed, ticks]);
  const isChosen = (some: readonly Item[]): boolean => some.every(({ key }) => ticks.has(key));
  const toggle = (some: readonly Item[]): void => {
    const next = new Set(ticks);
    const method = isChosen(some) ? 'delete' : 'add';
    for (const { key } of some) next[method](key);
    setTicks(next);
  };
  return { chosen, isChosen, toggle, clear };
}
