import { compareIds } from '../result/id.js';
import { type Comment, commentsIn } from './comments.js';
import type { Entry, EntryData } from './entry.js';
import { formatEntry, VERSION_LINE } from './format.js';

const ENTRY_IN_COMMENT = /^\s*#+\s*(?:ERROR|FAIL|UNTESTED|PASS|SKIP)\b.* > /;

/** The lines of a text, each with its own end. */
export function splitLines(text: string): string[] {
  return text === '' ? [] : text.split(/(?<=\n|\r(?!\n))/);
}

export function lineEndOf(text: string): string {
  return /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
}

/** Joins lines, of which any may lack its end. */
export function joinLines(lines: readonly string[], end: string): string {
  return lines.map((line, index) => (index < lines.length - 1 && !/[\r\n]$/.test(line) ? line + end : line)).join('');
}

/** How many lines stand above a new first entry. A comment on the old first one stays with it. */
export function topOfEntries(
  lines: readonly string[],
  entries: readonly Entry[],
  [comment]: readonly Comment[],
): number {
  if (!entries[0]) return lines.length;
  return comment?.entries[0] === entries[0] && !comment.heading ? comment.start : entries[0].line! - 1;
}

/** The numbers of the lines that go with the last entry of their comment, and of those after which a blank is needed. */
function orphans(
  lines: readonly string[],
  comments: readonly Comment[],
  isRemoved: (entry: Entry) => boolean,
): { gone: Set<number>; parted: Set<number> } {
  const [gone, parted] = [new Set<number>(), new Set<number>()];
  for (const { start, entries: own, runsOn, heading } of comments) {
    if (own.length === 0 || !own.every(isRemoved)) continue;
    const [end, next] = [own[0]!.line! - 1, own.at(-1)!.line!];
    const blankFollows = lines[next]?.trim() === '';
    // Words that may be about more than these entries are kept, and only set apart. So is a line that is commented out.
    if (runsOn || heading || lines.slice(start, end).some((line) => ENTRY_IN_COMMENT.test(line))) {
      if (!blankFollows && next < lines.length) parted.add(end);
      continue;
    }
    for (let line = start + 1; line <= end; line++) gone.add(line);
    if (blankFollows && lines[start - 1]?.trim() === '') gone.add(next + 1);
  }
  return { gone, parted };
}

/**
 * Changes only the given lines, and puts each new entry after the one before it in the order of ids, but never under
 * a comment. `entries` are those of `text`. `replaced` maps a line's number to the entries that take its place.
 * `dropped` are the comments that went with their entries.
 */
export function editDocument(
  text: string,
  entries: readonly Entry[],
  replaced: ReadonlyMap<number, readonly EntryData[]>,
  added: readonly EntryData[],
): { edited: string; dropped: string[] } {
  const end = lineEndOf(text);
  const lines = text === '' ? [VERSION_LINE + end] : splitLines(text);
  const comments = commentsIn(lines, entries);
  const commentOn = new Map(comments.flatMap((comment) => comment.entries.map((entry) => [entry, comment])));
  const [inPlace, inserted] = [new Map(replaced), [...added]];
  for (const entry of entries) {
    const successors = replaced.get(entry.line!);
    if (!successors?.[0] || successors[0].id === entry.id || commentOn.has(entry)) continue;
    inserted.push(...successors);
    inPlace.set(entry.line!, []);
  }
  const isRemoved = ({ line }: Entry): boolean => inPlace.get(line!)?.length === 0;
  const { gone, parted } = orphans(lines, comments, isRemoved);

  const sorted = inserted.length > 0 ? entries.toSorted((a, b) => compareIds(a.id, b.id)) : [];
  const plain = new Set(sorted.flatMap((entry) => (commentOn.has(entry) ? [] : entry.line)));
  const after = new Map<number, string[]>();
  const lineFor = (previous: Entry | undefined): number => {
    const comment = previous && commentOn.get(previous);
    if (!comment || comment.heading) return previous?.line ?? topOfEntries(lines, entries, comments);
    const last = comment.entries.at(-1)!.line!;
    if (lines[last]?.trim() === '' && plain.has(last + 2)) return last + 1;
    if (!after.has(last) && !gone.has(comment.start + 1)) after.set(last, [end]);
    return last;
  };
  let passed = 0;
  for (const entry of inserted.sort((a, b) => compareIds(a.id, b.id) || compareIds(formatEntry(a), formatEntry(b)))) {
    while (passed < sorted.length && sorted[passed]!.id <= entry.id) passed++;
    const line = lineFor(sorted[passed - 1]);
    if (!after.has(line)) after.set(line, []);
    after.get(line)!.push(formatEntry(entry) + end);
  }
  // A section stays set off from what is put next to it, or it would read as a note.
  const starts = new Set(
    comments.flatMap(({ start, entries: own }) => (own.length > 0 && !gone.has(start + 1) ? start : [])),
  );
  for (const [line, more] of after) if (starts.has(line) && more.at(-1) !== end) more.push(end);

  const output = after.get(0) ?? [];
  lines.forEach((line, index) => {
    const own = /[\r\n]*$/.exec(line.slice(-2))![0];
    if (!gone.has(index + 1))
      output.push(...(inPlace.get(index + 1)?.map((entry) => formatEntry(entry) + own) ?? [line]));
    if (parted.has(index + 1)) output.push(end);
    for (const more of after.get(index + 1) ?? []) output.push(more);
  });
  const dropped = [...gone].map((line) => lines[line - 1]!.trim()).filter(Boolean);
  return { edited: joinLines(output, end), dropped };
}
