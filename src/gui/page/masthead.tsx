import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { givenAnnotations } from '../../result/run.js';
import type { PageData } from '../../report/html/model.js';
import { useActions } from './items.js';
import { type Address, hashOf } from './address.js';
import { Button } from './button.js';
import { Dialog } from './dialog.js';
import { useKeys } from './keyboard.js';
import { number, say } from './words.js';

const STORED = 'qmexpect-theme';

/** A file in a sandboxed frame has no storage, and then the choice lasts until the page is closed. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    return;
  }
}

export function restoreTheme(): void {
  withStorage((storage) => (document.documentElement.style.colorScheme = storage.getItem(STORED) ?? ''));
}

/** The page follows the system until a person says otherwise. */
function switchTheme(): void {
  const { style } = document.documentElement;
  const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = dark ? 'light' : 'dark';
  withStorage((storage) => storage.setItem(STORED, style.colorScheme));
}

function KeyList(): VNode {
  const reading = {
    '↓ ↑ j k': say.pageKeyMove,
    '→ ←': say.pageKeyFold,
    Enter: say.pageKeyOpen,
    Escape: say.pageKeyBack,
    '/': say.pageKeySearch,
  };
  const acting = {
    'Space x': say.pageKeyChoose,
    a: say.pageAccept,
    e: say.pageEdit,
    p: say.pagePrune,
    r: say.pageRerun,
  };
  return (
    <dl class="key-list">
      {Object.entries({ ...reading, ...(useActions() && acting) }).map(([keys, meaning]) => (
        <>
          <dt>
            {keys.split(' ').map((key) => (
              <kbd>{key}</kbd>
            ))}
          </dt>
          <dd>{meaning()}</dd>
        </>
      ))}
    </dl>
  );
}

function factsOf({ annotations }: PageData): string {
  const start = new Date(annotations['qmtest.run.start_time'] ?? NaN);
  const node = annotations['qmexpect.node'];
  return [
    annotations['qmexpect.runner'],
    annotations['qmexpect.os'],
    node && `node ${node}`,
    ...givenAnnotations(annotations).map((pair) => pair.join('=')),
    start.getTime() && start.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
  ]
    .filter(Boolean)
    .join(' · ');
}

export function Masthead({
  data,
  address,
  debt,
}: {
  data: PageData | undefined;
  address: Address;
  debt: number;
}): VNode {
  const [helping, setHelping] = useState(false);
  useKeys({ '?': () => setHelping(true) });
  const tab = (view: string | undefined): { href: string; 'aria-current': 'page' | undefined } => ({
    href: hashOf({ ...address, view }),
    'aria-current': address.view === view ? 'page' : undefined,
  });
  return (
    <header class="masthead">
      <span class="brand">qmexpect</span>
      <span class="clip project">{data?.project}</span>
      <nav aria-label={say.pageViews()}>
        <a {...tab(undefined)}>{say.pageResults()}</a>
        <a {...tab('debt')}>
          {say.pageDebt()} <span class="count">{number(debt)}</span>
        </a>
      </nav>
      <span class="clip facts">{data && factsOf(data)}</span>
      {!useActions() && <span class="badge read-only">{say.pageReadOnly()}</span>}
      <span class="wide-only">
        <Button look="bare" icon="keys" label={say.pageKeys()} onClick={() => setHelping(true)} />
      </span>
      <Button look="bare" icon="theme" label={say.pageTheme()} onClick={switchTheme} />
      {helping && (
        <Dialog title={say.pageKeys()} onClose={() => setHelping(false)}>
          <KeyList />
        </Dialog>
      )}
    </header>
  );
}
