/** Merges a list three ways, by entry: the base, our side and theirs. It takes time in proportion to their length. */
import { append, groupBy } from '../result/group.js';
import { fileOf, titlesOf } from '../result/id.js';
import { excuses } from './compare.js';
import { lineEndOf, splitLines } from './document.js';
import type { Entry, EntryData } from './entry.js';
import { formatEntry } from './format.js';
import { mergeEntry } from './merge-entry.js';
import { conditionsKey, conditionsOverlap, entriesOverlap, PatternTree } from './overlap.js';
import { ownTitleOf } from './pairing.js';
import { parseLine } from './parse.js';
import { isPattern } from './pattern.js';

/** What a person should know of a merge. `lines` are the entry as each side has it, and `result` what became of it. */
export interface Clash {
  readonly kind: 'bothChanged' | 'removedAndChanged' | 'keptAgainstPattern';
  readonly lines: readonly string[];
  readonly result: readonly string[];
}

/** By each entry of a side, the entries that take its place in the result. */
type Fates = Map<Entry, readonly EntryData[]>;

const keyOf = ({ id, conditions }: EntryData): string => id + conditionsKey(conditions);

/** What a side has made of each of the base's entries, and the entries that it has added. */
function successorsIn(base: readonly Entry[], side: readonly Entry[]): { of: Map<Entry, Entry[]>; added: Entry[] } {
  const of = new Map<Entry, Entry[]>();
  let [olds, news] = [base, side];
  const pairBy = (key: (entry: Entry) => string, pairs: (old: Entry, all: Entry[]) => Entry[]): void => {
    const [waiting, taken] = [groupBy(news, key), new Set<Entry>()];
    for (const old of olds) {
      const found = pairs(old, waiting.get(key(old))?.filter((each) => !taken.has(each)) ?? []);
      for (const each of found) taken.add(each);
      if (found.length > 0) of.set(old, found);
    }
    [olds, news] = [olds.filter((old) => !of.has(old)), news.filter((each) => !taken.has(each))];
  };
  pairBy(formatEntry, (_, all) => all.slice(0, 1));
  pairBy(keyOf, (_, all) => all.slice(0, 1));
  // Its conditions have changed, and it may have become several lines.
  pairBy(
    ({ id }) => id,
    (old, all) => all.filter(({ conditions }) => conditionsOverlap(conditions, old.conditions)),
  );
  // Its file has moved, or its suite has a new title.
  for (const whatStays of [titlesOf, (id: string): string => fileOf(id) + ownTitleOf(id)]) {
    const key = (entry: Entry): string => keyOf({ ...entry, id: whatStays(entry.id) }) + entry.signatures.join();
    const twins = groupBy(olds, key);
    pairBy(key, (old, all) =>
      old.signatures.length > 0 && all.length === 1 && twins.get(key(old))!.length === 1 ? all : [],
    );
  }
  return { of, added: [...news] };
}

class EntryMerger {
  readonly fates: Fates = new Map();
  readonly clashes: Clash[] = [];

  #note(kind: Clash['kind'], lines: readonly EntryData[], result: readonly EntryData[]): void {
    this.clashes.push({ kind, lines: lines.map(formatEntry), result: result.map(formatEntry) });
  }

  /** The result stands where our entry does. */
  both(base: Entry | undefined, ours: readonly Entry[], theirs: readonly Entry[]): void {
    const ids = new Set([...ours, ...theirs].map(({ id }) => id).filter((id) => id !== base?.id));
    // Each side has moved it elsewhere, so each has added a line.
    if (ids.size > 1) return;
    for (const entry of theirs) this.fates.set(entry, []);
    for (const own of ours) {
      const merged = theirs.map((other) => mergeEntry({ base, ours: own, theirs: other }));
      const result = merged.flatMap(({ entry }) => entry ?? []);
      this.fates.set(own, result);
      if (merged.some(({ clashes }) => clashes)) this.#note('bothChanged', [own, ...theirs], result);
    }
  }

  /** `kept` is what the other side has made of an entry that one has removed. `patterns` are those that it has added. */
  removed(base: Entry, kept: readonly Entry[], patterns: PatternTree): void {
    for (const entry of kept) {
      // Without it, the other side's new pattern would excuse a test that both sides expect to pass.
      const isNeeded = !excuses(entry) && patterns.some(entry.id, (pattern) => entriesOverlap(entry, pattern));
      if (isNeeded) this.#note('keptAgainstPattern', [], [entry]);
      else this.fates.set(entry, []);
      if (!isNeeded && formatEntry(entry) !== formatEntry(base)) this.#note('removedAndChanged', [entry], []);
    }
  }
}

