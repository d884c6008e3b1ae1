import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Address, Go } from './address.js';
import { chipOf, type Group, type Item, useActions } from './items.js';
import { linesOf, type ResultLine } from './result-line.js';

interface Choice {
  /** Only those that are listed, so that no action reaches what a filter hides. */
  readonly chosen: readonly Item[];
  readonly isChosen: (some: readonly Item[]) => boolean;
  readonly toggle: (some: readonly Item[]) => void;
  readonly clear: () => void;
}

/** The results that a person has ticked. Another chip starts afresh, and so does a saved change. */
export function useChoice(listed: readonly Item[], show: string): Choice {
  const [ticks, setTicks] = useState<ReadonlySet<string>>(new Set());
  const clear = (): void => setTicks((before) => (before.size > 0 ? new Set() : before));
  useLayoutEffect(clear, [show, useActions()?.saves]);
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

export const NO_FILTERS: Address = {
  q: undefined,
  suite: undefined,
  age: undefined,
  reason: undefined,
  kind: undefined,
  owner: undefined,
};

interface Selection {
  readonly lines: readonly ResultLine[];
  readonly index: number;
  /** Whether the address names the selected line. */
  readonly isNamed: boolean;
  /** A test that a link named, and that the results do not have. */
  readonly missing: string | undefined;
  readonly select: (line: ResultLine) => void;
  readonly fold: (head: ResultLine, open: boolean) => void;
}

interface Setting {
  readonly groups: readonly Group[];
  /** Whatever the filters say. */
  readonly all: readonly Item[];
  readonly address: Address;
  readonly arrival: Address;
  readonly show: string;
  readonly go: Go;
}

/** A group's key may have several lines. */
const JOINT = '\u001e';

/** The lines of the list, and which is selected. The address holds all of that, so no view changes by itself. */
export function useSelection({ groups, all, address, arrival, show, go }: Setting): Selection {
  const open = useMemo(() => {
    const holder = groups.find(({ items }) => items.length > 1 && items.some(({ key }) => key === address.test));
    return new Set([...(address.open?.split(JOINT) ?? []), ...(holder ? [holder.key!] : [])]);
  }, [groups, address.open, address.test]);
  const opened = [...open].join(JOINT);
  const lines = useMemo(() => linesOf(groups, ({ key }) => open.has(key!)), [groups, opened]);
  const named = useMemo(
    () => lines.findIndex((line) => (line.group ? line.group === address.group : line.items[0]!.key === address.test)),
    [lines, address.test, address.group],
  );
  // When a save settles the selected result, the one that takes its place is next.
  const place = useMemo(
    () => ({ index: 0 }),
    [show, ...Object.keys(NO_FILTERS).map((name) => address[name as keyof Address])],
  );
  const index = (place.index = named >= 0 ? named : Math.max(0, Math.min(place.index, lines.length - 1)));

  const [missing, setMissing] = useState<string>();
  const select = (line: ResultLine | undefined, groupKeys: Iterable<string> = open): void => {
    const test = line?.group ? undefined : line?.items[0]!.key;
    go({ show, group: line?.group, test, open: [...groupKeys].join(JOINT) || undefined }, { replace: true });
  };
  const followed = useRef<Address | undefined>(undefined);
  useLayoutEffect(() => {
    const isLink = followed.current !== arrival;
    followed.current = arrival;
    if (isLink) setMissing(undefined);
    if (named >= 0 || (address.test ?? address.group) === undefined) {
      if (address.show === undefined) go({ show }, { replace: true });
      return;
    }
    // A link leads to its test, though that has been accepted or mended since.
    const item = isLink ? all.find(({ key }) => key === address.test) : undefined;
    if (item) return go({ ...NO_FILTERS, show: chipOf(item.row) }, { replace: true });
    if (isLink) setMissing(address.test);
    select(lines[index]);
  }, [named, address, arrival]);

  return {
    lines,
    index,
    isNamed: named >= 0,
    missing,
    select: (line) => (setMissing(undefined), select(line)),
    fold: (head, isOpen) =>
      select(head, isOpen ? [...open, head.group!] : [...open].filter((key) => key !== head.group)),
  };
}
