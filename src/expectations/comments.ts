/** Which entries of a file each of its comments describes. */
import { fileOf } from '../result/id.js';
import type { Entry } from './entry.js';
import { VERSION_LINE } from './format.js';

export interface Comment {
  /** The index of its first line. Its last is right above its first entry. */
  readonly start: number;
  readonly entries: readonly Entry[];
  /** Whether other entries follow these with no line in between. */
  readonly runsOn: boolean;
  /** Whether it opens the file, and so may be about all of it. */
  readonly heading: boolean;
}

/** A merge by hand of two new files may have the version line twice. */
export function isVersionLine(line: string): boolean {
  return line.trim() === VERSION_LINE;
}

function isComment(line: string | undefined): boolean {
  return line !== undefined && line.trimStart().startsWith('#') && !isVersionLine(line);
}

function isAkin(entry: Entry, before: Entry): boolean {
  return (
    fileOf(entry.id) === fileOf(before.id) && entry.id >= before.id && (!entry.reason || entry.reason === before.reason)
  );
}

/**
 * A comment with a blank line before it opens a section, which lasts to the next blank line or comment. One in the
 * middle of a list is a note on the next entry, and on those right after it that are for the same test file.
 */
export function commentsIn(lines: readonly string[], entries: readonly Entry[]): Comment[] {
  const blocks: Entry[][] = [];
  entries.forEach((entry, index) => {
    if (entries[index - 1]?.line === entry.line! - 1) blocks.at(-1)!.push(entry);
    else blocks.push([entry]);
  });
  const commented = blocks.filter(([first]) => isComment(lines[first!.line! - 2]));
  const endsEntry = new Set(entries.map(({ line }) => line));
  return commented.map((block) => {
    let start = block[0]!.line! - 1;
    while (isComment(lines[start - 1])) start--;
    const opens = start === 0 || (start === 1 && isVersionLine(lines[0]!));
    if (opens && blocks.length === 1) return { start, entries: [], runsOn: true, heading: true };
    const section = !endsEntry.has(start) && (commented.length > 1 || lines[block.at(-1)!.line!]?.trim() === '');
    const stranger = section ? -1 : block.findIndex((entry, index) => index > 0 && !isAkin(entry, block[index - 1]!));
    return {
      start,
      entries: stranger < 0 ? block : block.slice(0, stranger),
      runsOn: stranger >= 0,
      heading: start === 0,
    };
  });
}
