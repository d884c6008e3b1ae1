import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { PageData } from '../../streams/html/model.js';
import { useAddress } from './address.js';
import { DebtView } from './debt-view.js';
import { countByStatus, itemsOf } from './items.js';
import { Masthead } from './masthead.js';
import { ResultsView } from './results-view.js';
import { type Situation, Verdict } from './verdict.js';

export function Page({ data, ...situation }: Situation & { data: PageData | undefined }): VNode {
  const [address, go] = useAddress();
  const items = useMemo(() => (data ? itemsOf(data) : []), [data]);
  const counts = useMemo(() => countByStatus(items), [items]);
  return (
    <>
      <Masthead data={data} address={address} debt={counts.known + counts.changed} />
      <main>
        <Verdict data={data} items={items} counts={counts} {...situation} />
        {data &&
          (address.view === 'debt' ? (
            <DebtView data={data} items={items} />
          ) : (
            <ResultsView data={data} items={items} counts={counts} address={address} go={go} />
          ))}
      </main>
    </>
  );
}
