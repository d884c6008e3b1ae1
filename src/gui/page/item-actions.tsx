import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Button } from './button.js';
import { type Actions, canAccept, canPrune, idsOf, type Item, useActions } from './items.js';
import { say } from './words.js';

export type OfferName = 'accept' | 'prune' | 'edit' | 'run';

export interface Offer {
  readonly count: number;
  readonly act: () => void;
}

/** What can be done with some results, for buttons and keys alike. */
export function offersFor(items: readonly Item[], actions?: Actions): Partial<Record<OfferName, Offer>> {
  const offer = (can: (item: Item) => boolean, act: (ids: string[]) => void): Offer | undefined => {
    const fit = items.filter(can);
    return fit.length > 0 ? { count: fit.length, act: () => act(idsOf(fit)) } : undefined;
  };
  if (!actions) return {};
  const { change, run, running } = actions;
  const shown = new Set(items.flatMap((item) => (item.entries.length > 0 ? item.entries : item.others)));
  const entries = Array.from(shown, ({ file, text }) => ({ file, text }));
  const tests = [...new Set(items.flatMap((item) => item.tests))];
  return {
    edit:
      change && entries.length > 0
        ? { count: entries.length, act: () => change({ action: 'edit', entries }) }
        : undefined,
    accept: change && offer(canAccept, (ids) => change({ action: 'accept', ids })),
    prune: change && offer(canPrune, (ids) => change({ action: 'prune', ids })),
    run: run && tests.length > 0 ? { count: tests.length, act: () => running || run(tests) } : undefined,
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
