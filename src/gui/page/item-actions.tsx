import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { PageEntry } from '../../report/html/model.js';
import type { SeenEntry } from '../protocol.js';
import { Button } from './button.js';
import { type Actions, canAccept, canPrune, canRun, idsOf, type Item, useActions } from './items.js';
import { say } from './words.js';

export type OfferName = 'accept' | 'prune' | 'edit' | 'run';

export interface Offer {
  readonly count: number;
  readonly act: () => void;
}

/** What can be done with some results, for buttons and keys alike. */
export function offersFor(items: readonly Item[], actions?: Actions): Partial<Record<OfferName, Offer>> {
  const offer = (can: (item: Item) => boolean, act: (ids: string[], fit: Item[]) => void): Offer | undefined => {
    const fit = items.filter(can);
    return fit.length > 0 ? { count: fit.length, act: () => act(idsOf(fit), fit) } : undefined;
  };
  if (!actions) return {};
  const { change, run, running } = actions;
  const seen = (some: readonly PageEntry[]): SeenEntry[] =>
    [...new Set(some)].map(({ file, text }) => ({ file, text }));
  const entries = seen(items.flatMap((item) => (item.entries.length > 0 ? item.entries : item.others)));
  const naming = (fit: Item[]): SeenEntry[] => seen(fit.flatMap((item) => [...item.entries, ...item.others]));
  return {
    edit:
      change && entries.length > 0
        ? { count: entries.length, act: () => change({ action: 'edit', entries }) }
        : undefined,
    accept: change && offer(canAccept, (ids, fit) => change({ action: 'accept', ids, entries: naming(fit) })),
    prune: change && offer(canPrune, (ids) => change({ action: 'prune', ids })),
    run: run && offer(canRun, (ids) => running || run(ids)),
  };
}

export function ItemActions({ items }: { items: readonly Item[] }): VNode | null {
  const actions = useActions();
  const { accept, prune, edit, run } = useMemo(() => offersFor(items, actions), [items, actions]);
  if (!actions) return null;
  const one = items.length === 1;
  return (
    <div class="buttons">
      {accept && (
        <Button icon="known" label={one ? say.pageAccept() : say.pageAcceptCount(accept)} onClick={accept.act} />
      )}
      {prune && <Button icon="stale" label={one ? say.pagePrune() : say.pagePruneCount(prune)} onClick={prune.act} />}
      {edit && !one && <Button icon="edit" label={say.pageEditCount(edit)} onClick={edit.act} />}
      {run && (
        <Button
          once
          icon="run"
          label={one ? say.pageRerun() : say.pageRerunCount(run)}
          disabled={actions.running}
          onClick={run.act}
        />
      )}
    </div>
  );
}
