import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { KEYS, type PageData, type Row } from '../../report/html/model.js';
import { hashOf } from './address.js';
import { Button, Icon } from './button.js';
import { ownerOf } from './debt.js';
import { Comparison, Evidence, OtherAnnotations, Part } from './evidence.js';
import { ItemActions } from './item-actions.js';
import { type Item, originOf, splitId, useActions } from './items.js';
import { placeOf } from './result-line.js';
import { ABOUT, say } from './words.js';

const MEMBERS_SHOWN = 20;

function EntryCard({ data, index }: { data: PageData; index: number }): VNode {
  const change = useActions()?.change;
  const { file, line, text, since, until } = data.entries[index]!;
  const facts = [
    line ? `${file}:${line}` : file,
    since && say.pageSince({ day: since }),
    until && say.pageUntil({ day: until }),
  ];
  return (
    <div class="block entry">
      <pre>{text.replace(/ {3,}/, '  ')}</pre>
      <div class="entry-foot">
        <span>{facts.filter(Boolean).join(' · ')}</span>
        {change && (
          <Button
            icon="edit"
            label={say.pageEdit()}
            onClick={() => change({ action: 'edit', entries: [{ file, text }] })}
          />
        )}
      </div>
    </div>
  );
}

function Entries({ data, row: { id, entries, others } }: { data: PageData; row: Row }): VNode {
  const change = useActions()?.change;
  const cards = (indexes: readonly number[]): VNode[] =>
    indexes.map((index) => <EntryCard data={data} index={index} />);
  return (
    <>
      <Part title={say.pageEntry()}>
        {entries ? (
          cards(entries)
        ) : (
          <div class="block entry-foot">
            <span>{say.pageNoEntry()}</span>
            {change && <Button icon="edit" label={say.pageAddEntry()} onClick={() => change({ action: 'add', id })} />}
          </div>
        )}
      </Part>
      {others && <Part title={say.pageOtherEntries()}>{cards(others)}</Part>}
    </>
  );
}

function CopyButton({ text }: { text: string }): VNode {
  const [copied, setCopied] = useState(false);
  const copy = (): void => void navigator.clipboard.writeText(text).then(() => setCopied(true));
  return (
    <Button
      look="bare"
      icon={copied ? 'check' : 'copy'}
      label={copied ? say.pageCopied() : say.pageCopy()}
      onClick={copy}
    />
  );
}

function Members({ items, onOpen }: Pick<Props, 'items' | 'onOpen'>): VNode {
  return (
    <Part title={say.pageMembers()}>
      <ul class="block members">
        {items.slice(0, MEMBERS_SHOWN).map((item) => (
          <li>
            <button type="button" class="clip" onClick={() => onOpen(item)}>
              {splitId(item.row.id).flat().join(' › ')}
            </button>
          </li>
        ))}
        {items.length > MEMBERS_SHOWN && <li class="quiet">{say.pageMore({ count: items.length - MEMBERS_SHOWN })}</li>}
      </ul>
    </Part>
  );
}

interface Props {
  readonly data: PageData;
  /** One result, or a group that its first member stands for. */
  readonly items: readonly Item[];
  readonly onOpen: (item: Item) => void;
  readonly onBack: () => void;
}

export function Detail({ data, items, onOpen, onBack }: Props): VNode {
  const { row, cause } = items[0]!;
  const one = items.length === 1;
  const owner = ownerOf(items[0]!);
  const [suites, title] = splitId(row.id);
  const duration = Math.round(Number(row.annotations[KEYS.duration]));
  const facts = [
    row.annotations[KEYS.location],
    originOf(row),
    duration > 0 && say.pageMilliseconds({ count: duration }),
  ];
  const ofAll = (note: string): boolean => items.every((item) => item.row.notes?.includes(note));
  const notes = [row.section ?? ABOUT[row.status]?.(), ...(row.notes ?? []).filter(ofAll)].filter(Boolean);
  return (
    <section id="detail" class="detail" tabIndex={0} aria-label={say.pageDetail()}>
      <div class="detail-head">
        <span class="phone-only">
          <Button look="bare" icon="back" label={say.pageBack()} onClick={onBack} />
        </span>
        <span class={`badge ${row.status}`}>
          <Icon name={row.status} />
          {row.label}
        </span>
        <ItemActions items={items} />
      </div>
      <div class="detail-body">
        <p class="crumbs">{one ? suites.join(' › ') : placeOf(items)}</p>
        <div class="heading">
          <h2>{one ? title : say.pageSameCause({ count: items.length })}</h2>
          {one && isSecureContext && <CopyButton text={row.id} />}
        </div>
        {cause && (
          <div class={`cause ${row.status}`}>
            <p>{cause}</p>
            <p class="where">{facts.filter(Boolean).join(' · ')}</p>
          </div>
        )}
        {notes.map((note) => (
          <p class="note">{note}</p>
        ))}
        {one && owner && (
          <p class="quiet">
            <a href={hashOf({ show: row.status === 'entry' ? 'entry' : 'all', owner })}>{say.pageOwner({ owner })}</a>
          </p>
        )}
        <Comparison row={row} />
        {one && <Entries data={data} row={row} />}
        <Evidence row={row} images={data.images} />
        {one ? <OtherAnnotations row={row} /> : <Members items={items} onOpen={onOpen} />}
      </div>
    </section>
  );
}
