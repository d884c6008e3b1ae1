import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { type Status, STATUSES } from '../../report/html/model.js';
import type { Address, Go } from './address.js';
import { Icon } from './button.js';
import { AGE_NAMES } from './debt-view.js';
import { type Counts, isUnexpected } from './filter.js';
import { focusList, useKeys } from './keyboard.js';
import { suiteName } from './suite-tree.js';
import { chipName, number, say, STATUS_NAMES } from './words.js';

interface Props {
  readonly address: Address;
  readonly go: Go;
  readonly show: string;
  /** Of the whole run, so that chips do not come and go while a person types. */
  readonly present: Counts;
  readonly counts: Counts;
}

export function FilterBar({ address, go, show, present, counts }: Props): VNode {
  const search = useRef<HTMLInputElement>(null);
  useKeys({ '/': () => search.current!.select() });
  const statuses = STATUSES.filter((status) => present.has(status) || status === show);
  const sections = [...present.keys()].filter((name) => !(name in STATUS_NAMES));
  const chip = (name: string): VNode => (
    <button
      key={name}
      type="button"
      class={name in STATUS_NAMES ? `chip ${name}` : 'chip'}
      aria-pressed={show === name}
      onClick={() => (go({ show: name }), focusList())}
    >
      {statuses.includes(name as Status) && <Icon name={name as Status} />}
      {chipName(name)} <b>{number(counts.get(name) ?? 0)}</b>
    </button>
  );
  return (
    <div class="filters">
      <label class="search">
        <Icon name="search" />
        <input
          ref={search}
          type="search"
          value={address.q ?? ''}
          placeholder={say.pageSearch()}
          aria-label={say.pageSearch()}
          onInput={({ currentTarget }) => go({ q: currentTarget.value || undefined }, { replace: true })}
          onKeyDown={({ key }) => {
            if (key === 'Escape') go({ q: undefined }, { replace: true });
            if (['Enter', 'ArrowDown', 'Escape'].includes(key)) focusList();
          }}
        />
        <kbd aria-hidden="true">/</kbd>
      </label>
      <div class="chips" role="group" aria-label={say.pageShow()}>
        {chip('unexpected')}
        {[...sections, ...statuses.filter(isUnexpected)].map(chip)}
        <span class="rule" />
        {statuses.filter((status) => !isUnexpected(status) && status !== 'entry').map(chip)}
        {chip('all')}
        {statuses.includes('entry') && chip('entry')}
      </div>
    </div>
  );
}

/** The filters that no chip shows, each with a way to drop it. */
export function ActiveFilters({
  address: { suite, age, reason, kind, owner },
  go,
}: Pick<Props, 'address' | 'go'>): VNode | null {
  const active = Object.entries({
    suite: suite && suiteName(suite),
    age: age && (AGE_NAMES.get(age)?.() ?? age),
    reason: reason === '' ? say.pageNoReason() : reason,
    kind: kind === '' ? say.pageKindFailing() : kind,
    owner: owner === '' ? say.pageNoOwner() : owner,
  }).filter((pair): pair is [string, string] => Boolean(pair[1]));
  if (active.length === 0) return null;
  return (
    <div class="active-filters">
      {active.map(([part, name]) => (
        <button
          key={part}
          type="button"
          class="chip"
          aria-label={say.pageRemoveFilter({ name })}
          onClick={() => go({ [part]: undefined })}
        >
          <span class="clip">{name}</span>
          <Icon name="close" />
        </button>
      ))}
    </div>
  );
}
