import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { groupBy } from '../../result/group.js';
import type { Intent } from '../protocol.js';
import { causeKey } from '../../result/causes.js';
import { isPattern } from '../../expectations/pattern.js';
import { compareIds, SEPARATOR, unescape } from '../../result/id.js';
import { say } from './words.js';
import { KEYS, type PageData, type PageEntry, type Row, type Status, STATUSES } from '../../report/html/model.js';

/** What the page can ask of a server. The one-file report has none. */
export interface Actions {
  /** Absent where the expectations have no lines to change. */
  readonly change: ((intent: Intent) => void) | undefined;
  /** Without ids, every test. Absent for another tool's results. */
  readonly run: ((ids?: readonly string[]) => void) | undefined;
  readonly stop: () => void;
  readonly running: boolean;
  /** How many changes this page has saved. */
  readonly saves: number;
}

export const ActionsContext = createContext<Actions | undefined>(undefined);

export function useActions(): Actions | undefined {
  return useContext(ActionsContext);
}

/** Results that fail in the same way. Most have one member. */
export interface Group {
  /** Absent for a result that has no failure to share. */
  readonly key: string | undefined;
  readonly items: Item[];
}

function keyOf({ row: { id, status, section, label, annotations }, cause }: Item): string | undefined {
  if (!cause || status === 'passed' || status === 'skipped' || status === 'untested') return undefined;
  return `${section ?? status} ${label} ${causeKey({ id, annotations })}`;
}

/** The chip that shows a row: its section of a check, or else its status. */
export const chipOf = ({ section, status }: Row): string => section ?? status;

/** Keeps the order of the chips, and within each puts the largest group first. */
export function groupByCause(items: readonly Item[]): Group[] {
  const groups: Group[] = [];
  const byKey = new Map<string | undefined, Group>();
  const ranks = new Map<string, number>();
  for (const item of items) {
    const key = keyOf(item);
    const group = byKey.get(key);
    if (group) group.items.push(item);
    else groups.push({ key, items: [item] });
    if (!group && key !== undefined) byKey.set(key, groups.at(-1)!);
    if (!ranks.has(chipOf(item.row))) ranks.set(chipOf(item.row), ranks.size);
  }
  const rank = ({ items: [first] }: Group): number => ranks.get(chipOf(first!.row))!;
  return groups.sort((a, b) => rank(a) - rank(b) || b.items.length - a.items.length);
}

/** A row, with what the page looks up about it more than once. */
export interface Item {
  readonly row: Row;
  /** The id, told apart where merged runs hold one test twice. */
  readonly key: string;
  readonly cause: string;
  readonly entries: readonly PageEntry[];
  readonly reason: string;
  /** Entries that name it and do not decide it, such as one that has expired. */
  readonly others: readonly PageEntry[];
  /** The ids of its results, for Run. */
  readonly tests: readonly string[];
  /** In lower case, made at the first search. */
  text?: string;
}

/** In the order of the list: the most pressing status first, and within one as the tests ran. */
export function itemsOf({ rows, entries }: PageData): Item[] {
  const byStatus = new Map<Status, Item[]>(STATUSES.map((status) => [status, []]));
  const seen = new Map<string, number>();
  for (const row of rows) {
    const before = seen.get(row.id) ?? 0;
    seen.set(row.id, before + 1);
    const own = row.entries?.map((index) => entries[index]!) ?? [];
    // The sections of a check come first, in their own order.
    byStatus.get(row.section ? STATUSES[0] : row.status)!.push({
      row,
      tests: row.status === 'stale' || (row.isOfCheck && !row.annotations[KEYS.duration]) ? [] : [row.id],
      key: before ? `${row.id}\n${before}` : row.id,
      cause: row.annotations[KEYS.cause] ?? '',
      entries: own,
      others: row.others?.map((index) => entries[index]!) ?? [],
      reason: own.find(({ reason }) => reason)?.reason ?? '',
    });
  }
  return [...byStatus.values()].flat();
}

/** What sets an entry apart from one for a test that simply fails here. */
function marksOf({ outcomes, until, elsewhere }: PageEntry, today: string): string[] {
  const marks = [
    (outcomes.includes('SKIP') || outcomes.join() === 'UNTESTED') && say.pageMarkSkip(),
    outcomes.includes('PASS') && say.pageMarkFlaky(),
    elsewhere && say.pageMarkElsewhere(),
    until !== undefined && until < today && say.pageMarkExpired(),
  ];
  return marks.filter((mark) => mark !== false);
}

/** An item for each entry that excuses something, whatever became of its tests. */
export function entryItemsOf({ entries, rows, today }: PageData): Item[] {
  const ran = rows.filter(({ status }) => status !== 'stale' && status !== 'skipped');
  const decided = groupBy(
    ran.flatMap(({ id, entries: own = [] }) => own.map((index) => ({ id, index }))),
    ({ index }) => index,
  );
  const items = entries.flatMap((entry, index): Item | [] => {
    if (entry.line === undefined || entry.outcomes.join() === 'PASS') return [];
    const row: Row = {
      id: entry.id,
      status: 'entry',
      label: entry.outcomes.join('|'),
      annotations: {},
      entries: [index],
      notes: marksOf(entry, today),
      owners: entry.owners,
    };
    return {
      row,
      tests: decided.get(index)?.map(({ id }) => id) ?? [],
      key: `${entry.id}\n${entry.conditions}\n${entry.file}`,
      cause: '',
      entries: [entry],
      others: [],
      reason: entry.reason ?? '',
    };
  });
  return items.sort((a, b) => compareIds(a.key, b.key));
}

export function idsOf(items: readonly Item[]): string[] {
  return [...new Set(items.map(({ row }) => row.id))].sort(compareIds);
}

/** An id as the suites that lead to it, and its own title, as the source has them. A pattern keeps its escapes. */
export function splitId(id: string): [suites: string[], title: string] {
  const parts = id.split(SEPARATOR).map((part) => (isPattern(part) ? part : unescape(part)));
  return [parts.slice(0, -1), parts.at(-1)!];
}

/** What sets the run of a result apart from those it was merged with, such as `os=win32`. */
export function originOf({ annotations }: Row): string {
  try {
    return (
      Object.entries(JSON.parse(annotations[KEYS.origin] ?? '{}') as Record<string, string>)
        // A result that is newer than the rest also has its time, its commit and its command.
        .filter(([name]) => !/^qmtest\.|^qmexpect\.(?:commit|dirty)$/.test(name))
        .map(([name, value]) => `${name.replace(/^qmexpect\./, '')}=${value}`)
        .join(', ')
    );
  } catch {
    return '';
  }
}

/** It has run, though it now has a SKIP entry. Only another run settles that. */
const isSkippedNow = ({ entries }: Item): boolean => entries.some(({ outcomes }) => outcomes.includes('SKIP'));
/** A pattern is not removed for one test. That gets a line of its own. */
const isUnderPattern = ({ entries }: Item): boolean => entries.some(({ id }) => isPattern(id));

export function canAccept(item: Item): boolean {
  const { status, annotations } = item.row;
  if (item.row.isOfCheck || isSkippedNow(item) || KEYS.inexcusable in annotations) return false;
  return (
    ['regression', 'changed', 'listed', 'stopped'].includes(status) || (status === 'fixed' && isUnderPattern(item))
  );
}

export function canPrune(item: Item): boolean {
  if (item.row.isOfCheck) return false;
  return item.row.status === 'stale' || (item.row.status === 'fixed' && !isSkippedNow(item) && !isUnderPattern(item));
}
