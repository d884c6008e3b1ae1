import { compareIds } from '../result/id.js';
import { commentsIn, isVersionLine } from './comments.js';
import { joinLines, lineEndOf, splitLines, topOfEntries } from './document.js';
import { type Entry, type EntryData, sortOutcomes } from './entry.js';
import { formatEntry } from './format.js';
import { unitable } from './lint.js';

function unite(entries: readonly Entry[]): EntryData {
  const signed = entries.every(({ signatures }) => signatures.length > 0);
  return {
    ...entries[0]!,
    outcomes: sortOutcomes(entries.flatMap(({ outcomes }) => outcomes)),
    signatures: signed ? [...new Set(entries.flatMap(({ signatures }) => signatures))].sort() : [],
    reason: [...new Set(entries.map(({ reason }) => reason))].filter(Boolean).join('; '),
  };
}

/** Lines that move together. */
interface Block {
  readonly id: string;
  readonly lines: string[];
  /** Whether it has a comment, which what comes after must not seem to be under. */
  readonly commented: boolean;
}

/**
 * Sorts the entries of `text` by id, and unites those that tie. A comment moves with all the entries that it
 * describes, and those keep their order.
 */
export function tidy(text: string, entries: readonly Entry[]): string {
  const end = lineEndOf(text);
  const lines = splitLines(text);
  const comments = commentsIn(lines, entries);
  const top = topOfEntries(lines, entries, comments);
  const commentOn = new Map(comments.flatMap((comment) => comment.entries.map((entry) => [entry, comment])));
  const lineOf = new Map<Entry, string>();
  for (const same of unitable(entries)) {
    const kept = same.find((entry) => commentOn.has(entry)) ?? same[0]!;
    lineOf.set(kept, same.length > 1 ? formatEntry(unite(same)) + end : lines[kept.line! - 1]!);
  }

  const blocks: Block[] = [];
  entries.forEach((entry, index) => {
    const previous = entries[index - 1];
    const commented = commentOn.has(entry);
    if (!commented || commentOn.get(entry) !== commentOn.get(previous!)) {
      const above = lines.slice(previous?.line ?? top, entry.line! - 1).filter((line) => !isVersionLine(line));
      // The blank line that closes a comment's entries is written again wherever those end up.
      if (commentOn.has(previous!) && above[0]?.trim() === '') above.shift();
      // The first line of the file stays there, and so do the entries under it.
      blocks.push({ id: commentOn.get(entry)?.heading ? '' : entry.id, lines: above, commented });
    }
    if (lineOf.has(entry)) blocks.at(-1)!.lines.push(lineOf.get(entry)!);
  });
  const sorted = blocks.filter((block) => block.lines.length > 0).toSorted((a, b) => compareIds(a.id, b.id));
  if (lineOf.size === entries.length && sorted.every((block, index) => block === blocks[index])) return text;

  const setOff = new Set(
    comments.flatMap(({ start, entries: [first] }) => (lines[start - 1]?.trim() === '' ? (first?.id ?? []) : [])),
  );
  const body = sorted.flatMap((block, index) => {
    const previous = sorted[index - 1];
    const parted = previous && (previous.commented || (block.commented && setOff.has(block.id)));
    return parted && block.lines[0]!.trim() !== '' ? [end, ...block.lines] : block.lines;
  });
  return joinLines([...lines.slice(0, top), ...body, ...lines.slice(entries.at(-1)?.line ?? top)], end);
}
