import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { PageData } from '../../report/html/model.js';
import { fileOf } from '../../result/id.js';
import type { Address, Go } from './address.js';
import { Button, Icon } from './button.js';
import { Detail } from './detail.js';
import { ActiveFilters, FilterBar } from './filter-bar.js';
import { type Counts, isUnexpected, useFiltered } from './filter.js';
import { ItemActions, type OfferName, offersFor } from './item-actions.js';
import { groupByCause, type Item, useActions } from './items.js';
import { focusList, useFocusKept, useKeys } from './keyboard.js';
import { ResultLineView } from './result-line.js';
import { SuiteTree } from './suite-tree.js';
import { NO_FILTERS, useChoice, useSelection } from './use-selection.js';
import { VirtualTree } from './virtual-tree.js';
import { say } from './words.js';

interface Props {
  readonly data: PageData;
  readonly items: readonly Item[];
  readonly entries: readonly Item[];
  readonly arrival: Address;
  readonly counts: Counts;
  readonly address: Address;
  readonly go: Go;
}

export function ResultsView(props: Props): VNode {
  const { data, items, entries, address, arrival, go } = props;
  const actions = useActions();
  const hasNews = items[0] !== undefined && isUnexpected(items[0].row.status);
  // A run without news opens on its debt.
  const show = address.show ?? (hasNews ? 'unexpected' : props.counts.has('known') ? 'known' : 'all');
  const all = useMemo(() => [...items, ...entries], [items, entries]);
  const manyFiles = useMemo(() => items.some(({ row }) => fileOf(row.id) !== fileOf(items[0]!.row.id)), [items]);
  const { shown, listed, counts } = useFiltered(all, address, show, data.today);
  const flat = address.flat !== undefined;
  const groups = useMemo(
    () => (flat ? listed.map((item) => ({ key: undefined, items: [item] })) : groupByCause(listed)),
    [listed, flat],
  );

  const { lines, index, isNamed, missing, select, fold } = useSelection({ groups, all, address, arrival, show, go });
  const line = lines[index];
  // On a narrow screen, the list shares its place with one of these.
  const [pane, setPane] = useState<'list' | 'detail' | 'suites'>(isNamed || arrival.test ? 'detail' : 'list');
  const back = (): void => {
    setPane('list');
    focusList();
    requestAnimationFrame(focusList);
  };
  useFocusKept();

  const { chosen, isChosen, toggle, clear } = useChoice(listed, show);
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
    Escape: () => (pane === 'list' && clear(), back()),
  });

  const everything = { ...NO_FILTERS, q: address.q, show: 'all' };
  const settled = show === 'unexpected' && !hasNews;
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
              {chosen.length > 0
                ? say.pageChosen({ count: chosen.length })
                : (show === 'entry' ? say.pageEntryCount : say.pageTests)({ count: listed.length })}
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
                  onClick={() => (go({ flat: flat ? undefined : '' }), focusList())}
                />
              </div>
            )}
          </div>
          <ActiveFilters address={address} go={go} />
          {missing && (
            <p class="note" role="status">
              {say.pageNotHere({ id: missing })}
            </p>
          )}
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
                  manyFiles={manyFiles}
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
            <div id="list" class="empty" tabIndex={-1}>
              <Icon name={settled ? 'check' : 'search'} />
              <p>
                {items.length === 0 && show !== 'entry'
                  ? say.pageNoRun()
                  : settled
                    ? say.pageNothingUnexpected()
                    : say.pageNothingMatches()}
              </p>
              {show !== 'all' && items.length > 0 && (
                <Button label={say.pageSearchAll()} onClick={() => go(everything)} />
              )}
            </div>
          )}
        </section>
        {line && (
          <Detail
            key={line.group ?? line.items[0]!.key}
            data={data}
            items={line.items}
            onOpen={(item) => select({ level: 2, items: [item] })}
            onBack={back}
          />
        )}
      </div>
    </>
  );
}
