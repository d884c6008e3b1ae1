import { compareIds } from '../result/id.js';
import type { Entry, EntryData } from './entry.js';
import { formatEntry, VERSION_LINE } from './format.js';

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

/** How many lines stand above a new first entry. A comment on the old first one stays with it; a heading stays on top. */
export function topOfEntries(lines: readonly string[], entries: readonly Entry[]): number {
  if (!entries[0]) return lines.length;
  const first = entries[0].line! - 1;
  let top = first;
  while (top > 0 && lines[top - 1]!.trimStart().startsWith('#')) top--;
  return top === 0 ? first : top;
}

/**
 * Changes only the given lines, and puts each new entry after the one before it in the order of ids.
 * `entries` are those of `text`. `replaced` maps a line's number to the entries that take its place.
 */
export function editDocument(
  text: string,
  entries: readonly Entry[],
  replaced: ReadonlyMap<number, readonly EntryData[]>,
  added: readonly EntryData[],
): string {
  const end = lineEndOf(text);
  const lines = text === '' ? [VERSION_LINE + end] : splitLines(text);
  const sorted = added.length > 0 ? entries.toSorted((a, b) => compareIds(a.id, b.id)) : [];
  const top = topOfEntries(lines, entries);
  const after = new Map<number, string[]>();
  let passed = 0;
  for (const entry of added.toSorted((a, b) => compareIds(a.id, b.id) || compareIds(formatEntry(a), formatEntry(b)))) {
    while (passed < sorted.length && sorted[passed]!.id <= entry.id) passed++;
    const line = sorted[passed - 1]?.line ?? top;
    if (!after.has(line)) after.set(line, []);
    after.get(line)!.push(formatEntry(entry) + end);
  }

  const output = after.get(0) ?? [];
  lines.forEach((line, index) => {
    const own = /[\r\n]*$/.exec(line.slice(-2))![0];
    output.push(...(replaced.get(index + 1)?.map((entry) => formatEntry(entry) + own) ?? [line]));
    for (const inserted of after.get(index + 1) ?? []) output.push(inserted);
  });
  return joinLines(output, end);
}
