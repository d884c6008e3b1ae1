import { resolve } from 'node:path';
import { editDocument } from '../expectations/document.js';
import type { Entry, EntryData } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { type Clash, type ListText, mergeLists } from '../expectations/merge.js';
import { parseLine } from '../expectations/parse.js';
import { decodeText, encodeText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { compareIds } from '../result/id.js';
import type { Edit } from '../update/edit.js';
import { ChangedMeanwhile, type Replacement } from './atomic-write.js';
import { type List, type Lists, readDocument } from './lists.js';

/** One line that an update adds, changes or removes, as it stands in its file. */
export interface Change {
  readonly kind: 'added' | 'changed' | 'removed';
  /** From the root. */
  readonly id: string;
  readonly before?: string;
  /** A changed line may become several. */
  readonly after: readonly string[];
}

export interface FileUpdate extends Replacement {
  readonly changes: readonly Change[];
  /** The lines of the comments that go with their entries. */
  readonly comments?: readonly string[];
}

interface Draft {
  readonly replaced: Map<number, EntryData[]>;
  readonly added: EntryData[];
  readonly changes: Change[];
  /** The texts of the lines that are replaced. */
  readonly lines: Map<number, string>;
}

/** The file that holds this very entry. Throws if the file has changed since the entry was read. */
function find(lists: Lists, entry: Entry): { home: List; line: Entry } {
  if (entry.shared) throw new InputError(messages.sharedEntry(), entry);
  for (const home of lists.above(entry.id).filter(({ path }) => path === resolve(entry.file))) {
    const line = findLine(home.entries, entry.line ?? 0);
    if (line && formatEntry(line) === formatEntry({ ...entry, id: home.localId(entry.id) })) return { home, line };
  }
  throw new ChangedMeanwhile(messages.changedMeanwhile(), entry);
}

/**
 * Joins the drafts for a list that is linked into several folders. A line changes only if the tests of every folder
 * change it alike.
 */
function united(drafts: readonly (Draft | undefined)[]): Draft {
  if (drafts.length === 1) return drafts[0]!;
  const textOf = (entries?: readonly EntryData[]): string | undefined => entries?.map(formatEntry).join('\n');
  const all = drafts.flatMap((draft) => [...(draft?.replaced ?? [])]);
  const isAgreed = ([line, entries]: (typeof all)[number]): boolean =>
    drafts.every((draft) => textOf(draft?.replaced.get(line)) === textOf(entries));
  const more = [
    ...drafts.flatMap((draft) => draft?.added ?? []),
    ...all.filter((each) => !isAgreed(each)).flatMap(([, entries]) => entries),
  ];
  const [replaced, added] = [
    new Map(all.filter(isAgreed)),
    [...new Map(more.map((entry) => [formatEntry(entry), entry])).values()],
  ];
  const lines = new Set(
    drafts.flatMap((draft) => [...(draft?.lines ?? [])].filter(([line]) => replaced.has(line)).map(([, text]) => text)),
  );
  const changes = [
    ...drafts.find(Boolean)!.changes.filter(({ before }) => before !== undefined && lines.has(before)),
    ...added.map((entry): Change => ({ kind: 'added', id: entry.id, after: [formatEntry(entry)] })),
  ];
  return { replaced, added, changes, lines: new Map() };
}

/** The files as they would be after the edits. */
export function applyEdits(lists: Lists, edits: readonly Edit[]): FileUpdate[] {
  const drafts = new Map<List, Draft>();
  const draftOf = (home: List): Draft => {
    if (!drafts.has(home)) drafts.set(home, { replaced: new Map(), added: [], changes: [], lines: new Map() });
    return drafts.get(home)!;
  };
  for (const { before, after, narrowed } of edits) {
    const old = before && find(lists, before);
    const moved = after[0] && !narrowed && after[0].id !== before?.id;
    const home = moved ? lists.homeFor(after[0]!.id) : old!.home;
    const entries = after.map((entry) => writable({ ...entry, id: home.localId(entry.id) }));
    const lines = entries.map(formatEntry);
    const id = (after[0] ?? before!).id;
    if (old?.home !== home) {
      draftOf(home).added.push(...entries);
      draftOf(home).changes.push({ kind: 'added', id, after: lines });
    }
    if (!old) continue;
    const stays = old.home === home && lines.length > 0;
    draftOf(old.home).lines.set(before.line!, formatEntry(old.line));
    draftOf(old.home).replaced.set(before.line!, stays ? entries : []);
    draftOf(old.home).changes.push({
      kind: stays ? 'changed' : 'removed',
      id: stays ? id : before.id,
      before: formatEntry(old.line),
      after: stays ? lines : [],
    });
  }
  return [...new Set([...drafts.keys()].map((home) => lists.linksOf(home)[0]!))].flatMap((home) => {
    const { path, name, bytes, text, encoding, entries } = home;
    const { replaced, added, changes } = united(lists.linksOf(home).map((link) => drafts.get(link)));
    if (changes.length === 0) return [];
    const { edited, dropped } = editDocument(text, entries, replaced, added);
    changes.sort((a, b) => compareIds(a.id, b.id));
    return { path, name, before: bytes, after: encodeText(edited, encoding), changes, comments: dropped };
  });
}

/** An update of a file that was read earlier, merged as by `resolve` with the text that the file has `now`. */
export function mergedWithDisk(update: FileUpdate): { file: FileUpdate; now: string; text: string; clashes: Clash[] } {
  const now = readDocument(update.path);
  const version = (bytes?: Buffer): ListText => ({
    name: now.name,
    text: bytes ? decodeText(bytes, now.name).text : '',
  });
  const [base, mine] = [version(update.before), version(update.after)];
  const { text, clashes } = base.text === now.text ? { ...mine, clashes: [] } : mergeLists(base, now, mine);
  return {
    file: { ...update, before: now.bytes, after: encodeText(text, now.encoding) },
    now: now.text,
    text,
    clashes,
  };
}

function findLine(entries: readonly Entry[], line: number): Entry | undefined {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle]!.line! < line) low = middle + 1;
    else high = middle;
  }
  return entries[low]?.line === line ? entries[low] : undefined;
}

/** Refuses an entry that would not read back as itself, as from a results file with an id that is not escaped. */
function writable(entry: EntryData): EntryData {
  const line = formatEntry(entry);
  if (/[\r\n]/.test(line) || parseLine(line, { file: entry.id })?.id !== entry.id) {
    throw new InputError(messages.unwritableId({ id: JSON.stringify(entry.id) }));
  }
  return entry;
}