function mergeEntries(
  base: readonly Entry[],
  ours: readonly Entry[],
  theirs: readonly Entry[],
): EntryMerger & { sameAs: Map<Entry, Entry> } {
  const merger = new EntryMerger();
  const sameAs = new Map<Entry, Entry>();
  const [own, other] = [successorsIn(base, ours), successorsIn(base, theirs)];
  const inBase = new Set(base.map(formatEntry));
  const [ownPatterns, otherPatterns] = [ours, theirs].map((side) => {
    const tree = new PatternTree();
    for (const entry of side)
      if (isPattern(entry.id) && excuses(entry) && !inBase.has(formatEntry(entry))) tree.add(entry);
    return tree;
  });
  const both = (old: Entry | undefined, mine: readonly Entry[], yours: readonly Entry[]): void => {
    merger.both(old, mine, yours);
    for (const entry of yours) if (merger.fates.has(entry)) sameAs.set(entry, mine[0]!);
  };
  for (const old of base) {
    const [mine, yours] = [own.of.get(old), other.of.get(old)];
    if (mine && yours) both(old, mine, yours);
    else merger.removed(old, mine ?? yours ?? [], mine ? ownPatterns! : otherPatterns!);
  }
  const added = groupBy(other.added, keyOf);
  for (const [key, mine] of groupBy(own.added, keyOf)) if (added.has(key)) both(undefined, mine, added.get(key)!);
  return Object.assign(merger, { sameAs });
}

/** A line of one version of the list. `key` is the same for a comment or a blank in each version that has it. */
interface Line {
  readonly text: string;
  readonly entry: Entry | undefined;
  key: string | Entry;
}

/** A version of the list. `name` is what an error calls it. */
export interface ListText {
  readonly text: string;
  readonly name: string;
}

function linesOf({ text, name }: ListText): Line[] {
  return splitLines(text).map((line, index) => {
    const entry = parseLine(line, { file: name, line: index + 1 });
    return { text: line.replace(/[\r\n]+$/, ''), entry, key: entry ?? line.trim() };
  });
}

/** A blank, or a comment that some version has twice, is known by the line after it. */
function tellRepeatsApart(versions: readonly Line[][]): void {
  const repeated = new Set(
    versions.flatMap((lines) =>
      [...groupBy(lines, ({ key }) => key)].flatMap(([key, same]) => (same.length > 1 ? key : [])),
    ),
  );
  for (const lines of versions) {
    let [next, count] = ['', 0];
    for (const line of lines.toReversed()) {
      const { entry, key } = line;
      if (typeof key === 'string' && (key === '' || repeated.has(key))) line.key = `${key}\n${count++}\n${next}`;
      else [next, count] = [entry?.id ?? (key as string), 0];
    }
  }
}

/** `checkout` is the file on disk. The result takes its line ends, since git may keep LF where that has CRLF. */
export function mergeLists(
  base: ListText,
  ours: ListText,
  theirs: ListText,
  checkout: ListText = ours,
): { text: string; clashes: Clash[] } {
  const versions = [base, ours, theirs].map(linesOf) as [Line[], Line[], Line[]];
  tellRepeatsApart(versions);
  const [olds, owns, others] = versions.map((lines) => lines.flatMap(({ entry }) => entry ?? [])) as [
    Entry[],
    Entry[],
    Entry[],
  ];
  const { fates, sameAs, clashes } = mergeEntries(olds, owns, others);
  const [inBase, inOurs, inTheirs] = versions.map((lines) => new Set(lines.map(({ key }) => key))) as [
    Set<Line['key']>,
    Set<Line['key']>,
    Set<Line['key']>,
  ];

  // What only they have added, by the line of ours that comes before it there.
  const theirsAfter = new Map<Line['key'] | undefined, Line[]>();
  const theirText = new Map<string, string>();
  let anchor: Line['key'] | undefined;
  for (const line of versions[2]) {
    const { entry, key, text } = line;
    if (entry) theirText.set(formatEntry(entry), text);
    if (entry ? sameAs.has(entry) : inOurs.has(key)) anchor = entry ? sameAs.get(entry) : key;
    else if (entry ? !fates.has(entry) : !inBase.has(key)) append(theirsAfter, anchor, line);
  }

  const output: string[] = [];
  let waiting = (theirsAfter.get(undefined) ?? []).toReversed();
  const addTheirs = (isDue: (line: Line) => boolean): void => {
    while (waiting.length > 0 && isDue(waiting.at(-1)!)) {
      const { text, entry } = waiting.pop()!;
      if (entry || text.trim() !== output.at(-1)?.trim()) output.push(text);
    }
  };
  for (const { text, entry, key } of versions[1]) {
    const isOurAddition = entry ? !fates.has(entry) : !inBase.has(key) && !inTheirs.has(key);
    // Entries that both have added at one place stay in order, and neither's come under the other's comment.
    addTheirs((line) => !isOurAddition || (line.entry !== undefined && (!entry || line.entry.id < entry.id)));
    if (!entry && (inTheirs.has(key) || !inBase.has(key)) && !(isOurAddition && text.trim() === output.at(-1)?.trim()))
      output.push(text);
    for (const line of entry ? (fates.get(entry) ?? [entry]).map(formatEntry) : [])
      output.push(line === formatEntry(entry!) ? text : (theirText.get(line) ?? line));
    if (!isOurAddition) waiting = (theirsAfter.get(key) ?? []).toReversed();
  }
  addTheirs(() => true);
  const end = lineEndOf(checkout.text || ours.text || theirs.text);
  return { text: output.map((line) => line + end).join(''), clashes };
}
