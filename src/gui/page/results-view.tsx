import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { PageData, Status } from '../../streams/html/model.js';
import { useActions } from './actions.js';
import type { Address, Go } from './address.js';
import { Button } from './button.js';
import { Detail } from './detail.js';
import { ActiveFilters, FilterBar } from './filter-bar.js';
import { isUnexpected, narrow, shows } from './filter.js';
import { groupByCause } from './groups.js';
import { Icon } from './icon.js';
import { ItemActions, type OfferName, offersFor } from './item-actions.js';
import { countByStatus, type Item } from './items.js';
import { useKeys } from './keys.js';
import { linesOf, type ResultLine, ResultLineView } from './result-line.js';
import { SuiteTree } from './suite-tree.js';
import { VirtualTree } from './virtual-tree.js';
import { say } from './words.js';

interface Props {
  readonly data: PageData;
  readonly items: readonly Item[];
  readonly counts: Readonly<Record<Status, number>>;
  readonly address: Address;
  readonly go: Go;
}

const NO_SELECTION: Address = { test: undefined, group: undefined };

/** The items after each filter in turn. Each step is kept until its own inputs change. */
function useFiltered(
  { data, items, address }: Props,
  show: string,
): Record<'shown' | 'listed', readonly Item[]> & {
  counts: Record<Status, number>;
} {
  const { q, age, reason, suite = '' } = address;
  const found = useMemo(() => narrow(items, { q, age, reason }, data.today), [items, q, age, reason]);
  const shown = useMemo(() => found.filter(({ row }) => shows(show, row.status)), [found, show]);
  const inSuite = ({ row }: Item): boolean => row.id.startsWith(suite);
  const listed = useMemo(() => shown.filter(inSuite), [shown, suite]);
  const counts = useMemo(() => countByStatus(found.filter(inSuite)), [found, suite]);
  return { shown, listed, counts };
}

