import { groupBy } from '../result/group.js';
import { compareIds } from '../result/id.js';
import { joinLines, lineEndOf, splitLines, topOfEntries } from './document.js';
import { type Entry, type EntryData, sortOutcomes } from './entry.js';
import { formatEntry, VERSION_LINE } from './format.js';
import { unionKey } from './lint.js';

function unite(entries: readonly Entry[]): EntryData {
  const signed = entries.every(({ signatures, outcomes }) => signatures.length > 0 || outcomes.join() === 'PASS');
  return {
    ...entries[0]!,
    outcomes: sortOutcomes(entries.flatMap(({ outcomes }) => outcomes)),
    signatures: signed ? [...new Set(entries.flatMap(({ signatures }) => signatures))].sort() : [],
    reason: [...new Set(entries.map(({ reason }) => reason))].filter(Boolean).join('; '),
  };
}

/** Sorts the entries of `text` by id, and unites those that tie. A comment moves with the entry below it. */
export function tidy(text: string, entries: readonly Entry[]): string {
  const end = lineEndOf(text);
  const lines = splitLines(text);
  const top = topOfEntries(lines, entries);
  const blocks = entries.map((entry, index) => ({
    entry,
    // A union merge of two new files has the version line twice.
    above: lines.slice(entries[index - 1]?.line ?? top, entry.line! - 1).filter((line) => line.trim() !== VERSION_LINE),
  }));
  const united = [...groupBy(blocks, ({ entry }) => unionKey(entry)).values()].map((same) => {
    const { entry } = same[0]!;
    const line = same.length > 1 ? formatEntry(unite(same.map((block) => block.entry))) + end : lines[entry.line! - 1]!;
    return { id: entry.id, lines: [...same.flatMap(({ above }) => above), line] };
  });
  const body = united.sort((a, b) => compareIds(a.id, b.id)).flatMap((block) => block.lines);
  return joinLines([...lines.slice(0, top), ...body, ...lines.slice(entries.at(-1)?.line ?? top)], end);
}
