import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { PageData } from '../../report/html/model.js';
import { useAddress } from './address.js';
import { DebtView } from './debt-view.js';
import { countByChip } from './filter.js';
import { useFocusKept } from './keyboard.js';
import { entryItemsOf, itemsOf } from './items.js';
import { Masthead } from './masthead.js';
import { ResultsView } from './results-view.js';
import { type Situation, Verdict } from './verdict.js';

export function Page({ data, ...situation }: Situation & { data: PageData | undefined }): VNode {
  const [address, go, arrival] = useAddress();
  const items = useMemo(() => (data ? itemsOf(data) : []), [data]);
  const entries = useMemo(() => (data ? entryItemsOf(data) : []), [data]);
  const counts = useMemo(() => countByChip([...items, ...entries]), [items, entries]);
  useFocusKept();
  return (
    <>
      <Masthead data={data} address={address} debt={entries.length} />
      <main>
        <Verdict data={data} items={items} counts={counts} {...situation} />
        {data &&
          (address.view === 'debt' ? (
            <DebtView data={data} debt={entries} />
          ) : (
            (situation.hasRun || address.show === 'entry') && (
              <ResultsView {...{ data, items, entries, counts, address, arrival, go }} />
            )
          ))}
      </main>
    </>
  );
}