export function ResultsView(props: Props): VNode {
  const { data, items, address, go } = props;
  const actions = useActions();
  // A run without news opens on its debt, but settling the last of the news does not change the list.
  const [atFirst] = useState(() =>
    items[0] && !isUnexpected(items[0].row.status) ? (props.counts.known > 0 ? 'known' : 'all') : 'unexpected',
  );
  const show = address.show ?? atFirst;
  const { shown, listed, counts } = useFiltered(props, show);
  const flat = address.flat !== undefined;
  const groups = useMemo(
    () => (flat ? listed.map((item) => ({ key: undefined, items: [item] })) : groupByCause(listed)),
    [listed, flat],
  );

  const [folds, setFolds] = useState<ReadonlyMap<string | undefined, boolean>>(new Map());
  const holder = useMemo(
    () => groups.find((group) => group.items.length > 1 && group.items.some(({ key }) => key === address.test)),
    [groups, address.test],
  );
  const lines = useMemo(
    () => linesOf(groups, (group) => group === holder || (folds.get(group.key) ?? false)),
    [groups, folds, holder],
  );
  useEffect(() => holder && setFolds(new Map(folds).set(holder.key, true)), [holder]);

  const named = useMemo(
    () => lines.findIndex((line) => (line.group ? line.group === address.group : line.items[0]!.key === address.test)),
    [lines, address.test, address.group],
  );
  // When a save settles the selected result, the one that takes its place is next.
  const filters = [show, address.q, address.suite, address.age, address.reason].join('\n');
  const place = useMemo(() => ({ index: 0 }), [filters]);
  const index = (place.index = named >= 0 ? named : Math.max(0, Math.min(place.index, lines.length - 1)));
  const line = lines[index];

  // On a narrow screen, the list shares its place with one of these.
  const [pane, setPane] = useState<'list' | 'detail' | 'suites'>(named >= 0 ? 'detail' : 'list');
  const select = ({ group, items: [first] }: ResultLine): void =>
    go(group ? { ...NO_SELECTION, group } : { ...NO_SELECTION, test: first!.key }, { replace: true });
  const fold = (head: ResultLine, open: boolean): void => {
    setFolds(new Map(folds).set(head.group, open));
    select(head);
  };

  const [ticks, setTicks] = useState<ReadonlySet<string>>(new Set());
  const chosen = useMemo(() => (ticks.size > 0 ? listed.filter(({ key }) => ticks.has(key)) : []), [listed, ticks]);
  const isChosen = (some: readonly Item[]): boolean => some.every(({ key }) => ticks.has(key));
  const toggle = (some: readonly Item[]): void => {
    const next = new Set(ticks);
    const method = isChosen(some) ? 'delete' : 'add';
    for (const { key } of some) next[method](key);
    setTicks(next);
  };

  const toggleSelected = actions && line && (() => toggle(line.items));
  const act = (name: OfferName) => () =>
    offersFor(chosen.length > 0 ? chosen : (line?.items ?? []), actions)[name]?.act();
  const step = (offset: number) => () => lines[index + offset] && select(lines[index + offset]!);
  useKeys({
    j: step(1),
    k: step(-1),
    x: toggleSelected,
    a: act('accept'),
    p: act('prune'),
    e: act('edit'),
    r: act('run'),
    Escape: () => (pane === 'list' ? setTicks(new Set()) : setPane('list')),
  });

  const everything = { show: 'all', suite: undefined, age: undefined, reason: undefined };
  const settled = show === 'unexpected' && !(items[0] && isUnexpected(items[0].row.status));
  return (
    <>
      <FilterBar address={address} go={go} show={show} present={props.counts} counts={counts} />
      <div class="panes" data-pane={line || pane === 'suites' ? pane : 'list'}>
        <SuiteTree
          items={shown}
          prefix={address.suite ?? ''}
          onSelect={(prefix, by) => {
            go({ suite: prefix || undefined }, { replace: by === 'key' });
            if (by === 'pointer') setPane('list');
          }}
        />
        <section class="list" aria-label={say.pageResults()}>
          <div class="list-head">
            {actions && listed.length > 0 && (
              <input
                type="checkbox"
                aria-label={say.pageChooseAll()}
                checked={chosen.length === listed.length}
                indeterminate={chosen.length > 0 && chosen.length < listed.length}
                onChange={() => toggle(listed)}
              />
            )}
            <span class="clip" role="status">
              {chosen.length > 0 ? say.pageChosen({ count: chosen.length }) : say.pageTests({ count: listed.length })}
            </span>
            {chosen.length > 0 ? (
              <ItemActions items={chosen} />
            ) : (
              <div class="buttons">
                <span class="narrow-only">
                  <Button
                    icon="tree"
                    label={say.pageSuites()}
                    pressed={pane === 'suites'}
                    onClick={() => setPane(pane === 'suites' ? 'list' : 'suites')}
                  />
                </span>
                <Button
                  icon="group"
                  label={say.pageGroup()}
                  pressed={!flat}
                  onClick={() => go({ flat: flat ? undefined : '' })}
                />
              </div>
            )}
          </div>
          <ActiveFilters address={address} go={go} />
          {line ? (
            <VirtualTree
              id="list"
              label={say.pageResults()}
              lines={lines}
              height={54}
              selected={index}
              isChosen={actions && ((each) => isChosen(each.items))}
              draw={(each) => (
                <ResultLineView
                  line={each}
                  onChoose={actions && (() => toggle(each.items))}
                  onFold={() => fold(each, !each.open)}
                />
              )}
              onSelect={(each, by) => {
                select(each);
                if (by === 'pointer') setPane('detail');
              }}
              onFold={fold}
              onEnter={() => {
                setPane('detail');
                requestAnimationFrame(() => document.getElementById('detail')?.focus());
              }}
              onSpace={toggleSelected}
            />
          ) : (
            <div class="empty">
              <Icon name={settled ? 'check' : 'search'} />
              <p>{settled ? say.pageNothingUnexpected() : say.pageNothingMatches()}</p>
              {show !== 'all' && <Button label={say.pageSearchAll()} onClick={() => go(everything)} />}
            </div>
          )}
        </section>
        {line && (
          <Detail
            key={line.group ?? line.items[0]!.key}
            data={data}
            items={line.items}
            onOpen={(item) => select({ level: 2, items: [item] })}
            onBack={() => {
              setPane('list');
              requestAnimationFrame(() => document.getElementById('list')?.focus());
            }}
          />
        )}
      </div>
    </>
  );
}
